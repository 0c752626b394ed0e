import { executeLines } from '../lib/cli/commands/lines/execute.js';
import { linesTable } from '../lib/cli/commands/lines/flags.js';
import { readLines } from '../lib/cli/commands/lines/request.js';
import { main } from '../lib/cli/main.js';

void main({ table: linesTable, request: readLines, execute: executeLines });

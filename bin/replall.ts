import { executeReplall } from '../lib/cli/commands/replall/execute.js';
import { replallTable } from '../lib/cli/commands/replall/flags.js';
import { readReplall } from '../lib/cli/commands/replall/request.js';
import { main } from '../lib/cli/main.js';

void main({ table: replallTable, request: readReplall, execute: executeReplall });

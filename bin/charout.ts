import { executeCharout } from '../lib/cli/commands/charout/execute.js';
import { charoutTable } from '../lib/cli/commands/charout/flags.js';
import { readCharout } from '../lib/cli/commands/charout/request.js';
import { main } from '../lib/cli/main.js';

void main({ table: charoutTable, request: readCharout, execute: executeCharout });

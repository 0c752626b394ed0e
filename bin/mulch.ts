import { executeMulch } from '../lib/cli/commands/mulch/execute.js';
import { mulchTable } from '../lib/cli/commands/mulch/flags.js';
import { readMulch } from '../lib/cli/commands/mulch/request.js';
import { main } from '../lib/cli/main.js';

void main({ table: mulchTable, request: readMulch, execute: executeMulch });

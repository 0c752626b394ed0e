import { executeRxmulch } from '../lib/cli/commands/rxmulch/execute.js';
import { rxmulchTable } from '../lib/cli/commands/rxmulch/flags.js';
import { readRxmulch } from '../lib/cli/commands/rxmulch/request.js';
import { main } from '../lib/cli/main.js';

void main({ table: rxmulchTable, request: readRxmulch, execute: executeRxmulch });

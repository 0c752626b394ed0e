import { executeRxmulch } from '../lib/cli/commands/rxmulch/execute.js';
import { rxmulchTable } from '../lib/cli/commands/rxmulch/flags.js';
import { planRxmulch } from '../lib/cli/commands/rxmulch/plan.js';
import { main } from '../lib/cli/main.js';

void main({ table: rxmulchTable, plan: planRxmulch, execute: executeRxmulch });

import { executeMulch } from '../lib/cli/commands/mulch/execute.js';
import { mulchTable } from '../lib/cli/commands/mulch/flags.js';
import { planMulch } from '../lib/cli/commands/mulch/plan.js';
import { main } from '../lib/cli/main.js';

void main({ table: mulchTable, plan: planMulch, execute: executeMulch });

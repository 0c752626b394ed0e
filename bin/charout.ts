import { executeCharout } from '../lib/cli/commands/charout/execute.js';
import { charoutTable } from '../lib/cli/commands/charout/flags.js';
import { planCharout } from '../lib/cli/commands/charout/plan.js';
import { main } from '../lib/cli/main.js';

void main({ table: charoutTable, plan: planCharout, execute: executeCharout });

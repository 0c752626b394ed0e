import { executeReplall } from '../lib/cli/commands/replall/execute.js';
import { replallTable } from '../lib/cli/commands/replall/flags.js';
import { planReplall } from '../lib/cli/commands/replall/plan.js';
import { main } from '../lib/cli/main.js';

void main({ table: replallTable, plan: planReplall, execute: executeReplall });

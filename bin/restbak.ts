import { executeRestbak } from '../lib/cli/commands/restbak/execute.js';
import { restbakTable } from '../lib/cli/commands/restbak/flags.js';
import { planRestbak } from '../lib/cli/commands/restbak/plan.js';
import { main } from '../lib/cli/main.js';

void main({ table: restbakTable, plan: planRestbak, execute: executeRestbak });

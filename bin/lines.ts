import { executeLines } from '../lib/cli/commands/lines/execute.js';
import { linesTable } from '../lib/cli/commands/lines/flags.js';
import { planLines } from '../lib/cli/commands/lines/plan.js';
import { main } from '../lib/cli/main.js';

void main({ table: linesTable, plan: planLines, execute: executeLines });

import { executeFiletree } from '../lib/cli/commands/filetree/execute.js';
import { filetreeTable } from '../lib/cli/commands/filetree/flags.js';
import { planFiletree } from '../lib/cli/commands/filetree/plan.js';
import { main } from '../lib/cli/main.js';

void main({ table: filetreeTable, plan: planFiletree, execute: executeFiletree });

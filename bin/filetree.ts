import { executeFiletree } from '../lib/cli/commands/filetree/execute.js';
import { filetreeTable } from '../lib/cli/commands/filetree/flags.js';
import { readFiletree } from '../lib/cli/commands/filetree/request.js';
import { main } from '../lib/cli/main.js';

void main({ table: filetreeTable, request: readFiletree, execute: executeFiletree });

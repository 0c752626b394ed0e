import { executeRestbak } from '../lib/cli/commands/restbak/execute.js';
import { restbakTable } from '../lib/cli/commands/restbak/flags.js';
import { readRestbak } from '../lib/cli/commands/restbak/request.js';
import { main } from '../lib/cli/main.js';

void main({ table: restbakTable, request: readRestbak, execute: executeRestbak });

#!/usr/bin/env node
import { restbak, restbakTable } from '../lib/cli/commands/restbak/execute.js';
import { main } from '../lib/cli/main.js';

void main(restbakTable, restbak);

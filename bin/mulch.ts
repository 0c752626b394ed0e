#!/usr/bin/env node
import { mulch } from '../lib/cli/commands/mulch/execute.js';
import { mulchTable } from '../lib/cli/commands/mulch/flags.js';
import { main } from '../lib/cli/main.js';

void main(mulchTable, mulch);

#!/usr/bin/env node
import { mulchTable } from '../lib/cli/commands/mulch-table.js';
import { mulch } from '../lib/cli/commands/mulch.js';
import { main } from '../lib/cli/main.js';

void main(mulchTable, mulch);

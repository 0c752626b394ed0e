#!/usr/bin/env node
import { charout, charoutTable } from '../lib/cli/commands/charout/execute.js';
import { main } from '../lib/cli/main.js';

void main(charoutTable, charout);

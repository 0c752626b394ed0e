#!/usr/bin/env node
import { charout, charoutTable } from '../lib/cli/commands/charout.js';
import { main } from '../lib/cli/main.js';

void main(charoutTable, charout);

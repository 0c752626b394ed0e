#!/usr/bin/env node
import { lines, linesTable } from '../lib/cli/commands/lines/execute.js';
import { main } from '../lib/cli/main.js';

void main(linesTable, lines);

#!/usr/bin/env node
import { rxmulch, rxmulchTable } from '../lib/cli/commands/rxmulch/execute.js';
import { main } from '../lib/cli/main.js';

void main(rxmulchTable, rxmulch);

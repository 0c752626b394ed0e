#!/usr/bin/env node
import { replall, replallTable } from '../lib/cli/commands/replall/execute.js';
import { main } from '../lib/cli/main.js';

void main(replallTable, replall);

#!/usr/bin/env node
import { filetree, filetreeTable } from '../lib/cli/commands/filetree/execute.js';
import { main } from '../lib/cli/main.js';

void main(filetreeTable, filetree);

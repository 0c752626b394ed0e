import { serveBundles } from '../lib/cli/jobs/look-ahead/workers.js';

serveBundles();

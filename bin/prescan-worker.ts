import { serveParcels } from '../lib/cli/jobs/look-ahead/workers.js';

serveParcels();

import { serveParcels } from '../lib/run/find/threads.js';

serveParcels();

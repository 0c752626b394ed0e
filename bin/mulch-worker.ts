import '../lib/run/find/mulch-worker.js';

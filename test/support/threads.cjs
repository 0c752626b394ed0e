// Preloaded into a command, this notes each thread that starts, and lets it fail as THREAD_FAULT says.
// It also makes the threads get work whatever the load on the machine: the clock counts only the process's
// own computing, which seems slow, and the main thread waits until a new thread is there.
const fs = require('node:fs');
const threads = require('node:worker_threads');

const { THREAD_FAULT, THREAD_LOG } = process.env;
const SLOWNESS = 20;

process.uptime = () => {
  const { user, system } = process.cpuUsage();
  return ((user + system) * SLOWNESS) / 1e6;
};

let latestChannel;
let workers = 0;
const { MessageChannel } = threads;
threads.MessageChannel = function () {
  return (latestChannel = new MessageChannel());
};

function watch(port, worker) {
  const post = port.postMessage.bind(port);
  let tasks = 0;
  port.postMessage = (message) => {
    post(message);
    if (++tasks === 1) fs.appendFileSync(THREAD_LOG, `${message.kind}\n`);
    if (tasks === 2 && THREAD_FAULT === 'die') worker.terminate();
    if (tasks === 2 && THREAD_FAULT === 'signal') process.kill(process.pid, 'SIGTERM');
  };
}

threads.Worker = class extends threads.Worker {
  constructor(script, options) {
    if (THREAD_FAULT === 'refuse') throw new Error('no thread for you');
    const started = new Int32Array(new SharedArrayBuffer(4));
    const code = `const threads = require('node:worker_threads');
      const { script, started, port } = threads.workerData;
      threads.workerData = port;
      try { require(script); } finally { Atomics.store(started, 0, 1); Atomics.notify(started, 0); }`;
    const isMissing = THREAD_FAULT === 'missing' || (THREAD_FAULT === 'second' && ++workers === 2);
    const workerData = {
      started,
      script: isMissing ? `${script}.gone` : script,
      port: options.workerData,
    };
    super(code, { ...options, eval: true, workerData });
    Atomics.wait(started, 0, 0);
    fs.appendFileSync(THREAD_LOG, 'start\n');
    watch(latestChannel.port1, this);
  }
};

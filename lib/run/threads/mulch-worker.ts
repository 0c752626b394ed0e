// The script of a thread. Its first message says that it is ready, and each further one answers a task.
import { workerData, type MessagePort } from 'node:worker_threads';
import { Scanner } from '../scan/scanner.js';
import type { Task } from '../scan/task.js';
import { blockSearch } from './block-search.js';
import type { ThreadJob, ThreadMessage } from './messages.js';

type Handler = (task: never) => unknown;

function handlerFor(job: ThreadJob): Handler {
  if (job.kind === 'block') return blockSearch(job.setup);
  const scanner = new Scanner(job.query);
  return async (task: Task) => {
    const result = await scanner.scan(task);
    // An error would lose its class and its cause on the way, so such a task is handed back.
    return result.items.some((item) => item instanceof Error) ? undefined : result;
  };
}

function serve(port: MessagePort): void {
  const handlers = new Map<ThreadJob['kind'], Handler>();
  port.on('message', ({ kind, task, job }: ThreadMessage) => {
    if (job) handlers.set(kind, handlerFor(job));
    // A task that throws ends the thread. The main thread then does it, and reports the error.
    // None waits for the event loop, so each is answered before the next message comes.
    void Promise.resolve(handlers.get(kind)?.(task as never)).then((reply) =>
      port.postMessage(reply),
    );
  });
  port.postMessage(undefined);
}

serve(workerData as MessagePort);

// The script of a thread. Its first message says that it is ready, and each further one answers a task.
import { workerData, type MessagePort } from 'node:worker_threads';
import { LineSearch } from '../find/line-search.js';
import { scan } from '../find/scanner.js';
import { SearchAhead } from '../find/search-ahead.js';
import { blockSearch } from './block-search.js';
import type { Job, Message, ScanTask } from './messages.js';

type Handler = (task: never) => unknown;

function handlerFor(job: Job): Handler {
  if (job.kind === 'block') return blockSearch(job.setup);
  const { query } = job;
  const search = query && ('measures' in query ? new LineSearch(query) : new SearchAhead(query));
  return ({ files, output }: ScanTask) => {
    const findings = scan(files, search, output);
    // An error would lose its class and its cause on the way, so such a task is handed back.
    return findings.items.some((item) => item instanceof Error) ? undefined : findings;
  };
}

function serve(port: MessagePort): void {
  const handlers = new Map<Job['kind'], Handler>();
  port.on('message', ({ kind, task, job }: Message) => {
    if (job) handlers.set(kind, handlerFor(job));
    // A task that throws ends the thread. The main thread then does it, and reports the error.
    port.postMessage(handlers.get(kind)?.(task as never));
  });
  port.postMessage(undefined);
}

serve(workerData as MessagePort);

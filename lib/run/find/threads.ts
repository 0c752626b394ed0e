// The threads that help to find files. They are only a help: what one fails to do, the main thread does.
import type { Worker } from 'node:worker_threads';
import { attempt } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { hasDescriptorsToSpare } from '../../edit/commit/descriptors.js';
import type { Findings, ScannerSetup, Task } from './scanner.js';

// Each takes some 12 MB, and with more the main thread could not keep up with their findings.
const MOST_THREADS = 3;
// A thread makes little garbage, and a small heap for it saves 20 MB.
const YOUNG_HEAP_MB = 2;
// With some tasks in hand, a thread need not wait while the main one is busy.
const TASKS_IN_HAND = 3;

/** Gets undefined if the thread could not do the task. */
type OnReply = (findings: Findings | undefined) => void;

interface Thread {
  readonly worker: Worker;
  /** For each task that it has, in order. */
  readonly waiting: OnReply[];
  /** It gets no task until it has started, which takes as long as some thousand files. */
  isReady: boolean;
}

export class Threads {
  private readonly threads: Thread[] = [];

  constructor(setup: ScannerSetup) {
    // A program that has bundled the library has no script for a thread, and maybe no `__dirname`.
    // Under a low limit on descriptors, the editor needs them all.
    if (typeof __dirname === 'undefined' || !hasDescriptorsToSpare()) return;
    const wanted = Math.min(MOST_THREADS, load.os().availableParallelism() - 1);
    attempt(() => {
      while (this.threads.length < wanted) this.threads.push(startThread(setup));
    });
  }

  /** Returns false if no thread has room for the task. */
  offer(task: Task, onReply: OnReply): boolean {
    const thread = this.threads.find(
      ({ isReady, waiting }) => isReady && waiting.length < TASKS_IN_HAND,
    );
    thread?.worker.postMessage(task);
    thread?.waiting.push(onReply);
    return thread !== undefined;
  }

  stop(): void {
    for (const { worker } of this.threads.splice(0)) void worker.terminate();
  }
}

function startThread(setup: ScannerSetup): Thread {
  const worker = new (load.workerThreads().Worker)(`${__dirname}/mulch-worker.js`, {
    workerData: setup,
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
    trackUnmanagedFds: false,
    // Otherwise Node would open the process's own streams, and make a pipe non-blocking.
    stdout: true,
    stderr: true,
  });
  const thread: Thread = { worker, waiting: [], isReady: false };
  worker.on('message', (findings: Findings | undefined) => {
    thread.isReady = true;
    thread.waiting.shift()?.(findings);
  });
  // An error is followed by `exit`. If it was a bug, the main thread meets it again in the same task.
  worker.on('error', () => undefined);
  worker.on('exit', () => {
    thread.isReady = false;
    for (const onReply of thread.waiting.splice(0)) onReply(undefined);
  });
  return thread;
}

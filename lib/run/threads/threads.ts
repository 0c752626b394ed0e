// The threads of a run. They search files, and blocks of a large input. They are only a help: what one
// fails to do, the main thread does.
import type { MessagePort, Worker } from 'node:worker_threads';
import { debug } from '../../base/debug.js';
import { rethrowIfBug, usageError } from '../../base/errors.js';
import { processArguments } from '../../base/host.js';
import * as load from '../../base/lazy.js';
import { hasDescriptorsToSpare } from '../../edit/commit/descriptors.js';
import { areThreadsLimited, isAddressSpaceLimited, usableCores } from './limits.js';
import type { ThreadJob, ThreadMessage, Tasks } from './messages.js';

// A thread makes little garbage, and a small heap for it saves 20 MB.
const YOUNG_HEAP_MB = 2;
// With some tasks in hand, a thread need not wait while the main one is busy.
export const TASKS_IN_HAND = 3;
// The first message says that a thread is ready. By the third, it has stored the code of its first task.
const MESSAGES_UNTIL_WARM = 3;

interface Thread {
  readonly worker: Worker;
  /** Unlike the worker's own port, this one can be read without a turn of the event loop. */
  readonly port: MessagePort;
  /** For each task that it has, in order: who waits for the reply. */
  readonly waiting: ((reply: never) => void)[];
  /** The job of each kind that it has been told of. */
  readonly jobs: Map<ThreadJob['kind'], ThreadJob>;
  /** It gets no task until it has started, which takes as long as some thousand files. */
  isReady: boolean;
  hasEnded: boolean;
  messages: number;
}

export class Threads {
  private readonly threads: Thread[] = [];
  private mostHelpers: number | undefined;

  /** Is called once, when the threads have started and their compiled code is stored. */
  onWarm: (() => void) | undefined;

  /** `most` counts the main thread too. By default it is the number of cores that the process may use. */
  constructor(private readonly most?: number) {
    if (most !== undefined && !(Number.isInteger(most) && most >= 1))
      throw usageError({ kind: 'not-a-count', option: 'threads', least: 1 });
  }

  /** How many threads have started and are still alive. */
  get ready(): number {
    return this.threads.filter(({ isReady }) => isReady).length;
  }

  get areWarmingUp(): boolean {
    return this.threads.some(({ hasEnded }) => !hasEnded) && !this.areWarm;
  }

  private get areWarm(): boolean {
    const { threads } = this;
    // All threads load the same stored code, so one is enough to store it. Others may never get a task.
    return (
      threads.every(({ isReady, hasEnded }) => isReady || hasEnded) &&
      threads.some(({ messages }) => messages >= MESSAGES_UNTIL_WARM)
    );
  }

  /** Starts threads until so many help the main one, as far as the limits allow. Returns whether any was started. */
  start(helpers: number, reason: string): boolean {
    this.mostHelpers ??=
      this.most === 1 || !canStartThreads() ? 0 : (this.most ?? usableCores()) - 1;
    try {
      while (this.threads.length < Math.min(helpers, this.mostHelpers)) {
        debug('starting thread %d, because %s', this.threads.length + 2, reason);
        this.threads.push(startThread());
      }
    } catch (error) {
      rethrowIfBug(error);
      this.mostHelpers = this.threads.length;
    }
    return this.threads.length > 0;
  }

  /** Returns false if no thread has room for the task. The reply is undefined if the thread could not do it. */
  offer<Kind extends ThreadJob['kind']>(
    job: ThreadJob & { readonly kind: Kind },
    task: Tasks[Kind]['task'],
    onReply: (reply: Tasks[Kind]['reply'] | undefined) => void,
  ): boolean {
    let thread: Thread | undefined;
    for (const other of this.threads)
      if (other.isReady && other.waiting.length < (thread?.waiting.length ?? TASKS_IN_HAND))
        thread = other;
    if (!thread) return false;
    const { kind } = job;
    const message: ThreadMessage = {
      kind,
      task,
      job: thread.jobs.get(kind) === job ? undefined : job,
    };
    thread.port.postMessage(message);
    thread.jobs.set(kind, job);
    thread.waiting.push(onReply);
    return true;
  }

  /** Takes the replies that have come. Otherwise they wait for the event loop. */
  collect(): void {
    for (const thread of this.threads)
      for (let reply; (reply = load.workerThreads().receiveMessageOnPort(thread.port));)
        receive(thread, reply.message);
    if (this.onWarm && this.areWarm) {
      this.onWarm();
      this.onWarm = undefined;
    }
  }

  stop(): void {
    for (const { worker } of this.threads.splice(0)) void worker.terminate();
  }
}

function canStartThreads(): boolean {
  // A program that has bundled the library has no script for a thread, and maybe no `__dirname`. Under a
  // low limit on descriptors, the editor needs them all. Without address space, V8 aborts the process.
  return (
    typeof __dirname !== 'undefined' &&
    hasDescriptorsToSpare() &&
    !isAddressSpaceLimited() &&
    !areThreadsLimited()
  );
}

/** A thread answers its tasks in order, so each reply has the type that its caller waits for. */
function receive(thread: Thread, reply: unknown): void {
  thread.isReady = !thread.hasEnded;
  thread.messages++;
  thread.waiting.shift()?.(reply as never);
}

function startThread(): Thread {
  const { MessageChannel, Worker } = load.workerThreads();
  const { port1: port, port2 } = new MessageChannel();
  const worker = new Worker(`${__dirname}/mulch-worker.js`, {
    workerData: port2,
    transferList: [port2],
    execArgv: [],
    // The launcher chooses the stored code by the flags.
    argv: processArguments(),
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
    trackUnmanagedFds: false,
    // Otherwise Node would open the process's own streams, and make a pipe non-blocking.
    stdout: true,
    stderr: true,
  });
  const thread: Thread = {
    worker,
    port,
    waiting: [],
    jobs: new Map(),
    isReady: false,
    hasEnded: false,
    messages: 0,
  };
  port.on('message', (reply: unknown) => receive(thread, reply));
  // An error is followed by `exit`. If it was a bug, the main thread meets it again in the same task.
  worker.on('error', () => undefined);
  worker.on('exit', () => {
    [thread.isReady, thread.hasEnded] = [false, true];
    port.close();
    while (thread.waiting.length > 0) receive(thread, undefined);
  });
  return thread;
}

/** Runs work with the threads, and stops them afterwards. */
export async function withThreads<Result>(
  threads: Threads,
  work: (threads: Threads) => Promise<Result>,
): Promise<Result> {
  try {
    return await work(threads);
  } finally {
    threads.stop();
  }
}

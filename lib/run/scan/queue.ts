// The scan of a selection. In a large tree most files have no match, so the time goes to reading them.
//
// The selection is cut into tasks, which wait in a queue in the order of their files. Any thread may do any
// task. Results leave the queue only at its head, so they keep their order. The queue is short, so the results
// that wait there take bounded memory.
import { defined } from '../../base/assert.js';
import { MulchError, toMulchError } from '../../base/errors.js';
import { pathText, type BytePath } from '../../base/paths.js';
import { Yielder } from '../../base/scheduling.js';
import { Declarations } from '../../tree/declarations/declarations.js';
import type { Scanned } from '../examine/examine-target.js';
import { mendsLineEnds } from '../examine/reading.js';
import type { Selection } from '../selection.js';
import type { Threads } from '../threads/threads.js';
import { Scanner, type ScanQuery } from './scanner.js';
import { filesOf, resultOf, type TaskResult } from './task-result.js';
import { holdsError, itemsOf, restOf, type Task } from './task.js';
import { tasksOf, type TaskOptions } from './tasks.js';

export interface Visitor extends TaskOptions {
  /** Gets each file that needs something, or has to be listed. */
  visit(target: Scanned): Promise<void> | void;
  /** Hears of the size of the files that were examined, and of how many of them it has not been given. */
  onRead(bytes: number, unlisted: number): Promise<void> | void;
  /** What cannot be walked, and the lines of a list that are no good. */
  onError(error: MulchError): void;
  /** A list keeps the run waiting. */
  onIdle(): Promise<void> | void;
  /** A file that the run has itself changed or made cannot be expected to agree with its record. */
  isExcused?(path: BytePath): boolean;
  hasQuit?(): boolean;
  readonly signal?: AbortSignal;
}

interface QueuedTask {
  readonly task: Task;
  /** `own`: no other thread can do it. */
  state: 'open' | 'sent' | 'own' | TaskResult;
}

// A scanner has engines of its own, which are not worth building for fewer files.
const FEWEST_FILES = 16;
// Threads start once the tasks have dealt with so many files, or one has had too much to do.
const FILES_BEFORE_THREADS = 200;
// Each takes some 12 MB, and with more the main thread could not keep up with their results.
const MOST_HELPERS = 3;
const TASKS_AHEAD = 16;

const queued = (task: Task): QueuedTask => ({ task, state: holdsError(task) ? 'own' : 'open' });

class TaskQueue {
  private readonly queue: QueuedTask[] = [];
  private readonly yielder: Yielder;
  private readonly job: { readonly kind: 'scan'; readonly query: ScanQuery } | undefined;
  private scanner: Scanner | undefined;
  private hasThreads = false;
  private filesSeen = 0;
  private filesDone = 0;
  private onReply = (): void => undefined;

  constructor(
    private readonly selection: Selection,
    query: ScanQuery | undefined,
    private readonly visitor: Visitor,
    private readonly threads: Threads,
  ) {
    this.job = query && { kind: 'scan', query };
    this.yielder = new Yielder(visitor.signal);
  }

  async run(): Promise<void> {
    const { visitor } = this;
    const { subject } = this.job?.query ?? {};
    const declarations =
      subject &&
      new Declarations(
        !('measures' in subject) && subject.some(({ options }) => mendsLineEnds(options)),
      );
    const tasks = tasksOf(this.selection, visitor, declarations);
    try {
      while (!visitor.hasQuit?.()) {
        // A list that breaks off does not take back the files that came before.
        const step = await tasks.next().catch(async (error: unknown) => {
          await this.work(0);
          throw error;
        });
        if (step.done) return await this.work(0);
        if (step.value !== 'idle') this.queue.push(queued(step.value));
        await this.work(step.value !== 'idle' && this.hasThreads ? TASKS_AHEAD : 0);
        if (step.value === 'idle') await visitor.onIdle();
      }
    } finally {
      await tasks.return(undefined);
    }
  }

  /** Delivers what is done, and works until no more than `left` tasks are in the queue. */
  private async work(left: number): Promise<void> {
    const { queue } = this;
    while (queue.length > 0 && !this.visitor.hasQuit?.()) {
      if (this.yielder.isDue) await this.yielder.yieldToEventLoop();
      this.threads.collect();
      this.share();
      const head = defined(queue[0]);
      if (typeof head.state === 'object') {
        queue.shift();
        await this.deliver(head.state);
        continue;
      }
      if (queue.length <= left) return;
      const next = this.front.find(({ state }) => state === 'open' || state === 'own');
      if (next) this.complete(next, await this.doHere(next.task));
      else await new Promise<void>((resolve) => (this.onReply = resolve));
    }
  }

  private doHere(task: Task): Promise<TaskResult> | TaskResult {
    const { job } = this;
    if (this.scanner) return this.scanner.scan(task);
    const items = itemsOf(task);
    if (job && (this.filesSeen += items.length) > FEWEST_FILES)
      return (this.scanner = new Scanner(job.query, this.yielder)).scan(task);
    return resultOf(items, Array.from({ length: items.length }), true, 0);
  }

  /** The tasks that may be done now. Those that end early can make the queue longer than that. */
  private get front(): QueuedTask[] {
    return this.queue.slice(0, TASKS_AHEAD + 1);
  }

  private share(): void {
    if (!this.hasThreads || !this.job) return;
    for (const waiting of this.front) {
      if (waiting.state !== 'open') continue;
      const isTaken = this.threads.offer(this.job, waiting.task, (result) => {
        if (result) this.complete(waiting, result);
        else waiting.state = 'own';
        this.onReply();
      });
      if (!isTaken) return;
      waiting.state = 'sent';
    }
  }

  private complete(done: QueuedTask, result: TaskResult): void {
    const { queue } = this;
    done.state = result;
    if (result.left > 0)
      queue.splice(queue.indexOf(done) + 1, 0, ...restOf(done.task, result.left).map(queued));
    this.filesDone += result.done;
    if (this.filesDone >= FILES_BEFORE_THREADS || result.left > 0)
      this.hasThreads ||= this.threads.start(MOST_HELPERS, `${this.filesDone} files are scanned`);
  }

  private async deliver(result: TaskResult): Promise<void> {
    const { visitor } = this;
    for (const file of filesOf(result)) {
      if (visitor.hasQuit?.()) return;
      const visiting = this.deliverOne(file);
      if (visiting) await visiting;
    }
    await visitor.onRead(result.bytes, result.unlisted);
  }

  private deliverOne(file: Scanned | MulchError): Promise<void> | void {
    const { selection, visitor } = this;
    if (file instanceof MulchError)
      return visitor.onError(
        toMulchError(file, selection.kind === 'list' ? selection.list.name : undefined),
      );
    if (!file.isStale || visitor.isExcused?.(file.path)) return visitor.visit(file);
    const reason = 'left alone: it is no longer as the listing describes it';
    return visitor.onError(new MulchError('BAD_LIST', reason, { path: pathText(file.path) }));
  }
}

/** Without a `query`, no file is read, and the visitor gets them all. */
export function scan(
  selection: Selection,
  query: ScanQuery | undefined,
  visitor: Visitor,
  threads: Threads,
): Promise<void> {
  return new TaskQueue(selection, query, visitor, threads).run();
}

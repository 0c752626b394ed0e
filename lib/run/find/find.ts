// The second step of a run: find the files of a selection that need something.
//
// In a large tree most files have no match, so the time goes to reading them. The selection is cut
// into tasks, which wait in a queue in the order of their files. Any thread may do any task. Findings
// leave the queue only at its head, so they keep their order. The queue is short, so the findings that
// wait there take bounded memory.
import { defined } from '../../base/assert.js';
import { MulchError, toMulchError } from '../../base/errors.js';
import { MIB } from '../../base/limits.js';
import { pathText, type BytePath } from '../../base/paths.js';
import { Yielder } from '../../base/scheduling.js';
import type { Selection } from '../selection.js';
import type { Job } from '../threads/messages.js';
import { Outputs } from '../threads/outputs.js';
import type { Threads } from '../threads/threads.js';
import { restOf, scan, type Findings, type FoundFile, type Search, type Task } from './scanner.js';
import { tasksOf, type TaskOptions } from './tasks.js';

export interface Visitor extends TaskOptions {
  /** Gets each file that needs something. One that was read has its number of `matches`. */
  visit(target: FoundFile): Promise<void> | void;
  /** Hears of the size of the files that were read, and of how many of them it has not been given. */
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

/** A task in the queue. */
interface Entry {
  readonly task: Task;
  /** `own`: no other thread can do it. */
  state: 'open' | 'sent' | 'own' | Findings;
}

// Threads start once the tasks have dealt with so many files, or one has had too much to do.
const FILES_BEFORE_THREADS = 200;
// Each takes some 12 MB, and with more the main thread could not keep up with their findings.
const MOST_HELPERS = 3;
const TASKS_AHEAD = 16;
const OUTPUT_BYTES = MIB;

function entryFor(task: Task): Entry {
  // An error would lose its class and its cause on the way to another thread.
  const holdsError = 'others' in task && task.others.some((item) => item instanceof MulchError);
  return { task, state: holdsError ? 'own' : 'open' };
}

class Finder {
  private readonly queue: Entry[] = [];
  private readonly yielder: Yielder;
  private readonly job: Job & { kind: 'scan' };
  /** Set if the tasks are to make new contents. That pays only once threads share the work. */
  private readonly outputs: Outputs | undefined;
  private hasThreads = false;
  private filesDone = 0;
  private onReply = (): void => undefined;

  constructor(
    private readonly selection: Selection,
    private readonly search: Search | undefined,
    private readonly visitor: Visitor,
    private readonly threads: Threads,
  ) {
    this.job = { kind: 'scan', query: search?.query };
    this.outputs = search?.makesContents ? new Outputs(OUTPUT_BYTES) : undefined;
    this.yielder = new Yielder(visitor.signal);
  }

  async run(): Promise<void> {
    const { visitor } = this;
    const tasks = tasksOf(this.selection, visitor);
    try {
      while (!visitor.hasQuit?.()) {
        // A list that breaks off does not take back the files that came before.
        const step = await tasks.next().catch(async (error: unknown) => {
          await this.work(0);
          throw error;
        });
        if (step.done) return await this.work(0);
        if (step.value !== 'idle') this.queue.push(entryFor(step.value));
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
        this.outputs?.takeBack(head);
        continue;
      }
      if (queue.length <= left) return;
      const entry = this.front.find(({ state }) => state === 'open' || state === 'own');
      if (entry) this.complete(entry, scan(entry.task, this.search, this.outputFor(entry)));
      else await new Promise<void>((resolve) => (this.onReply = resolve));
    }
  }

  /** The tasks that may be done now. Those that end early can make the queue longer than that. */
  private get front(): Entry[] {
    return this.queue.slice(0, TASKS_AHEAD + 1);
  }

  private share(): void {
    if (!this.hasThreads) return;
    for (const entry of this.front) {
      if (entry.state !== 'open') continue;
      const task = { files: entry.task, output: this.outputFor(entry) };
      const isTaken = this.threads.offer(this.job, task, (findings) => {
        if (findings) this.complete(entry, findings);
        else entry.state = 'own';
        this.onReply();
      });
      if (!isTaken) return;
      entry.state = 'sent';
    }
  }

  private outputFor(entry: Entry): Uint8Array | undefined {
    return this.threads.ready > 0 ? this.outputs?.lend(entry) : undefined;
  }

  private complete(entry: Entry, findings: Findings): void {
    const { queue } = this;
    entry.state = findings;
    if (findings.left > 0)
      queue.splice(queue.indexOf(entry) + 1, 0, ...restOf(entry.task, findings.left).map(entryFor));
    // Where tasks can make new contents, the threads also help with the files that change.
    this.filesDone += this.outputs ? findings.items.length + findings.unlisted : findings.done;
    if (this.filesDone >= FILES_BEFORE_THREADS || findings.left > 0)
      this.hasThreads ||= this.threads.start(MOST_HELPERS);
  }

  private async deliver({ items, counts, rows, bytes, unlisted }: Findings): Promise<void> {
    const { visitor } = this;
    let listed = 0;
    for (const item of items) {
      if (visitor.hasQuit?.()) return;
      const visiting =
        typeof item === 'string'
          ? visitor.visit({
              path: item,
              named: false,
              matches: counts[listed],
              cells: rows[listed++],
            })
          : this.deliverOther(item);
      if (visiting) await visiting;
    }
    await visitor.onRead(bytes, unlisted);
  }

  private deliverOther(item: FoundFile | MulchError): Promise<void> | void {
    const { selection, visitor } = this;
    if (item instanceof MulchError)
      return visitor.onError(
        toMulchError(item, selection.kind === 'list' ? selection.list.name : undefined),
      );
    if (!item.isStale || visitor.isExcused?.(item.path)) return visitor.visit(item);
    const reason = 'left alone: it is no longer as the listing describes it';
    return visitor.onError(new MulchError('BAD_LIST', reason, { path: pathText(item.path) }));
  }
}

/** Without a `search`, no file is read, and the visitor gets them all. */
export function find(
  selection: Selection,
  search: Search | undefined,
  visitor: Visitor,
  threads: Threads,
): Promise<void> {
  return new Finder(selection, search, visitor, threads).run();
}

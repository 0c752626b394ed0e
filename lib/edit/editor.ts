import { attempt, MulchError, toMulchError } from '../base/errors.js';
import { MIB } from '../base/limits.js';
import { pathText, type BytePath } from '../base/paths.js';
import { sleep, Yielder } from '../base/scheduling.js';
import { plural } from '../base/wording.js';
import { disk } from '../disk/calls.js';
import { newToken } from '../disk/temporary.js';
import type { Engine } from '../engine/engine.js';
import { discard, pump } from '../stream/pump.js';
import { fileSource } from '../stream/source.js';
import { BackupNames } from './backup/names.js';
import { affordableBatch, Batch, type Commit } from './commit/batch.js';
import { release, wouldChange, writeDraft, type EditContext } from './draft/draft.js';
import { Journal } from './journal/writer.js';
import type { EditOptions, Outcome, Target } from './outcome.js';
import { FileSelector, type SelectedFile, type SelectorOptions } from './select/selector.js';

export interface EditorOptions extends EditOptions, SelectorOptions {
  /** How the run appears in `restbak --list`. Without it no journal is kept. */
  readonly command?: string;
  /** Count the files that would change, and write nothing. */
  readonly dryRun?: boolean;
  /** Runs the engine over each file that would change, and says whether to go on with it. */
  readonly review?: (file: SelectedFile, path: BytePath) => Promise<boolean>;
  /** How many files are synced side by side. By default, as many as the descriptors allow. */
  readonly batchFiles?: number;
  readonly signal?: AbortSignal;
  /** Hears of each file, in the order in which they were added. */
  readonly onOutcome: (outcome: Outcome) => void | Promise<void>;
  readonly onWarning: (message: string) => void;
  readonly onBytes?: (size: number) => void;
}

interface Job {
  readonly target: Target;
  readonly outcome: Outcome;
  readonly commit?: Commit;
}

const BATCH_BYTES = 64 * MIB;
const MOST_WAITING = 4096;
const MOST_REDOS = 5;

/** The one in-place writer. Add files, and close it in any case. */
export class Editor {
  readonly selector: FileSelector;
  private readonly context: EditContext;
  private readonly backupNames = new BackupNames('bak');
  private waiting: Job[] = [];
  private syncing: { jobs: Job[]; batch: Batch | undefined } | undefined;
  private drafts = 0;
  private draftBytes = 0;
  private batchFiles: number | undefined;
  private changed = 0;

  constructor(
    engine: Engine,
    private readonly options: EditorOptions,
  ) {
    const {
      backup = true,
      sync = true,
      keepTimes = false,
      keepInode = false,
      command,
      onBytes,
    } = options;
    const yielder = new Yielder(options.signal);
    const token = newToken();
    const journal =
      command === undefined || options.dryRun
        ? undefined
        : new Journal(token, command, options.onWarning);
    this.context = {
      engine,
      options: { backup, sync, keepTimes, keepInode },
      token,
      journal,
      yielder,
      onBytes,
    };
    this.batchFiles = options.batchFiles;
    this.selector = new FileSelector(options);
  }

  /** Whether a bare `restbak` can take the run back. */
  get isRecorded(): boolean {
    return this.context.journal?.isComplete === true;
  }

  async add(target: Target): Promise<void> {
    if (this.context.yielder.isDue) await this.context.yielder.yieldToEventLoop();
    const job = await this.prepare(target);
    if (!job) return;
    this.waiting.push(job);
    if (job.commit) {
      this.drafts++;
      this.draftBytes += job.commit.draft.temporary.size;
    }
    const isFull =
      (this.drafts > 1 && this.drafts >= (this.batchFiles ??= affordableBatch())) ||
      this.draftBytes >= BATCH_BYTES ||
      this.waiting.length >= MOST_WAITING;
    if (this.drafts === 0 && !this.syncing) await this.flush();
    else if (isFull) await this.advance();
  }

  /** Completes the edits that have been added. */
  async flush(): Promise<void> {
    while (this.waiting.length > 0 || this.syncing) await this.advance();
  }

  /** Drops the edits that were not flushed, and ends the journal. */
  async close(): Promise<void> {
    await this.syncing?.batch?.synced;
    for (const { commit } of [...(this.syncing?.jobs ?? []), ...this.waiting])
      if (commit) release(commit.draft);
    this.context.journal?.end(this.changed);
  }

  /** Completes one batch and starts the next, which is then synced while a third is written. */
  private async advance(): Promise<void> {
    const { jobs = [], batch } = this.syncing ?? {};
    this.syncing = undefined;
    await batch?.complete();
    for (const job of jobs) {
      const outcome = await this.settle(job);
      if (outcome?.status === 'changed') this.changed++;
      if (outcome) await this.options.onOutcome(outcome);
    }
    if (this.waiting.length > 0)
      this.syncing = { jobs: this.waiting, batch: this.startBatch(this.waiting) };
    this.waiting = [];
    this.drafts = this.draftBytes = 0;
  }

  private startBatch(jobs: readonly Job[]): Batch | undefined {
    const commits = jobs.flatMap((job) => job.commit ?? []);
    return commits.length > 0 ? new Batch(commits, this.context, this.backupNames) : undefined;
  }

  private async prepare(target: Target): Promise<Job | undefined> {
    const { path } = target;
    const { engine, options } = this.context;
    const job = (outcome: Omit<Outcome, 'path'>): Job => ({
      target,
      outcome: { path, ...outcome },
    });
    let toClose: number | undefined;
    try {
      const file = this.selector.select(target);
      if (typeof file !== 'object')
        return file && job({ status: 'skipped', count: 0, reason: file });
      toClose = file.fd;
      if (!(await wouldChange(file, this.context))) {
        return job({ status: 'unchanged', count: engine.count, warnings: engine.warnings() });
      }
      const { review, dryRun } = this.options;
      if (review && !(await review(file, path)))
        return job({ status: 'skipped', count: 0, reason: 'declined' });
      if (dryRun && !review)
        await pump(fileSource(file.readAt), engine, discard, this.context.yielder);
      const commit = dryRun ? undefined : { draft: await writeDraft(file, this.context) };
      if (commit) toClose = undefined;
      const warnings = engine.warnings();
      if (file.stats.nlink > 1n && !options.keepInode) {
        const others = plural(
          Number(file.stats.nlink) - 1,
          'other hard link keeps',
          'other hard links keep',
        );
        warnings.push(`${others} the old content; --keep-inode changes all of them`);
      }
      return { ...job({ status: 'changed', count: engine.count, warnings }), commit };
    } catch (error) {
      if (error instanceof MulchError && error.code === 'ABORTED') throw error;
      return job({ status: 'failed', count: 0, error: toMulchError(error, pathText(path)) });
    } finally {
      const fd = toClose;
      if (fd !== undefined) attempt(() => disk.close(fd));
    }
  }

  /** A job's last word. A file that changed under its draft is done again. */
  private async settle({ target, outcome, commit }: Job, redos = 0): Promise<Outcome | undefined> {
    if (!commit) return outcome;
    const error = commit.error && toMulchError(commit.error, pathText(target.path));
    if (commit.installed) return { ...outcome, backup: commit.backup, error };
    if (error?.code !== 'CHANGED' || redos === MOST_REDOS)
      return { path: target.path, status: 'failed', count: 0, error };
    // By chance, so that two runs which keep meeting fall out of step.
    await sleep(Math.random() * 10 * redos);
    this.selector.forget(commit.draft.file);
    const again = await this.prepare(target);
    if (again) await this.startBatch([again])?.complete();
    return again && this.settle(again, redos + 1);
  }
}

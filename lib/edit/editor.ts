// The one in-place writer. It drafts each file that changes, and commits the drafts in batches,
// one batch in the background while the next is being drafted.
import { attempt, MulchError, toMulchError } from '../base/errors.js';
import { MIB } from '../base/limits.js';
import { pathText } from '../base/paths.js';
import { IS_WINDOWS } from '../base/platform.js';
import { sleep } from '../base/scheduling.js';
import { disk } from '../disk/calls.js';
import { GitExposure } from '../backup/git-exposure.js';
import { BackupNames } from '../backup/names.js';
import { Batch, type Commit } from './commit/batch.js';
import { affordableBatch } from './commit/descriptors.js';
import { contextFor, type ContextOptions, type EditContext } from './draft/context.js';
import { closeOriginal, DraftWriter, release, type DraftSink } from './draft/draft.js';
import { programOf } from '../journal/writer.js';
import type { Outcome } from './outcome.js';
import type { Reviewer } from './review/reviewer.js';
import { FileSelector, type SelectedFile, type SelectorOptions } from './select/selector.js';
import type { Target } from './target.js';

/** What the rules have made of a file. */
export interface Applied {
  readonly outcome: Outcome;
  /** Only some of its matches were accepted. */
  readonly isPartial?: boolean;
}

export interface EditorOptions extends ContextOptions, SelectorOptions {
  readonly reviewer?: Reviewer;
  /** Gives `draft`, which is missing in a dry run, the file's new content. If it throws, the file is left. */
  readonly apply: (file: SelectedFile, target: Target, draft?: DraftSink) => Promise<Applied>;
  /** How many files are synced side by side. By default, as many as the descriptors allow. */
  readonly batchFiles?: number;
  /** Hears of each file, in the order in which they were added. */
  readonly onOutcome: (outcome: Outcome) => void | Promise<void>;
}

/** A file whose outcome waits for its own commit, or for those of the files before it. */
interface Pending extends Applied {
  /** Set along with `commit`. */
  readonly target?: Target;
  readonly commit?: Commit;
}

const BATCH_BYTES = 64 * MIB;
const MOST_WAITING = 4096;
const MOST_REDOS = 5;

/** Add files, flush, and close it in any case. */
export class Editor {
  readonly selector: FileSelector;
  readonly context: EditContext;
  readonly backupNames = new BackupNames('bak');
  private readonly gitExposure: GitExposure;
  private waiting: Pending[] = [];
  private committing: { files: Pending[]; done: Promise<void> } | undefined;
  private drafts = 0;
  private passedOver = 0;
  private draftBytes = 0;
  private batchFiles: number | undefined;
  private changedBefore = 0;
  private inBatch: readonly Commit[] = [];

  constructor(private readonly options: EditorOptions) {
    // A run without backups may be removing a secret, so its journal gets none of its strings.
    const { backup, command } = options;
    this.context = contextFor({
      ...options,
      command: backup === false && command ? programOf(command) : command,
    });
    this.batchFiles = options.batchFiles;
    this.selector = new FileSelector(options);
    this.gitExposure = new GitExposure(true, options.onWarning);
  }

  /** How many files have their new content at this moment. */
  get changed(): number {
    return this.changedBefore + this.inBatch.filter(({ installed }) => installed).length;
  }

  /** Whether a bare `restbak` can take the run back. */
  get isRecorded(): boolean {
    return this.context.journal?.isComplete === true;
  }

  /** Tells of a file that needs no edit, after those that were added before it. */
  report(outcome: Outcome): Promise<void> | void {
    return this.enqueue({ outcome });
  }

  /** Sends the drafts off early now and then, if they are few among many files: their syncs then run beside the search. */
  passOver(files: number): Promise<void> | void {
    if (this.drafts > 0 && (this.passedOver += files) >= MOST_WAITING) return this.advance();
  }

  async add(target: Target): Promise<void> {
    if (this.context.yielder.isDue) await this.context.yielder.yieldToEventLoop();
    const pending = await this.prepare(target);
    if (pending) await this.enqueue(pending);
    if (this.options.reviewer?.state === 'asking') await this.flush();
  }

  private enqueue(pending: Pending): Promise<void> | void {
    if (!pending.commit && this.waiting.length === 0 && !this.committing)
      return this.options.onOutcome(pending.outcome);
    this.waiting.push(pending);
    if (pending.commit) {
      this.drafts++;
      this.draftBytes += pending.commit.draft.temporary.size;
    }
    const isFull =
      (this.drafts > 1 && this.drafts >= (this.batchFiles ??= affordableBatch())) ||
      this.draftBytes >= BATCH_BYTES ||
      this.waiting.length >= MOST_WAITING;
    if (isFull) return this.advance();
  }

  /** Completes the edits that have been added. */
  async flush(): Promise<void> {
    while (this.waiting.length > 0 || this.committing) await this.advance();
  }

  /** Drops the edits that were not flushed, and ends the journal. */
  async close(): Promise<void> {
    await this.committing?.done;
    for (const { commit } of this.waiting) if (commit) release(commit.draft);
    this.context.store?.removeIfEmpty();
    this.context.journal?.end(this.changed);
  }

  /** Waits for the batch in the background and reports it, and then sends the next one there. */
  private async advance(): Promise<void> {
    const { files = [], done } = this.committing ?? {};
    await done;
    this.committing = undefined;
    for (const pending of files) {
      const outcome = pending.commit ? await this.settle(pending) : pending.outcome;
      const reported = outcome && this.options.onOutcome(outcome);
      if (reported) await reported;
    }
    if (this.waiting.length > 0)
      this.committing = { files: this.waiting, done: this.commit(this.waiting) };
    this.waiting = [];
    this.drafts = this.draftBytes = this.passedOver = 0;
  }

  private async commit(files: readonly Pending[]): Promise<void> {
    const commits = files.flatMap(({ commit }) => commit ?? []);
    if (commits.length === 0) return;
    this.changedBefore = this.changed;
    this.inBatch = commits;
    await new Batch(commits, this.context, this.backupNames).commit();
  }

  private async prepare(target: Target): Promise<Pending | undefined> {
    const { path } = target;
    let file: ReturnType<FileSelector['select']>;
    let writer: DraftWriter | undefined;
    let commit: Commit | undefined;
    try {
      file = this.selector.select(target);
      if (typeof file !== 'object')
        return file && { outcome: { path, status: 'skipped', count: 0, reason: file } };
      writer = this.options.dryRun ? undefined : new DraftWriter(file, this.context);
      const { outcome, isPartial } = await this.options.apply(file, target, writer);
      // Only its end may show that a file is to be skipped.
      if (outcome.status !== 'changed') writer?.discard();
      const draft = outcome.status === 'changed' ? writer?.finish() : undefined;
      if (!draft) return { outcome };
      this.selector.noteSuccessor(draft.successor);
      // Windows replaces no file that is open. While this draft waits, that would stop other runs too.
      if (IS_WINDOWS) closeOriginal(draft);
      commit = { draft };
      return { target, outcome, commit, isPartial };
    } catch (error) {
      writer?.discard();
      if (error instanceof MulchError && error.code === 'ABORTED') throw error;
      return {
        target,
        outcome: { path, status: 'failed', count: 0, error: toMulchError(error, pathText(path)) },
      };
    } finally {
      const fd = typeof file === 'object' && !commit ? file.fd : undefined;
      if (fd !== undefined) attempt(() => disk.close(fd));
    }
  }

  /** The last word on a file. One that changed under its draft is done again. */
  private async settle(
    { target, outcome, commit, isPartial }: Pending,
    redos = 0,
  ): Promise<Outcome | undefined> {
    if (!commit || !target) return outcome;
    const { draft, backup, installed } = commit;
    const error = commit.error && toMulchError(commit.error, pathText(target.path));
    if (installed && backup && !draft.store) this.gitExposure.check(draft.file.path, backup);
    const warnings =
      draft.warnings.length > 0
        ? [...(outcome.warnings ?? []), ...draft.warnings]
        : outcome.warnings;
    if (installed) return { ...outcome, warnings, backup, error };
    // The answers were about other content, and nobody is there to be asked again.
    const lacksAnswers = isPartial && this.options.reviewer?.state !== 'asking';
    if (error?.code !== 'CHANGED' || redos === MOST_REDOS || lacksAnswers)
      return { path: target.path, status: 'failed', count: 0, error };
    // By chance, so that two runs which keep meeting fall out of step.
    await sleep(Math.random() * 10 * redos);
    const again = await this.prepare({ ...target, isRedo: true });
    if (again) await this.commit([again]);
    return again && this.settle(again, redos + 1);
  }
}

// Plans the undo of runs, or the deletion of their backups. It looks at the tree only through the view of
// its executor, and changes it only through the executor. So a dry run takes the very same decisions.
import { defined } from '../base/assert.js';
import { MulchError, toMulchError } from '../base/errors.js';
import { directoryOf, nameOf, pathText, type BytePath } from '../base/paths.js';
import { Yielder } from '../base/scheduling.js';
import { narrowedAccess } from '../disk/access.js';
import { GitExposure } from '../backup/git-exposure.js';
import { affordableBatch } from '../edit/commit/descriptors.js';
import type { RecordedRun } from '../journal/recorded-run.js';
import type { RecordedEdit } from '../journal/steps.js';
import { DiskExecutor } from './executors/disk-executor.js';
import { DryRunExecutor } from './executors/dry-run-executor.js';
import type { Executor, RestorePlan } from './executors/executor.js';
import { blockedBy, LaterRuns, type LaterStep } from './later-runs.js';
import { chooseAmongCopies, notesOnMoves } from './moved-by-others.js';
import type { UndoListener, UndoOutcome } from './outcome.js';
import { Unrenamer } from './renames/unrename.js';
import {
  accessOfBackup,
  assertHasRoom,
  examineBackup,
  judgeClean,
  judgeRestore,
  type Backup,
} from './verdict.js';

export interface UndoSetup extends UndoListener {
  readonly force?: boolean;
  readonly dryRun?: boolean;
  readonly signal?: AbortSignal;
  /** How many files are restored between two syncs. By default, as many as the descriptors allow. */
  readonly batchFiles?: number;
}

/** What the undo of one run needs to know if other runs are undone along with it. */
export interface AmongOthers {
  /** By step: the file's hash before the first of the edits that lead up to this one. */
  readonly firstStates?: readonly string[];
  /** Whether that run is still to be undone. Its steps then go first, even with `force`. */
  isPending(run: RecordedRun): boolean;
  /** Whether the outcome is final, and is to be reported. */
  isFinal(outcome: UndoOutcome): boolean;
}

// So few files fit any limit on descriptors, and it need not be tried out.
const FEW_FILES = 4;

function* inBatches<Item>(items: Iterable<Item>, size: number): Generator<Item[]> {
  let batch: Item[] = [];
  for (const item of items) {
    if (batch.push(item) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

function* backupsOf(run: RecordedRun): Generator<Backup> {
  for (const edit of run.edits()) yield { path: edit.path, backup: edit.backup, edit, run };
}

function assertEnded(run: RecordedRun): void {
  if (run.isLive)
    throw new MulchError(
      'CHANGED',
      `run ${run.id} is still at work (process ${run.header?.process.pid})`,
    );
}

function failure({ path, backup }: Backup, error: unknown): UndoOutcome {
  return { path, backup, status: 'failed', error: toMulchError(error, pathText(path)) };
}

export class Undo {
  private readonly executor: Executor;
  private readonly gitExposure: GitExposure;
  private readonly yielder: Yielder;
  private readonly later: LaterRuns;
  private readonly force: boolean;
  /** The entries that have got their old names back. */
  private readonly renamedBack = new Set<BytePath>();
  /** Set while `restoreRun` is at work on one of several runs. */
  private others: AmongOthers | undefined;

  constructor(private readonly options: UndoSetup) {
    this.gitExposure = new GitExposure(false, options.onWarning);
    this.yielder = new Yielder(options.signal);
    this.executor = options.dryRun
      ? new DryRunExecutor()
      : new DiskExecutor(this.yielder, options.onWarning);
    this.later = new LaterRuns(this.executor.view);
    this.force = options.force === true;
  }

  async restoreRun(run: RecordedRun, others?: AmongOthers): Promise<void> {
    const { executor, force, later, yielder, options } = this;
    const { view } = executor;
    assertEnded(run);
    this.others = others;
    if (run.steps > 0 && run.state.changed && !run.state.hasEdits)
      options.onWarning(`run ${run.id} kept no backups, so only its renames are taken back`);
    await chooseAmongCopies(run, view, force, yielder);
    for (const note of run.steps > 0 ? notesOnMoves(run) : []) options.onNote(note);
    if (run.state.hasRenames) {
      const onOutcome = (outcome: UndoOutcome): void => this.report(outcome, run);
      const dryRun = options.dryRun === true;
      const setup = { ...options, executor, force, dryRun, later, yielder, onOutcome };
      await new Unrenamer(run, setup).undoAll();
      run.relocate(view);
    }
    for (const batch of inBatches(backupsOf(run), this.batchSize(run.steps)))
      await this.restoreBatch(batch);
    await executor.finish(run);
  }

  /** Restores chosen backups, whichever runs made them. */
  async restoreBackups(backups: readonly Backup[]): Promise<void> {
    for (const batch of inBatches(backups, this.batchSize(backups.length)))
      await this.restoreBatch(batch);
    for (const run of new Set(backups.map(({ run }) => run)))
      if (run?.steps === 0) await this.executor.finish(run);
  }

  async cleanRun(run: RecordedRun): Promise<void> {
    const { executor } = this;
    assertEnded(run);
    run.relocate(executor.view);
    const moves = run.moves();
    const { split } = run;
    const waiting = split
      ? { path: split.from, via: split.to }
      : moves.find(({ via }) => executor.view.exists(via));
    if (waiting)
      throw new MulchError('CHANGED', {
        kind: 'stopped-in-swap',
        run: run.id,
        path: pathText(waiting.path),
        name: pathText(nameOf(waiting.via)),
      });
    // The renames go first: an undo that took them back without the contents would leave a mix.
    executor.markDone(run, [...moves, ...run.folders()]);
    for (const batch of inBatches(backupsOf(run), this.batchSize(run.steps))) {
      const outcomes = [];
      for (const item of batch) {
        if (this.yielder.isDue) await this.yielder.yieldToEventLoop();
        outcomes.push(this.clean(item));
      }
      // The journal must not forget a backup that a power cut could bring back.
      await executor.sync(batch.map(({ backup }) => directoryOf(backup)));
      this.markDone(batch, outcomes);
      for (const outcome of outcomes) this.report(outcome, run);
    }
    await executor.finish(run);
  }

  private batchSize(files: number): number {
    return this.options.batchFiles ?? (files <= FEW_FILES ? FEW_FILES : affordableBatch());
  }

  private laterSteps({ run, edit, path }: Backup): LaterStep[] {
    return run && edit ? this.later.afterEdit(run, edit, path) : [];
  }

  private planRestore(item: Backup): RestorePlan {
    const { view } = this.executor;
    const { run, edit, path } = item;
    if (run) assertEnded(run);
    const later = this.laterSteps(item);
    const pending = later.find((step) => step.run !== run && this.others?.isPending(step.run));
    if (pending) throw blockedBy(pending, run);
    const [present, saved] = [view.examine(path), examineBackup(item, later, view)];
    const evidence = {
      present,
      saved,
      later,
      isRenamedBack: this.renamedBack.has(path),
      firstState: edit && this.others?.firstStates?.[edit.step],
    };
    const verdict = judgeRestore(item, evidence, this.force);
    if (verdict.action === 'restored' && !present.stats) assertHasRoom(path, view);
    const former = verdict.action === 'restored' && accessOfBackup(item, saved);
    const narrowed = former && present.access ? narrowedAccess(former, present.access) : undefined;
    return { ...item, evidence, verdict, narrowedAccess: narrowed };
  }

  private async restoreBatch(batch: readonly Backup[]): Promise<void> {
    const planned: (RestorePlan | UndoOutcome)[] = [];
    for (const item of batch) {
      if (this.yielder.isDue) await this.yielder.yieldToEventLoop();
      try {
        planned.push(this.planRestore(item));
      } catch (error) {
        planned.push(failure(item, error));
      }
    }
    await this.executor.restore(planned.filter((item) => 'verdict' in item));
    this.markDone(batch, planned);
    for (const [index, item] of planned.entries())
      this.report('verdict' in item ? this.conclude(item) : item, batch[index]?.run);
  }

  /** Gives the notes about a file, so its outcome must be the next one to be reported. */
  private conclude(plan: RestorePlan): UndoOutcome {
    const { path, backup, verdict, evidence, kept, error } = plan;
    const { onNote, dryRun } = this.options;
    if (verdict.action === 'restored' && !error && !evidence.present.stats)
      onNote(`${pathText(path)}: was gone, and ${dryRun ? 'would be' : 'has been'} made again`);
    if (plan.narrowedAccess && !error)
      onNote(`${pathText(path)}: its access has changed since the run, and is not widened again`);
    if (kept) this.gitExposure.check(path, kept);
    return { path, backup, status: error ? 'failed' : verdict.action, kept, error };
  }

  private clean(item: Backup): UndoOutcome {
    const { path, backup } = item;
    const { view } = this.executor;
    try {
      const saved = examineBackup(item, this.laterSteps(item), view);
      if (!saved.stats) return { path, backup, status: 'unneeded' };
      judgeClean(defined(item.edit), saved, view, this.force);
      this.executor.deleteBackup(backup);
      return { path, backup, status: 'cleaned' };
    } catch (error) {
      return failure(item, error);
    }
  }

  /** Tells the journals which edits of a batch need nothing more. */
  private markDone(batch: readonly Backup[], results: readonly { error?: MulchError }[]): void {
    const done = new Map<RecordedRun, RecordedEdit[]>();
    for (const [index, { run, edit }] of batch.entries()) {
      if (!run || !edit || results[index]?.error) continue;
      if (!done.get(run)?.push(edit)) done.set(run, [edit]);
    }
    for (const [run, edits] of done) this.executor.markDone(run, edits);
  }

  private report(outcome: UndoOutcome, run: RecordedRun | undefined): void {
    if (outcome.status === 'renamed') this.renamedBack.add(outcome.path);
    if (this.others?.isFinal(outcome) ?? true) this.options.onOutcome({ ...outcome, run });
  }
}

// Takes a run's moves back, a round at a time and the newest round first. Each round is planned before
// anything moves, and a swap or a chain goes back only if all of it can.
import { attempt, MulchError, toMulchError } from '../../base/errors.js';
import { pathText, type BytePath } from '../../base/paths.js';
import type { Yielder } from '../../base/scheduling.js';
import { closedClasses } from '../../disk/access.js';
import type { DirectoryLocator } from '../../journal/directory-locator.js';
import { PathTree } from '../../journal/path-tree.js';
import type { RecordedRun } from '../../journal/recorded-run.js';
import type { RecordedFolder, RecordedMove, RunDirectory } from '../../journal/steps.js';
import { chainsOf } from '../../edit/rename/moves.js';
import { ChainPlanner } from './chain-planner.js';
import { needsMove, type Executor, type MovePlan } from '../executors/executor.js';
import { expectedPathOf, undoFolder, withdrawnPermissions } from './folders.js';
import type { LaterRuns } from '../later-runs.js';
import type { UndoListener, UndoOutcome } from '../outcome.js';
import { isLost } from './recognise.js';

export interface UnrenameOptions extends UndoListener {
  readonly executor: Executor;
  readonly force: boolean;
  /** It only chooses the words of a note. */
  readonly dryRun: boolean;
  readonly later: LaterRuns;
  readonly yielder: Yielder;
}

const IN_CHAIN =
  'is left, because it belongs to a swap or a chain of names, of which another cannot be taken back';

const isSound = (chain: readonly MovePlan[]): boolean => chain.every(({ error }) => !error);

function statusOf(plan: MovePlan): UndoOutcome['status'] {
  if (plan.error) return 'failed';
  if (needsMove(plan)) return 'renamed';
  return isLost(plan) && plan.move.settled ? 'abandoned' : 'unneeded';
}

export class Unrenamer {
  private readonly planner: ChainPlanner;
  private readonly locator: DirectoryLocator;
  /** The entries that keep their new names, by their old paths. What is inside them stays too. */
  private readonly stuck = new PathTree<true>();
  private readonly withdrawn: Map<BytePath, number>;

  constructor(
    private readonly run: RecordedRun,
    private readonly options: UnrenameOptions,
  ) {
    const { view } = options.executor;
    const isStuck = ({ expectedPath }: RunDirectory): boolean => this.stuck.covers(expectedPath);
    this.planner = new ChainPlanner(run, { ...options, view, isStuck });
    this.locator = run.relocate(view);
    this.withdrawn = withdrawnPermissions(run, view);
  }

  async undoAll(): Promise<void> {
    const { run } = this;
    const { executor, later } = this.options;
    const { split } = run;
    if (split) executor.joinSplit(run, split);
    for (const { folders, moves } of run.rounds()) {
      if (folders.length > 0) await this.undoFolders(folders);
      if (moves.length > 0) await this.undoMoves(moves);
      later.forgetDirectories();
    }
  }

  private async undoFolders(folders: readonly RecordedFolder[]): Promise<void> {
    const { executor, onOutcome } = this.options;
    const { stuck } = this;
    const done = folders.toReversed().filter((folder) => {
      const { path, metadata, directory } = folder;
      // While a file is still in a new directory, the next undo must be able to remove that.
      if (metadata ? stuck.covers(directory.expectedPath) : stuck.children) return false;
      try {
        undoFolder(folder, this.withdrawn.get(expectedPathOf(folder)) ?? 0, executor);
        return true;
      } catch (cause) {
        if (metadata) stuck.at(expectedPathOf(folder)).value = true;
        const error = toMulchError(cause, pathText(path));
        onOutcome({ path, renamedFrom: path, status: 'failed', error });
        return false;
      }
    });
    await executor.sync(done.map(({ directory }) => directory.path));
    executor.markDone(this.run, done, { sync: true });
  }

  private async undoMoves(moves: readonly RecordedMove[]): Promise<void> {
    const { run } = this;
    const { executor } = this.options;
    const chains = [];
    for (const chain of chainsOf(moves, ({ path, to }) => [path, to]))
      chains.push(await this.planner.plan(chain));
    await executor.moveBack(run, chains.filter(isSound));

    const done = chains.filter(isSound).flat();
    const steps = done.map(({ move }) => move);
    // The next undo recognises what is back without this. Only a journal of version 2 knows too little.
    if (!executor.markDone(run, steps, { sync: true }) && steps[0]?.isVersion2)
      throw new MulchError('JOURNAL', { kind: 'undo-unrecorded', run: run.id });
    const failed = chains.filter((chain) => !isSound(chain)).flat();
    for (const plan of failed) {
      if (plan.away) plan.error ??= new MulchError('CHANGED', IN_CHAIN);
      this.stuck.at(expectedPathOf(plan.move)).value = true;
    }
    for (const { move, isBack } of done)
      if (move.isDirectory && isBack) this.locator.pin(expectedPathOf(move));
    this.planner.noteChanges(
      done.filter(needsMove).map(({ away, move }) => [away, move.path]),
      [
        ...done.flatMap(({ away, isBack }) => (away && isBack ? away : [])),
        ...failed.flatMap(({ move }) => [move.path, move.via, move.to]),
      ],
    );
    for (const plan of chains.flat()) this.report(plan);
  }

  private report(plan: MovePlan): void {
    const { onOutcome, onNote, dryRun } = this.options;
    const { away, isBack, kept, error, move } = plan;
    const { path, to } = move;
    const status = statusOf(plan);
    if (!error && away && isBack)
      onNote(
        `${pathText(away)} ${dryRun ? 'would be' : 'is'} removed: it has only what the run made of ${pathText(path)}, which is back`,
      );
    if (status === 'renamed') this.warnIfExposed(move);
    onOutcome({
      path,
      renamedFrom: to,
      status,
      kept,
      error: error ? toMulchError(error, pathText(to)) : undefined,
    });
  }

  /** An undo changes the access of no directory that exists, so it can only warn. */
  private warnIfExposed({ directory, into }: RecordedMove): void {
    const withdrawn = this.withdrawn.get(directory.expectedPath);
    if (!withdrawn) return;
    this.withdrawn.delete(directory.expectedPath);
    const stats = attempt(() => this.options.executor.view.statsAt(directory.path));
    if (stats && withdrawn & ~closedClasses(Number(stats.mode)))
      this.options.onWarning(
        `${pathText(directory.path)} is open to more users than ${pathText(into.path)}, from which files move back into it`,
      );
  }
}

// Carries out the plan of an undo in a view of the tree, and changes nothing on disk. Where the system
// would refuse a step for lack of permission, this refuses it too.
import { defined } from '../../base/assert.js';
import { attempt, MulchError, toMulchError } from '../../base/errors.js';
import { directoryOf, joinPath, native, pathText, type BytePath } from '../../base/paths.js';
import type { Access } from '../../disk/access.js';
import { constants, disk } from '../../disk/calls.js';
import { BackupNames } from '../../backup/names.js';
import type { RecordedRun, RecordedStep } from '../../journal/recorded-run.js';
import { TreeView } from '../../journal/tree-view.js';
import {
  goesThroughInode,
  modeOfDirectory,
  needsMove,
  type Executor,
  type MovePlan,
  type RestorePlan,
} from './executor.js';
import { accessOfBackup } from '../verdict.js';

export class DryRunExecutor implements Executor {
  readonly view = new TreeView();
  private readonly undoneNames = new BackupNames('undone', (path) => this.view.list(path));

  joinSplit(_: RecordedRun, { from, to }: { from: BytePath; to: BytePath }): void {
    if (this.view.exists(to)) this.merge(to, from);
  }

  makeDirectory(path: BytePath, { mode }: Pick<Access, 'mode'>): void {
    // An undo that was stopped may have left it empty, and without its mode.
    if (this.view.exists(path)) this.view.remove(path);
    else this.assertWritable(directoryOf(path));
    this.view.makeDirectory(path, mode);
  }

  removeDirectory(path: BytePath): void {
    const { view } = this;
    if (!view.statsAt(path)?.isDirectory()) return;
    this.assertWritable(directoryOf(path));
    if (attempt(() => view.list(path).length) === 0) view.remove(path);
  }

  moveBack(_: RecordedRun, chains: readonly MovePlan[][]): Promise<void> {
    for (const chain of chains) {
      for (const plan of chain) this.clearWayFor(plan);
      if (!chain.some(({ error }) => error))
        this.view.move(chain.filter(needsMove).map(({ away, move }) => [away, move.path]));
    }
    return Promise.resolve();
  }

  restore(plans: readonly RestorePlan[]): Promise<void> {
    for (const plan of plans) {
      try {
        this.restoreFile(plan);
      } catch (error) {
        plan.error = toMulchError(error, pathText(plan.path));
      }
    }
    return Promise.resolve();
  }

  deleteBackup(backup: BytePath): void {
    this.assertWritable(directoryOf(backup));
    this.view.remove(backup);
  }

  sync(): Promise<void> {
    return Promise.resolve();
  }

  markDone(run: RecordedRun, steps: readonly RecordedStep[]): boolean {
    run.markDone(steps);
    return true;
  }

  finish(): Promise<void> {
    return Promise.resolve();
  }

  private restoreFile(plan: RestorePlan): void {
    const { path, backup, edit, verdict, evidence } = plan;
    if (verdict.action === 'unneeded' && verdict.removesBackup) this.deleteBackup(backup);
    if (verdict.action !== 'restored') return;
    if (edit?.stored) this.makeWithParents(directoryOf(path), modeOfDirectory(edit));
    const keepsInode = goesThroughInode(plan);
    this.assertWritable(keepsInode ? path : directoryOf(path));
    const access = plan.narrowedAccess ?? defined(accessOfBackup(plan, evidence.saved));
    if (verdict.keepsPresent) plan.kept = this.keep(path);
    // A file with less access than its backup is made as a copy.
    const replacement = plan.narrowedAccess ? undefined : backup;
    this.view.restore(path, backup, access, keepsInode ? (plan.kept ?? path) : replacement);
  }

  private clearWayFor(plan: MovePlan): void {
    const { away, isBack, move } = plan;
    try {
      for (const claim of plan.claims ?? []) this.view.remove(claim);
      if (away) this.assertWritable(directoryOf(away));
      if (away && isBack) this.view.remove(away);
      else if (away) this.assertWritable(directoryOf(move.path));
      if (plan.makesWay) plan.kept = this.keep(move.path);
    } catch (error) {
      plan.error = error;
    }
  }

  /** Gives an entry the next free `.undone` name. */
  private keep(path: BytePath): BytePath {
    let name = this.undoneNames.next(path);
    while (this.view.exists(name) && this.undoneNames.noteTaken(name))
      name = this.undoneNames.next(path);
    this.view.move([[path, name]]);
    return name;
  }

  private makeWithParents(directory: BytePath, mode: number): void {
    if (this.view.exists(directory)) return;
    this.makeWithParents(directoryOf(directory), mode);
    this.makeDirectory(directory, { mode });
  }

  private merge(from: BytePath, to: BytePath): void {
    const { view } = this;
    if (!view.statsAt(from)?.isDirectory() || !view.statsAt(to)?.isDirectory())
      return view.move([[from, to]]);
    for (const name of view.list(from)) this.merge(joinPath(from, name), joinPath(to, name));
    view.remove(from);
  }

  private assertWritable(path: BytePath): void {
    const source = this.view.sourceOf(path);
    if (source) disk.access(native(source), constants.W_OK);
    else if (!this.view.exists(path)) throw new MulchError('IO', 'no such file or directory');
  }
}

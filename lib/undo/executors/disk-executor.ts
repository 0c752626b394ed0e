// Carries out the plan of an undo on disk, and keeps the journals in step.
import { errno, ignoring } from '../../base/errors.js';
import type { Message } from '../../base/findings.js';
import { directoryOf, native, type BytePath } from '../../base/paths.js';
import type { Yielder } from '../../base/scheduling.js';
import { giveDirectoryAccess, type Access } from '../../disk/access.js';
import { disk } from '../../disk/calls.js';
import { exists } from '../../disk/lookup.js';
import { moveByContents, removeClaim, renameToFreeName } from '../../disk/rename.js';
import { syncDirectories } from '../../disk/sync.js';
import { VANISHED } from '../../tree/entries.js';
import { BackupNames } from '../../backup/names.js';
import type { RecordedRun, RecordedStep } from '../../journal/recorded-run.js';
import { TreeView } from '../../journal/tree-view.js';
import { moveAll, type Move } from '../../edit/rename/moves.js';
import { removeCopy } from '../renames/copies.js';
import { needsMove, type Executor, type MovePlan, type RestorePlan } from './executor.js';
import { Restorer } from './restore.js';
import { removeRecord, removeTemporaries } from './temporaries.js';

export class DiskExecutor implements Executor {
  readonly view = new TreeView();
  private readonly undoneNames = new BackupNames('undone');

  constructor(
    private readonly yielder: Yielder,
    private readonly onWarning: (message: Message) => void,
  ) {}

  joinSplit(run: RecordedRun, { from, to }: { from: BytePath; to: BytePath }): void {
    if (exists(to)) moveByContents(to, from);
    run.recordSplit();
  }

  makeDirectory(path: BytePath, access: Access): void {
    ignoring(['EEXIST'], () => disk.mkdir(native(path), 0o700));
    giveDirectoryAccess(path, access);
  }

  removeDirectory(path: BytePath): void {
    ignoring([...VANISHED, 'ENOTEMPTY', 'EEXIST'], () => disk.rmdir(native(path)));
  }

  async moveBack(run: RecordedRun, chains: readonly MovePlan[][]): Promise<void> {
    const moves = new Map<Move, MovePlan>();
    for (const chain of chains) {
      for (const plan of chain) this.clearWayFor(plan);
      if (chain.some(({ error }) => error)) continue;
      for (const plan of chain.filter(needsMove))
        moves.set(
          { from: plan.away, now: plan.away, via: plan.move.via, to: plan.move.path },
          plan,
        );
    }
    // What has made way must be on disk first. An entry that is back may be so through an undo that was killed.
    const plans = chains.flat();
    const directoriesOf = ({ move }: MovePlan): BytePath[] => [move.path, move.to].map(directoryOf);
    const failures = await syncDirectories(plans.flatMap(directoriesOf));
    await moveAll([...moves.keys()], {
      sync: true,
      yielder: this.yielder,
      markSplit: (paths) => run.recordSplit(paths),
    });
    // An entry that has not arrived has an error, or another of its chain has one.
    for (const [{ error }, plan] of moves) plan.error = error;
    for (const plan of plans)
      plan.error ??= directoriesOf(plan)
        .map((path) => failures.get(path))
        .find((cause) => cause && !VANISHED.includes(errno(cause) ?? ''));
  }

  restore(plans: readonly RestorePlan[]): Promise<void> {
    return new Restorer(this.undoneNames, this.onWarning).restore(plans);
  }

  deleteBackup(backup: BytePath): void {
    disk.unlink(native(backup));
  }

  async sync(directories: readonly BytePath[]): Promise<void> {
    await syncDirectories(directories);
  }

  markDone(run: RecordedRun, steps: readonly RecordedStep[], options?: { sync: boolean }): boolean {
    return run.file.append(run.markDone(steps), options);
  }

  async finish(run: RecordedRun): Promise<void> {
    await removeTemporaries(run);
    if (run.steps === 0) removeRecord(run);
  }

  private clearWayFor(plan: MovePlan): void {
    const { path } = plan.move;
    try {
      for (const claim of plan.claims ?? []) removeClaim(claim);
      if (plan.away && plan.isBack) removeCopy(plan.away, this.view);
      if (plan.makesWay)
        plan.kept = this.undoneNames.claim(path, (name) => renameToFreeName(path, name));
    } catch (error) {
      plan.error = error;
    }
  }
}

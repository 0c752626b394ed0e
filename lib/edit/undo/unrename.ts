// Takes a run's renames back, a round at a time and the newest round first. The journal knows that a
// round is undone before the next is begun, so the two names of a step always show whether it was done.
import { errno, ignoring, MulchError, toMulchError } from '../../base/errors.js';
import { nameOf, pathText, type BytePath } from '../../base/paths.js';
import type { Yielder } from '../../base/scheduling.js';
import { statsAt } from '../../disk/metadata.js';
import { removeClaim, renameToFreeName } from '../../disk/rename.js';
import { syncDirectories } from '../../disk/sync.js';
import { isWaitingName } from '../../disk/temporary.js';
import { VANISHED } from '../../tree/entries.js';
import type { BackupNames } from '../backup/names.js';
import type { RecordedRename, Run } from '../journal/run.js';
import { blockedBy, type LaterRuns } from './later-runs.js';
import type { UndoOutcome } from './outcome.js';

export interface UnrenameOptions {
  readonly force?: boolean;
  /** Set for a dry run: where the entry that a path would name really is, or null for nowhere. */
  readonly pretended?: Map<BytePath, BytePath | null>;
  readonly later: LaterRuns;
  readonly undoneNames: BackupNames;
  readonly yielder: Yielder;
  readonly onOutcome: (outcome: UndoOutcome) => void;
}

export class Unrenamer {
  /** The names that a failed step is about. An older step must not act on what has them now. */
  private readonly stuck = new Set<string>();
  private readonly cameFrom = new Map<BytePath, BytePath>();

  constructor(
    private readonly run: Run,
    private readonly options: UnrenameOptions,
  ) {}

  async undoAll(): Promise<void> {
    const rounds = new Set(Array.from(this.run.renames(), ({ round }) => round));
    for (const number of [...rounds].reverse()) {
      this.run.relocate();
      await this.undoRound([...this.run.renames()].filter(({ round }) => round === number));
    }
  }

  private async undoRound(steps: readonly RecordedRename[]): Promise<void> {
    const { yielder, pretended, onOutcome } = this.options;
    const outcomes = new Map<RecordedRename, UndoOutcome>();
    const fail = (step: RecordedRename, error: unknown): void => {
      for (const key of keysOf(step)) this.stuck.add(key);
      outcomes.set(step, {
        path: step.path,
        renamedFrom: step.to,
        status: 'failed',
        error: toMulchError(error, pathText(step.to)),
      });
    };
    for (const step of steps) {
      if (yielder.isDue) await yielder.yieldToEventLoop();
      try {
        outcomes.set(step, { path: step.path, renamedFrom: step.to, ...this.undoStep(step) });
      } catch (error) {
        fail(step, error);
      }
    }
    if (!pretended) {
      const failures = await syncDirectories(steps.map(({ place }) => place.path));
      for (const step of steps) {
        const cause = failures.get(step.place.path);
        if (cause && !VANISHED.includes(errno(cause) ?? '')) fail(step, cause);
      }
      const isRecorded = this.run.markDone(
        steps.filter((step) => !outcomes.get(step)?.error),
        { sync: true },
      );
      if (!isRecorded)
        throw new MulchError(
          'JOURNAL',
          `the journal of run ${this.run.id} cannot be written, so its undo has stopped; call restbak again`,
        );
    }
    for (const [{ path, to }, outcome] of outcomes) {
      // A rename in two moves is told of once, at the move that gives the name back.
      if (isWaitingName(nameOf(path)) && !outcome.error) this.cameFrom.set(nameOf(path), to);
      else onOutcome({ ...outcome, renamedFrom: this.cameFrom.get(nameOf(to)) ?? to });
    }
  }

  private undoStep(step: RecordedRename): Pick<UndoOutcome, 'status' | 'kept'> {
    const { path, to, settled } = step;
    const { force, later } = this.options;
    const [blocker] = [...later.after(step, to), ...later.after(step, path)];
    if (blocker) throw blockedBy(blocker, this.run);
    if (keysOf(step).some((key) => this.stuck.has(key)))
      throw new MulchError(
        'CHANGED',
        'is left, because a rename that came after it could not be taken back',
      );

    const [isOldThere, isNewThere] = [this.isThere(path), this.isThere(to)];
    if (!isNewThere && (isOldThere || !settled)) return { status: 'unneeded' };
    if (!isNewThere) {
      if (force) return { status: 'abandoned' };
      throw new MulchError(
        'CHANGED',
        'is gone, so it cannot get its old name back; --force gives up on it',
      );
    }
    if (!settled && isOldThere && String(statsAt(to)?.ino) !== step.inode) {
      // The run was stopped before this move, and the new name is somebody else's, or just claimed.
      if (!this.options.pretended) removeClaim(to);
      return { status: 'unneeded' };
    }
    const kept = isOldThere ? this.makeWay(path) : undefined;
    this.move(to, path);
    return { status: 'renamed', kept };
  }

  /** Returns where the entry that had the name is kept. */
  private makeWay(path: BytePath): BytePath | undefined {
    const { force, pretended, undoneNames } = this.options;
    if (!pretended && removeClaim(path)) return undefined;
    if (!force)
      throw new MulchError(
        'CHANGED',
        `its old name ${pathText(nameOf(path))} is taken, so it is left; --force keeps what has that name as .undone`,
      );
    return undoneNames.claim(path, (name) => this.move(path, name));
  }

  private isThere(path: BytePath): boolean {
    const actual = this.options.pretended?.get(path);
    return actual === undefined
      ? ignoring(['ENOTDIR'], () => statsAt(path)) !== undefined
      : actual !== null;
  }

  private move(from: BytePath, to: BytePath): void {
    const { pretended } = this.options;
    if (pretended) pretended.set(to, pretended.get(from) ?? from).set(from, null);
    else renameToFreeName(from, to);
  }
}

function keysOf({ place, path, to }: RecordedRename): string[] {
  return [path, to].map((entry) => `${place.formerPath}/${nameOf(entry)}`);
}

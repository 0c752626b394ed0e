// What carries out the plan of an undo. The planner decides each step by looking at `view`, and hands it
// to an executor. One executor changes the disk. The other, for a dry run, changes only the view.
import type { MulchError } from '../../base/errors.js';
import type { BytePath } from '../../base/paths.js';
import type { Access } from '../../disk/access.js';
import type { RecordedRun, RecordedStep } from '../../journal/recorded-run.js';
import type { RecordedEdit, RecordedMove } from '../../journal/steps.js';
import type { TreeView } from '../../journal/tree-view.js';
import type { EntryLocation } from '../renames/recognise.js';
import type { Backup, Evidence, Verdict } from '../verdict.js';

/** What is to be done about one backup, and then what came of it. */
export interface RestorePlan extends Backup {
  readonly evidence: Evidence;
  readonly verdict: Verdict;
  /** Set if the file gets less access than its backup has, because it has been restricted since. */
  readonly narrowedAccess?: Access;
  /** Where the content that was replaced is kept. */
  kept?: BytePath;
  error?: MulchError;
}

/** What is to be done about one move, and then what came of it. */
export interface MovePlan extends EntryLocation {
  readonly move: RecordedMove;
  /** The empty entries by which a rename that was killed had claimed one of the names. */
  claims?: readonly BytePath[];
  /** Something else has the old name, and is to be kept under another. */
  makesWay?: boolean;
  kept?: BytePath;
  error?: unknown;
}

export interface Executor {
  readonly view: TreeView;
  /** Puts a directory together again that was being moved entry by entry. */
  joinSplit(run: RecordedRun, split: { from: BytePath; to: BytePath }): void;
  /** A directory that is there already only gets the access. */
  makeDirectory(path: BytePath, access: Access): void;
  /** A directory that is gone, or holds something, is passed over. */
  removeDirectory(path: BytePath): void;
  /** Each chain goes back whole or not at all. A failure is noted in the plans. */
  moveBack(run: RecordedRun, chains: readonly MovePlan[][]): Promise<void>;
  /** A failure is noted in its plan. */
  restore(plans: readonly RestorePlan[]): Promise<void>;
  deleteBackup(backup: BytePath): void;
  sync(directories: readonly BytePath[]): Promise<void>;
  /** Notes that nothing is left to do about these steps. Returns whether the journal has taken that. */
  markDone(run: RecordedRun, steps: readonly RecordedStep[], options?: { sync: boolean }): boolean;
  /** Removes the run's temporary files, and its journal if no step is left. */
  finish(run: RecordedRun): Promise<void>;
}

export function goesThroughInode({ edit, evidence }: RestorePlan): boolean {
  return edit?.keepInode === true && evidence.present.hash !== undefined;
}

/** For a directory that must be made again for a stored backup. It is no more open than it was. */
export function modeOfDirectory({ directory }: RecordedEdit): number {
  return (directory.mode ?? 0o777) | 0o700;
}

/** Whether the entry is to be moved. One that is back and also away is a copy, which is removed. */
export function needsMove(plan: MovePlan): plan is MovePlan & { away: BytePath } {
  return plan.away !== undefined && !plan.isBack;
}

// Undoes several runs, the newest first. Runs that were at work at the same time may have changed one file
// in this order and another in the opposite one. So a run that has to wait for an older one gets a
// further turn after it.
import { MulchError } from '../base/errors.js';
import type { RecordedRun } from '../journal/recorded-run.js';
import { firstStatesOf } from './first-states.js';
import { blockerOf } from './later-runs.js';
import type { UndoOutcome } from './outcome.js';
import type { Undo } from './undo.js';

export async function undoAllRuns(
  newestFirst: readonly RecordedRun[],
  undo: Undo,
  onError: (error: unknown) => void,
): Promise<void> {
  const firstStates = newestFirst.length > 1 ? firstStatesOf(newestFirst.toReversed()) : undefined;
  const pending = new Set(newestFirst.map(({ file }) => file.path));
  const isPending = ({ file }: RecordedRun): boolean => pending.has(file.path);
  const reportedFailures = new Set<string>();

  /** Returns whether the run has to wait for another. */
  const takeTurn = async (run: RecordedRun): Promise<boolean> => {
    let waits = false;
    const isFinal = ({ error, path, backup, renamedFrom }: UndoOutcome): boolean => {
      if (!error) return true;
      const blocker = blockerOf(error);
      waits ||= blocker !== undefined && isPending(blocker);
      // Once a step waits, further failures may follow from that. The next turn finds those that remain.
      const key = [run.file.path, path, backup ?? renamedFrom].join('\0');
      if (waits || reportedFailures.has(key)) return false;
      reportedFailures.add(key);
      return true;
    };
    const keptNoBackups = run.steps === 0 && Boolean(run.state.changed);
    await undo
      .restoreRun(run, { firstStates: firstStates?.get(run), isPending, isFinal })
      .catch(onError);
    if (keptNoBackups)
      onError(new MulchError('JOURNAL', `run ${run.id} kept no backups, so its changes stay`));
    return waits;
  };

  const workLeft = (): number => newestFirst.reduce((sum, run) => sum + run.steps, pending.size);
  for (let runs = newestFirst; runs.length > 0;) {
    const before = workLeft();
    const waiting = [];
    for (const run of runs) {
      if (await takeTurn(run)) waiting.push(run);
      else pending.delete(run.file.path);
    }
    // Runs that only wait for each other get a last turn, in which they report what is left.
    if (workLeft() === before) pending.clear();
    runs = waiting;
  }
}

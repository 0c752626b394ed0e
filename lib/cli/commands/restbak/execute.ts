import { MulchError, usageError } from '../../../base/errors.js';
import { currentDirectory } from '../../../disk/lookup.js';
import { RunFolder, type Run } from '../../../edit/journal/runs.js';
import { Undo } from '../../../edit/undo/undo.js';
import { withCleanupOnSignal } from '../../jobs/signals.js';
import type { CommandIo } from '../../output/command-io.js';
import { newestBackups } from './find-backups.js';
import type { RestbakPlan } from './plan.js';
import { listRuns, UndoReporter } from './report.js';

/** The runs that can be read. One that cannot is reported, and left alone. */
function* readableRuns(folder: RunFolder, ids: readonly number[], io: CommandIo): Generator<Run> {
  for (const id of ids) {
    try {
      yield folder.read(id);
    } catch (error) {
      io.fail(error);
    }
  }
}

async function undoRun(run: Run, undo: Undo, dryRun: boolean): Promise<void> {
  await undo.restoreRun(run);
  const { edits, changed } = run.record;
  if (edits.length > 0) return;
  const what =
    changed === undefined
      ? 'was stopped before it kept a backup'
      : changed === 0
        ? 'changed nothing'
        : 'kept no backups';
  const next = dryRun ? '' : '; its record is dropped, and restbak once more undoes the run before';
  throw new MulchError('JOURNAL', `nothing restored: run ${run.id} ${what}${next}`);
}

async function act(plan: RestbakPlan, undo: Undo, io: CommandIo): Promise<void> {
  if (plan.filespecs.length > 0)
    return undo.restoreBackups(newestBackups(plan.filespecs, plan.subdirectories, io));
  const { folder, ids } = chosenRuns(plan);
  if (plan.action === 'clean') {
    for (const run of readableRuns(folder, ids, io))
      await undo.cleanRun(run).catch((error) => io.fail(error));
  } else if (ids[0] === undefined) {
    throw new MulchError(
      'JOURNAL',
      'no run to undo was started in this directory; restbak FILESPEC restores files by name',
    );
  } else {
    await undoRun(folder.read(ids[0]), undo, plan.dryRun);
  }
}

function chosenRuns(plan: RestbakPlan): { folder: RunFolder; ids: number[] } {
  const folder = RunFolder.of(currentDirectory());
  const id = plan.runId;
  const ids = folder.ids();
  if (id !== undefined && !ids.includes(id))
    throw usageError(`no run ${id} was started here; see restbak --list`);
  return { folder, ids: id === undefined ? ids : [id] };
}

export async function executeRestbak(plan: RestbakPlan, io: CommandIo): Promise<void> {
  if (plan.action === 'list') {
    const { folder, ids } = chosenRuns(plan);
    return listRuns(readableRuns(folder, ids, io), plan.json, io);
  }
  if (plan.quiet) io.progress.enabled = false;
  const reporter = new UndoReporter(plan, io);
  const undo = new Undo({ force: plan.force, dryRun: plan.dryRun }, reporter.report);
  await withCleanupOnSignal(io, () => act(plan, undo, io));
  reporter.summarise();
}

// Chooses the runs or the backups that a call means, and has them listed, undone or cleaned.
import { MulchError, toMulchError } from '../../../base/errors.js';
import { pathText } from '../../../base/paths.js';
import { currentDirectory } from '../../../disk/lookup.js';
import type { RunRecord } from '../../../edit/journal/runs.js';
import { runsToUndo, undoOneRun } from '../../../edit/undo/choose-runs.js';
import { cleanRuns, readable, runsInScope } from '../../../edit/undo/clean.js';
import { Undo } from '../../../edit/undo/undo.js';
import { withCleanupOnSignal } from '../../jobs/signals.js';
import type { CommandIo } from '../../output/command-io.js';
import { newestBackups } from './find-backups.js';
import type { RestbakRequest } from './request.js';
import { printRuns, UndoReporter } from './report.js';

async function undoAll(records: readonly RunRecord[], undo: Undo, io: CommandIo): Promise<void> {
  const runs = [...readable(records, (error) => io.fail(error))];
  undo.expectAll(runs);
  for (const run of runs) {
    const keptNoBackups = run.steps === 0 && Boolean(run.changed);
    await undo.restoreRun(run).catch((error) => io.fail(error));
    if (keptNoBackups)
      io.fail(new MulchError('JOURNAL', `run ${run.id} kept no backups, so its changes stay`));
  }
}

async function act(request: RestbakRequest, undo: Undo, io: CommandIo): Promise<void> {
  if (request.filespecs.length > 0)
    return undo.restoreBackups(newestBackups(request.filespecs, request.subdirectories, io));
  if (request.action === 'clean')
    return cleanRuns({ ...request, here: currentDirectory() }, undo, {
      onError: (error) => io.fail(error),
      onKept: (reason, directory) => io.warn(reason, pathText(directory)),
    });
  const records = runsToUndo(currentDirectory(), request.runId, request.force);
  return request.action === 'undo-all'
    ? undoAll(records, undo, io)
    : undoOneRun(records[0].read(), undo, request.dryRun);
}

export async function executeRestbak(request: RestbakRequest, io: CommandIo): Promise<void> {
  try {
    if (request.directory !== undefined) process.chdir(request.directory);
  } catch (error) {
    throw toMulchError(error, request.directory);
  }
  if (request.action === 'list')
    return printRuns(
      runsInScope({ ...request, here: currentDirectory() }, (error) => io.fail(error)),
      request,
      io,
    );
  if (request.quiet) io.progress.enabled = false;
  const reporter = new UndoReporter(request, io);
  const undo = new Undo({
    ...request,
    onOutcome: reporter.report,
    onWarning: (message) => io.warn(message),
    onNote(message): void {
      if (!request.quiet) io.say(message);
    },
  });
  await withCleanupOnSignal(io, () => act(request, undo, io));
  reporter.summarise();
}

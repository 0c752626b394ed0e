// Chooses the runs or the backups that a call means, and has them listed, undone or cleaned.
import { toMulchError } from '../../../base/errors.js';
import { pathText } from '../../../base/paths.js';
import { currentDirectory } from '../../../disk/lookup.js';
import { cleanRuns, runsInScope } from '../../../undo/clean.js';
import { Undo } from '../../../undo/undo.js';
import { withCleanupOnSignal } from '../../jobs/signals.js';
import type { CommandIo } from '../../output/command-io.js';
import { newestBackups } from './find-backups.js';
import type { RestbakRequest } from './request.js';
import { printRuns, UndoReporter } from './report.js';
import { confirmPartialUndo, undoRuns } from './whole-runs.js';

async function act(request: RestbakRequest, undo: Undo, io: CommandIo): Promise<void> {
  if (request.filespecs.length > 0)
    return undo.restoreBackups(newestBackups(request.filespecs, request.subdirectories, io));
  if (request.action === 'clean')
    return cleanRuns({ ...request, here: currentDirectory() }, undo, {
      onError: (error) => io.fail(error),
      onKept: (reason, directory) => io.warn(reason, pathText(directory)),
    });
  return undoRuns(request, undo, (error) => io.fail(error));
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
  const { force } = await confirmPartialUndo(request, io);
  const reporter = new UndoReporter(request, io);
  const undo = new Undo({
    ...request,
    force,
    onOutcome: reporter.report,
    onWarning: (message) => io.warn(message),
    onNote(message): void {
      if (!request.quiet) io.say(message);
    },
  });
  await withCleanupOnSignal(io, () => act(request, undo, io));
  reporter.summarise();
}

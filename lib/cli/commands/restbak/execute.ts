// Chooses the runs or the backups that a call means, and has them listed, undone or cleaned.
import { defined } from '../../../base/assert.js';
import { MulchError, toMulchError } from '../../../base/errors.js';
import { pathText, type BytePath } from '../../../base/paths.js';
import { isSameDirectory } from '../../../disk/identity.js';
import { currentDirectory, exists } from '../../../disk/lookup.js';
import type { Run } from '../../../edit/journal/run.js';
import { allRuns, findDirectoryOf, type RunRecord } from '../../../edit/journal/runs.js';
import { chooseRuns, runsToUndo, undoOneRun } from '../../../edit/undo/choose-runs.js';
import { Undo } from '../../../edit/undo/undo.js';
import { withCleanupOnSignal } from '../../jobs/signals.js';
import type { CommandIo } from '../../output/command-io.js';
import { newestBackups } from './find-backups.js';
import type { RestbakRequest } from './request.js';
import { printRuns, UndoReporter } from './report.js';

const DAY_MS = 24 * 60 * 60 * 1000;

/** The runs that can be read. One that cannot is reported, and left alone. */
function* readable(records: readonly RunRecord[], io: CommandIo): Generator<Run> {
  for (const record of records) {
    try {
      yield record.read();
    } catch (error) {
      io.fail(error);
    }
  }
}

function runsEverywhere(here: BytePath): RunRecord[] {
  const found = allRuns().map((record) => {
    const { header } = record;
    const directory = header?.identity && findDirectoryOf(header, here);
    return { record: directory ? record.at(directory) : record, started: header?.started ?? '' };
  });
  return found.sort((a, b) => (a.started < b.started ? 1 : -1)).map(({ record }) => record);
}

/** The runs that `--list` and `--clean` are about, newest first. */
function* runsInScope(
  { everywhere, runId, force, olderThanDays }: RestbakRequest,
  io: CommandIo,
): Generator<Run> {
  const here = currentDirectory();
  const latest = olderThanDays === undefined ? Infinity : Date.now() - olderThanDays * DAY_MS;
  for (const run of readable(
    everywhere ? runsEverywhere(here) : chooseRuns(here, runId, force),
    io,
  ))
    if (!(Date.parse(run.header?.started ?? '') > latest)) yield run;
}

/** Backups beside their files have moved with the directory, and only its record can find them again. */
function hasBackupsOutOfReach(run: Run): boolean {
  const { header, directory } = run;
  if (
    !header?.identity ||
    !directory ||
    isSameDirectory(header.identity, header.directory, directory)
  )
    return false;
  const [first] = run.edits();
  return first !== undefined && !first.stored && !exists(first.backup);
}

async function clean(request: RestbakRequest, undo: Undo, io: CommandIo): Promise<void> {
  for (const run of runsInScope(request, io)) {
    if (!request.force && hasBackupsOutOfReach(run)) {
      const advice = 'use restbak --clean where it is now, or --force to drop the record';
      io.warn(
        `run ${run.id} is kept, because this directory has moved or is gone; ${advice}`,
        pathText(defined(run.directory)),
      );
    } else {
      await undo.cleanRun(run).catch((error) => io.fail(error));
    }
  }
}

async function undoAll(records: readonly RunRecord[], undo: Undo, io: CommandIo): Promise<void> {
  for (const run of readable(records, io)) {
    const keptNoBackups = run.steps === 0 && Boolean(run.changed);
    await undo.restoreRun(run).catch((error) => io.fail(error));
    if (keptNoBackups)
      io.fail(new MulchError('JOURNAL', `run ${run.id} kept no backups, so its changes stay`));
  }
}

async function act(request: RestbakRequest, undo: Undo, io: CommandIo): Promise<void> {
  if (request.filespecs.length > 0)
    return undo.restoreBackups(newestBackups(request.filespecs, request.subdirectories, io));
  if (request.action === 'clean') return clean(request, undo, io);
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
  if (request.action === 'list') return printRuns(runsInScope(request, io), request, io);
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

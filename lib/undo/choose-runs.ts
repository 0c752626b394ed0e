// Which run an undo means, and what to say when there is none.
import { attempt, MulchError, usageError } from '../base/errors.js';
import { ancestorsOf, isInside, pathText, relativePath, type BytePath } from '../base/paths.js';
import type { RecordedRun } from '../journal/recorded-run.js';
import { allRuns, runsIn, runsOf, runsOfPredecessors, type RunRecord } from '../journal/runs.js';
import { topAmong } from '../tree/git/repository.js';
import type { Undo } from './undo.js';

function noRunHere(directory: BytePath): MulchError {
  const [, ...above] = ancestorsOf(directory);
  const nearest = above.find((path) => attempt(() => runsIn(path).length));
  const [predecessor] = attempt(() => runsOfPredecessors(directory)) ?? [];
  return new MulchError('JOURNAL', {
    kind: 'no-run-here',
    above: nearest && pathText(relativePath(directory, nearest)),
    predecessor: predecessor?.id,
  });
}

/** The runs of a directory, newest first, or just the one with `id`. */
export function chooseRuns(
  directory: BytePath,
  id: number | undefined,
  force: boolean,
): RunRecord[] {
  const records = runsOf(directory);
  if (id === undefined) return records;
  const hasId = (record: RunRecord): boolean => record.id === id;
  const chosen =
    records.find(hasId) ?? (force ? runsOfPredecessors(directory).find(hasId) : undefined);
  if (!chosen) throw usageError({ kind: 'no-such-run', run: id });
  return [chosen];
}

/** Like `chooseRuns`, where having none is an error. */
export function runsToUndo(
  directory: BytePath,
  id: number | undefined,
  force: boolean,
): [RunRecord, ...RunRecord[]] {
  const [newest, ...older] = chooseRuns(directory, id, force);
  if (!newest) throw noRunHere(directory);
  return [newest, ...older];
}

/** The newest run that was started below the directory, in the same repository, after the given one. */
function newerRunBelow(directory: BytePath, { header }: RunRecord): RunRecord | undefined {
  const topOf = (path: BytePath): BytePath | undefined => topAmong([...ancestorsOf(path)]);
  const top = topOf(directory);
  if (!top || !header) return undefined;
  const newer = (attempt(allRuns) ?? []).flatMap((record) => {
    const { started = '', directory: own } = record.header ?? {};
    const isBelow =
      own && started > header.started && isInside(directory, own) && topOf(own) === top;
    const isThere = isBelow && attempt(() => runsOf(own))?.some(({ id }) => id === record.id);
    return isThere && attempt(() => record.read().steps, 'JOURNAL') ? { record, started } : [];
  });
  return newer.sort((a, b) => b.started.localeCompare(a.started))[0]?.record;
}

/** The run with `id`, or else the newest, unless one below it is more likely meant. */
export function runToUndo(
  directory: BytePath,
  id: number | undefined,
  force: boolean,
): RecordedRun {
  const [record] = runsToUndo(directory, id, force);
  const newer = id === undefined ? newerRunBelow(directory, record) : undefined;
  if (!newer?.header) return record.read();
  throw new MulchError('JOURNAL', {
    kind: 'newer-run-below',
    run: record.id,
    command: record.header?.command ?? '',
    newer: newer.id,
    newerCommand: newer.header.command,
    directory: pathText(relativePath(directory, newer.header.directory)),
  });
}

/** Undoes one run. One with nothing to restore is an error, so that no older run is undone by surprise. */
export async function undoOneRun(run: RecordedRun, undo: Undo, dryRun: boolean): Promise<void> {
  const { steps } = run;
  const { changed } = run.state;
  await undo.restoreRun(run);
  if (steps > 0) return;
  const what =
    changed === undefined
      ? 'was stopped before it kept a backup'
      : changed === 0
        ? 'changed nothing'
        : 'kept no backups';
  throw new MulchError('JOURNAL', {
    kind: 'nothing-to-restore',
    run: run.id,
    what,
    isDropped: !dryRun,
  });
}

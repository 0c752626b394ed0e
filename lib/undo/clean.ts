// Chooses the runs that a listing or a cleaning is about, and deletes their backups.
import { defined } from '../base/assert.js';
import type { Message } from '../base/findings.js';
import type { BytePath } from '../base/paths.js';
import { isSameDirectory } from '../disk/identity.js';
import { exists } from '../disk/lookup.js';
import type { RecordedRun } from '../journal/recorded-run.js';
import { allRuns, findDirectoryOf, type RunRecord } from '../journal/runs.js';
import { chooseRuns } from './choose-runs.js';
import type { Undo } from './undo.js';

export interface RunScope {
  readonly here: BytePath;
  readonly everywhere: boolean;
  readonly runId: number | undefined;
  readonly force: boolean;
  readonly olderThanDays: number | undefined;
}

type OnError = (error: unknown) => void;

const DAY_MS = 24 * 60 * 60 * 1000;

/** The runs that can be read. One that cannot is reported, and left alone. */
export function* readable(records: readonly RunRecord[], onError: OnError): Generator<RecordedRun> {
  for (const record of records) {
    try {
      yield record.read();
    } catch (error) {
      onError(error);
    }
  }
}

function runsEverywhere(here: BytePath): RunRecord[] {
  const found = allRuns().map((record) => {
    const { header } = record;
    const directory = header?.identity && findDirectoryOf(record, here);
    return { record: directory ? record.at(directory) : record, started: header?.started ?? '' };
  });
  return found.sort((a, b) => (a.started < b.started ? 1 : -1)).map(({ record }) => record);
}

/** The runs that `--list` and `--clean` are about, newest first. */
export function* runsInScope(
  { here, everywhere, runId, force, olderThanDays }: RunScope,
  onError: OnError,
): Generator<RecordedRun> {
  const latest = olderThanDays === undefined ? Infinity : Date.now() - olderThanDays * DAY_MS;
  for (const run of readable(
    everywhere ? runsEverywhere(here) : chooseRuns(here, runId, force),
    onError,
  ))
    if (!(Date.parse(run.header?.started ?? '') > latest)) yield run;
}

/** Backups beside their files have moved with the directory, and only its record can find them again. */
function hasBackupsOutOfReach(run: RecordedRun): boolean {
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

export async function cleanRuns(
  scope: RunScope,
  undo: Undo,
  { onError, onKept }: { onError: OnError; onKept: (reason: Message, directory: BytePath) => void },
): Promise<void> {
  for (const run of runsInScope(scope, onError)) {
    if (!scope.force && hasBackupsOutOfReach(run)) {
      onKept({ kind: 'run-out-of-reach', run: run.id }, defined(run.directory));
    } else {
      await undo.cleanRun(run).catch(onError);
    }
  }
}

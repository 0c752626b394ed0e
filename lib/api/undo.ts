// The library's counterpart of `restbak`: it takes a run back, lists the runs, and deletes their backups.
import { MulchError, throwIfAborted, toMulchError, usageError } from '../base/errors.js';
import { inWords, type Message } from '../base/findings.js';
import { pathText, toBytePath, type BytePath } from '../base/paths.js';
import { Yielder } from '../base/scheduling.js';
import { currentDirectory, realPath } from '../disk/lookup.js';
import { runsOf } from '../journal/runs.js';
import { summaryOf } from '../journal/summary.js';
import { runToUndo, undoOneRun } from '../undo/choose-runs.js';
import { cleanRuns } from '../undo/clean.js';
import type { UndoOutcome } from '../undo/outcome.js';
import { Undo } from '../undo/undo.js';
import { checked } from './options.js';
import { textOfPath } from './results.js';

export interface DirectoryOptions {
  /** The directory that the run was started in. Default: the current one. */
  readonly directory?: string | Uint8Array;
}

/** The name under which the package exports these options. */
export type { DirectoryOptions as RunOptions };

export interface UndoOptions extends DirectoryOptions {
  /** The `id` of the run. Default: the newest. */
  readonly run?: number;
  /** Also restore a file that was edited since, and keep its present content as `FILE.undone`. */
  readonly force?: boolean;
  /** Only find out what would be done. */
  readonly dryRun?: boolean;
  readonly signal?: AbortSignal;
}

export interface UndoResult {
  readonly path: string;
  /** `renamed`: it has its old name back. `unneeded`: there was nothing to do. `abandoned`: `force` gave it up. */
  readonly status: 'restored' | 'renamed' | 'unneeded' | 'abandoned' | 'failed';
  /** Where the content that was replaced is kept. */
  readonly kept?: string;
  readonly error?: MulchError;
  readonly warnings: readonly string[];
}

export interface CleanOptions extends Omit<UndoOptions, 'run' | 'force'> {
  /** The `id` of one run. Default: all that were started in the directory. */
  readonly run?: number;
  /** Also delete a backup that has changed, and the record of a directory that is gone. */
  readonly force?: boolean;
  /** The runs of all directories. */
  readonly everywhere?: boolean;
  /** Only the runs that are at least so many days old. */
  readonly olderThan?: number;
}

export interface CleanResult extends Omit<UndoResult, 'status'> {
  /** `cleaned`: the backup is deleted. `unneeded`: it was gone already. */
  readonly status: 'cleaned' | 'unneeded' | 'failed';
}

/** A run that can be undone. */
export interface RunInfo {
  /** It counts up within the directory. */
  readonly id: number;
  readonly directory: string;
  readonly started: Date;
  readonly state: 'running' | 'interrupted' | 'finished';
  /** How many files have a backup, or were renamed. */
  readonly files: number;
  /** What the backups take on disk. */
  readonly bytes: number;
  readonly command: string;
}

function directoryFor({ directory }: DirectoryOptions): BytePath {
  if (directory === undefined) return currentDirectory();
  const path = toBytePath(directory);
  try {
    return realPath(path);
  } catch (error) {
    throw toMulchError(error, pathText(path));
  }
}

/**
 * Takes a run back, as `restbak` does. A file that cannot be restored does not stop the others;
 * look at each result. It rejects if there is no run, or if the newest has nothing to restore.
 */
export async function undo(given?: UndoOptions | null): Promise<UndoResult[]> {
  const options = checked('undo', given);
  const { run, force = false, dryRun = false } = options;
  const results = await collect(options, (undoer) =>
    undoOneRun(runToUndo(directoryFor(options), run, force), undoer, dryRun),
  );
  return results as UndoResult[];
}

/**
 * Keeps the edits, and deletes the backups and the records of the runs, as `restbak --clean` does. A backup
 * that cannot be deleted does not stop the others; look at each result.
 */
export async function clean(given?: CleanOptions | null): Promise<CleanResult[]> {
  const options = checked('clean', given);
  const { run, force = false, everywhere = false, olderThan } = options;
  if (everywhere && run !== undefined)
    throw usageError(
      'the id of a run counts within one directory, so run cannot be combined with everywhere',
    );
  if (olderThan !== undefined && !(olderThan >= 0))
    throw usageError('olderThan is a number of days, 0 or more');
  const here = directoryFor(options);
  const results = await collect(options, (undoer, fail) =>
    cleanRuns({ here, everywhere, runId: run, force, olderThanDays: olderThan }, undoer, {
      onError: (error) => fail(here, error),
      onKept: (reason, directory) => fail(directory, new MulchError('JOURNAL', reason)),
    }),
  );
  return results as CleanResult[];
}

async function collect(
  { force = false, dryRun = false, signal }: UndoOptions,
  work: (undoer: Undo, fail: (path: BytePath, error: unknown) => void) => Promise<void>,
): Promise<(UndoResult | CleanResult)[]> {
  const results: (UndoResult | CleanResult)[] = [];
  const warnings: string[] = [];
  const note = (message: Message): void => void warnings.push(inWords(message));
  const onOutcome = ({ path, status, kept, error }: UndoOutcome): void =>
    void results.push({
      path: textOfPath(path),
      status,
      kept: kept && textOfPath(kept),
      error,
      warnings: warnings.splice(0),
    });
  try {
    await work(
      new Undo({ force, dryRun, signal, onWarning: note, onNote: note, onOutcome }),
      (path, error) => {
        throwIfAborted(signal);
        onOutcome({ path, status: 'failed', error: toMulchError(error) });
      },
    );
  } catch (error) {
    throw toMulchError(error);
  }
  return results;
}

/** The runs that can be undone, newest first, as `restbak --list` shows them. */
export async function listRuns(given?: DirectoryOptions | null): Promise<RunInfo[]> {
  const options = checked('listRuns', given);
  const yielder = new Yielder();
  const runs: RunInfo[] = [];
  for (const record of runsOf(directoryFor(options))) {
    if (yielder.isDue) await yielder.yieldToEventLoop();
    const summary = summaryOf(record.read());
    if (summary)
      runs.push({
        ...summary,
        directory: textOfPath(summary.directory),
        started: new Date(summary.started),
      });
  }
  return runs;
}

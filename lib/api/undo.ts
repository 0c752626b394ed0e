// The library's counterpart of `restbak`: it takes a run back, and lists the runs that can be undone.
import { assert } from '../base/assert.js';
import { toMulchError, wrongType, type MulchError } from '../base/errors.js';
import { pathText, toBytePath, type BytePath } from '../base/paths.js';
import { Yielder } from '../base/scheduling.js';
import { currentDirectory, realPath } from '../disk/lookup.js';
import { runsOf } from '../edit/journal/runs.js';
import { summaryOf } from '../edit/journal/summary.js';
import { runsToUndo, undoOneRun } from '../edit/undo/choose-runs.js';
import { Undo } from '../edit/undo/undo.js';
import { textOfPath } from './edit-in-place.js';

export interface RunOptions {
  /** The directory that the run was started in. Default: the current one. */
  readonly directory?: string | Uint8Array;
}

export interface UndoOptions extends RunOptions {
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

function directoryFor({ directory }: RunOptions): BytePath {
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
export async function undo(options: UndoOptions = {}): Promise<UndoResult[]> {
  if (typeof options !== 'object' || options === null)
    throw wrongType('options, such as { directory, run }', options);
  const { run, force = false, dryRun = false, signal } = options;
  const results: UndoResult[] = [];
  const warnings: string[] = [];
  const undoer = new Undo({
    force,
    dryRun,
    signal,
    onWarning: (message) => warnings.push(message),
    onNote: (message) => warnings.push(message),
    onOutcome({ path, status, kept, error }): void {
      assert(status !== 'cleaned', 'an undo cleans nothing');
      results.push({
        path: textOfPath(path),
        status,
        kept: kept && textOfPath(kept),
        error,
        warnings: warnings.splice(0),
      });
    },
  });
  try {
    await undoOneRun(runsToUndo(directoryFor(options), run, force)[0].read(), undoer, dryRun);
  } catch (error) {
    throw toMulchError(error);
  }
  return results;
}

/** The runs that can be undone, newest first, as `restbak --list` shows them. */
export async function listRuns(options: RunOptions = {}): Promise<RunInfo[]> {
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

// Sums up a journal for `restbak --list` and `listRuns`.
import { attempt } from '../base/errors.js';
import type { BytePath } from '../base/paths.js';
import { statsAt } from '../disk/metadata.js';
import type { RecordedRun } from './recorded-run.js';
import { TreeView } from './tree-view.js';

const BLOCK_BYTES = 512;

/** A run that can be undone, as `restbak --list` shows it. */
export interface RunSummary {
  /** It counts up within the directory. */
  readonly id: number;
  readonly directory: BytePath;
  readonly started: string;
  readonly state: 'running' | 'interrupted' | 'finished';
  /** How many files have a backup, or were renamed. */
  readonly files: number;
  /** What the backups take on disk. */
  readonly bytes: number;
  readonly command: string;
}

/** Undefined for a run of which nothing is left to undo. */
export function summaryOf(run: RecordedRun): RunSummary | undefined {
  const { id, header, directory } = run;
  const { changed } = run.state;
  if (!header || !directory || run.steps === 0) return undefined;
  run.relocate(new TreeView());
  // An entry that was edited and renamed is one file.
  const renamed = new Set(run.moves().map(({ path }) => path));
  let [files, bytes] = [renamed.size, 0];
  for (const { path, backup } of run.edits()) {
    if (!renamed.has(path)) files++;
    bytes += BLOCK_BYTES * Number(attempt(() => statsAt(backup))?.blocks ?? 0);
  }
  const state = run.isLive ? 'running' : changed === undefined ? 'interrupted' : 'finished';
  return { id, directory, started: header.started, state, files, bytes, command: header.command };
}

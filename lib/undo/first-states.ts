// One checkout takes back several runs at once. When all runs are undone, a file that is as it was before
// the first of them needs nothing from the later ones either.
import type { BytePath } from '../base/paths.js';
import type { RecordedRun } from '../journal/recorded-run.js';

/** For each run, by step: the file's hash before the first of the edits that lead up to this one without a gap. */
export function firstStatesOf(oldestFirst: readonly RecordedRun[]): Map<RecordedRun, string[]> {
  const series = new Map<BytePath, { first: string; last: string }>();
  const byRun = new Map<RecordedRun, string[]>();
  for (const run of oldestFirst) {
    const firsts: string[] = [];
    for (const { path, step, old, new: written } of run.edits()) {
      const before = series.get(path);
      const first = before?.last === old ? (firsts[step] = before.first) : old;
      series.set(path, { first, last: written });
    }
    byRun.set(run, firsts);
    // After a rename, a path may stand for another file.
    if (run.moves().length > 0) series.clear();
  }
  return byRun;
}

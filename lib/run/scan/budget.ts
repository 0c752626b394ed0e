// The results of other tasks wait behind a slow one. So a task that meets costly files ends early, and the
// rest of its files become new tasks.
import { KIB } from '../../base/limits.js';
import type { Examination } from '../examine/examination.js';

const MILLISECONDS_PER_TASK = 5;
const RESULT_BYTES_PER_TASK = 256 * KIB;
// About what one row of a report takes in memory.
const ROW_BYTES = 200;

/** Roughly the memory that it holds. */
export function sizeOf({ spellings, left, longerWords, existing, diff }: Examination): number {
  let bytes = ROW_BYTES;
  for (const rows of [spellings, left, longerWords, existing])
    bytes += ROW_BYTES * (rows?.length ?? 0);
  return bytes + (diff && 'size' in diff ? diff.size : 0);
}

/** Serves one task. */
export class TaskBudget {
  largeFilesMs = 0;
  resultBytes = 0;

  /** The task is to take no further file. */
  get isSpent(): boolean {
    return this.largeFilesMs >= MILLISECONDS_PER_TASK || this.resultBytes >= RESULT_BYTES_PER_TASK;
  }

  /** The files that have been read when the budget runs out still get a preview, up to a point. */
  get allowsPreview(): boolean {
    return this.resultBytes < 2 * RESULT_BYTES_PER_TASK;
  }
}

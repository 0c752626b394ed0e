// Nothing interrupts a task, not even a signal, and the findings of other tasks wait behind it. So a task that
// meets costly files ends early, and the rest of its files become new tasks.
import { KIB, MIB } from '../../base/limits.js';
import { milliseconds } from '../../base/platform.js';

/** A larger file is left to the main thread, which can give way between its chunks. */
export const LARGEST_FILE_AHEAD = 64 * MIB;
const MILLISECONDS_PER_TASK = 5;
const RESULT_BYTES_PER_TASK = 256 * KIB;

/** Serves one task. */
export class TaskBudget {
  /** The task is to take no further file. */
  isSpent = false;
  private largeFilesMs = 0;
  private resultBytes = 0;

  /** Does the work on a file that is larger than a chunk, unless it is too large. */
  forLargeFile<Result>(size: number, work: () => Result): Result | undefined {
    if (size > LARGEST_FILE_AHEAD) return undefined;
    const start = milliseconds();
    try {
      return work();
    } finally {
      this.largeFilesMs += milliseconds() - start;
      this.isSpent ||= this.largeFilesMs >= MILLISECONDS_PER_TASK;
    }
  }

  /** The files that have been read when the budget runs out still get a preview, up to a point. */
  get allowsPreview(): boolean {
    return this.resultBytes < 2 * RESULT_BYTES_PER_TASK;
  }

  /** For a preview or a new content. */
  addResult(bytes: number): void {
    this.resultBytes += bytes;
    this.isSpent ||= this.resultBytes >= RESULT_BYTES_PER_TASK;
  }
}

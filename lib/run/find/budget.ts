// Nothing interrupts a task, not even a signal. So a task reads large files only for a short while, and leaves
// the others to the main thread, which can give way between their chunks.
import { MIB } from '../../base/limits.js';
import { milliseconds } from '../../base/platform.js';

export const LARGEST_FILE_AHEAD = 64 * MIB;
const MILLISECONDS_PER_TASK = 250;

/** Serves one task. */
export class LargeFileBudget {
  private deadline: number | undefined;

  allows(size: number): boolean {
    this.deadline ??= milliseconds() + MILLISECONDS_PER_TASK;
    return size <= LARGEST_FILE_AHEAD && milliseconds() < this.deadline;
  }
}

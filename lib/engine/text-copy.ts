// The base of the searches that ignore something, such as letter case or the CR of a CRLF. They search a
// copy of the text from which that is gone, with the same fast kernels, at the cost of one more pass.
import type { Workspace } from './kernels/workspace.js';

/** A simplified copy of a stage's window to search in, and the way back to the original. */
export abstract class TextCopy {
  readonly start: number;
  /** After each place at which the copy got shorter: the position in the copy, and in the original. */
  protected readonly shrinks: number;
  protected shrinkCount = 0;
  private origin = 0;

  constructor(
    protected readonly space: Workspace,
    capacity: number,
  ) {
    this.start = space.reserve(capacity);
    this.shrinks = space.reserve(capacity * 4);
  }

  /** Copies the original from `from` to `to`, and returns the end of the copy. */
  fill(from: number, to: number): number {
    this.origin = from;
    return this.copy(from, to);
  }

  toOriginal(position: number): number {
    const { ints } = this.space;
    let shift = this.origin - this.start;
    for (let low = 0, high = this.shrinkCount; low < high;) {
      const middle = (low + high) >> 1;
      const pair = (this.shrinks >> 2) + 2 * middle;
      if (ints[pair]! > position) {
        high = middle;
      } else {
        shift = ints[pair + 1]! - ints[pair]!;
        low = middle + 1;
      }
    }
    return position + shift;
  }

  protected abstract copy(from: number, to: number): number;
}

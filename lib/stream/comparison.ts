// Finds out whether an output differs from the file that it is made from. A count of matches does not prove
// that: a match can be replaced by itself.
import { CHUNK_BYTES } from '../base/limits.js';
import { fill, type ReadAt } from './source.js';

const FIRST_LOOK_BYTES = 1024;

let scratch: Buffer | undefined;

/** Follows an output along the file, for as long as the two are the same. */
export class Comparison {
  /** How much of the file has been read, which the caller counts, and how much of the output agrees with it. */
  read = 0;
  agreed = 0;

  constructor(private readonly readAt: ReadAt) {}

  /** Until something `hasMatched`, no piece can differ. Not to be called again once it has answered false. */
  agreesWith(piece: Buffer, hasMatched: boolean): boolean {
    for (
      let at = 0, size = FIRST_LOOK_BYTES;
      hasMatched && at < piece.length;
      at += size, size = Math.min(4 * size, CHUNK_BYTES)
    ) {
      const part = piece.subarray(at, at + size);
      const room = (scratch ??= Buffer.allocUnsafeSlow(CHUNK_BYTES)).subarray(0, part.length);
      if (!part.equals(fill(this.readAt, room, this.agreed + at))) return false;
    }
    this.agreed += piece.length;
    return true;
  }
}

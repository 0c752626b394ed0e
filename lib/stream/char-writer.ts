import { MulchError, reasonOf } from '../base/errors.js';
import { disk } from '../disk/calls.js';
import { writeSomeSync } from '../disk/descriptor.js';

/** Writes as REXX's Charout does: at the end or over what is there, and it never truncates. */
export class CharWriter {
  /** Why the last write fell short. */
  failure: unknown;
  /** Null writes wherever the descriptor stands. */
  private position: number | null = null;

  constructor(private readonly fd: number) {}

  /** Moves to a 1-based position, from 1 to the size plus 1. */
  seek(start: number): void {
    const stats = disk.fstat(this.fd);
    if (!stats.isFile() && !stats.isBlockDevice()) {
      throw new MulchError('NOTREADY', 'this stream cannot seek, so it takes no position');
    }
    // A block device does not tell its size; a write past its end fails by itself.
    const last = stats.isFile() ? stats.size + 1 : Number.MAX_SAFE_INTEGER;
    if (!Number.isInteger(start) || start < 1 || start > last) {
      throw new MulchError('NOTREADY', `position ${start} is outside 1 to ${last}`);
    }
    this.position = start - 1;
  }

  /** Returns the number of bytes not written. */
  write(bytes: Buffer): number {
    let left = bytes.length;
    try {
      while (left > 0) {
        const written = writeSomeSync(this.fd, bytes.subarray(bytes.length - left), this.position);
        left -= written;
        if (this.position !== null) this.position += written;
      }
    } catch (error) {
      this.failure = new MulchError('NOTREADY', reasonOf(error), { cause: error });
    }
    return left;
  }
}

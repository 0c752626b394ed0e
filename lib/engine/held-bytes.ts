import { CHUNK_BYTES } from '../base/limits.js';
import { EMPTY } from '../base/utf8.js';

/** Bytes that are collected in one buffer, which grows as needed and is used again. */
export class HeldBytes {
  length = 0;
  private buffer = EMPTY;

  /**
   * Beyond a chunk, the buffer grows to `most` at once. Room that is never written to costs no memory, but
   * each outgrown buffer does, until it is collected.
   */
  constructor(private readonly most = 0) {}

  /** Valid until the next `add`. */
  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  add(more: Buffer): void {
    if (this.length + more.length > this.buffer.length) {
      const size = 2 * this.length + more.length;
      const larger = Buffer.allocUnsafeSlow(size > CHUNK_BYTES ? Math.max(size, this.most) : size);
      this.bytes.copy(larger);
      this.buffer = larger;
    }
    this.length += more.copy(this.buffer, this.length);
  }

  /** Removes so many bytes from the front. */
  drop(size: number): void {
    this.buffer.copyWithin(0, size, this.length);
    this.length -= size;
  }

  /** Empties it. What it returns is valid until the next `add`. */
  take(): Buffer {
    const { bytes } = this;
    this.length = 0;
    return bytes;
  }
}

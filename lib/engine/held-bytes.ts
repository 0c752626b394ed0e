import { EMPTY } from '../base/utf8.js';

/** Bytes that are collected in one buffer, which grows as needed and is used again. */
export class HeldBytes {
  length = 0;
  private buffer = EMPTY;

  /** Valid until the next `add`. */
  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  add(more: Buffer): void {
    if (this.length + more.length > this.buffer.length) {
      const larger = Buffer.allocUnsafeSlow(2 * this.length + more.length);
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

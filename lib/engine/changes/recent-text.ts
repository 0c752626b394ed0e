// The recent part of a stream, which is read by offsets in the whole stream, and knows its line numbers.
import { HeldBytes } from '../held-bytes.js';
import { CHUNK_BYTES } from '../../base/limits.js';
import { EMPTY, LF } from '../../base/utf8.js';
import { countByte } from '../kernels/line-ends.js';

export class RecentText {
  /** The last byte of a line. It may be changed until the first of either kind has been counted. */
  terminator = LF;
  private readonly held = new HeldBytes();
  private bytes = this.held.bytes;
  /** The offset of the first byte that is still held. */
  private start = 0;
  /** An offset, and the number of its line. */
  private cursor = 0;
  private line = 1;

  get end(): number {
    return this.start + this.held.length;
  }

  reset(): void {
    this.held.length = 0;
    this.bytes = EMPTY;
    this.start = this.cursor = 0;
    this.line = 1;
    this.terminator = LF;
  }

  add(text: Buffer): void {
    this.held.add(text);
    this.bytes = this.held.bytes;
  }

  /** As much of the range as is held. */
  slice(from: number, to: number): Buffer {
    return this.bytes.subarray(Math.max(0, from - this.start), Math.max(0, to - this.start));
  }

  /** It costs the distance from the offset that was asked for last. */
  lineAt(offset: number): number {
    const from = this.cursor - this.start;
    const to = offset - this.start;
    const { bytes, terminator } = this;
    this.line +=
      from <= to ? countByte(bytes, terminator, from, to) : -countByte(bytes, terminator, to, from);
    this.cursor = offset;
    return this.line;
  }

  /** The start of the line that the offset is in, or the offset itself in a line that is longer than a chunk. */
  startOfLine(offset: number): number {
    const recent = this.slice(offset - CHUNK_BYTES, offset);
    const column = recent.length - recent.lastIndexOf(this.terminator) - 1;
    return column < CHUNK_BYTES ? offset - column : offset;
  }

  /** Nothing before the offset will be asked for again. Most inputs end before it pays to drop anything. */
  dropBefore(offset: number): void {
    const size = offset - this.start;
    if (size < Math.max(2 * CHUNK_BYTES, this.held.length / 2)) return;
    if (this.cursor < offset) this.lineAt(offset);
    this.held.drop(size);
    this.bytes = this.held.bytes;
    this.start = offset;
  }
}

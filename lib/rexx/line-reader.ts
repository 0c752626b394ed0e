import type { FileHandle } from 'node:fs/promises';
import { LIMITS, overLimit } from '../base/limits.js';
import { CR, CTRL_Z, EMPTY, LF } from '../base/utf8.js';

const READ_BYTES = 64 * 1024;

/** A line without its end; undefined for a Ctrl-Z that stands alone after the last line. */
export function finishLine(line: Buffer, ended: boolean): Buffer | undefined {
  if (ended) return line.at(-1) === CR ? line.subarray(0, -1) : line;
  return line.length === 0 || (line.length === 1 && line[0] === CTRL_Z) ? undefined : line;
}

/** The read position of a Stream. split2 cannot serve here: a write may change what was read ahead. */
export class LineReader {
  private ahead = EMPTY;

  /** `position` is that of the first byte not yet read from the file; null if it cannot seek. */
  constructor(
    private readonly handle: FileHandle,
    private position: number | null,
  ) {}

  forgetReadAhead(): void {
    if (this.position === null) return;
    this.position -= this.ahead.length;
    this.ahead = EMPTY;
  }

  async nextChunk(): Promise<Buffer> {
    const chunk = this.ahead.length > 0 ? this.ahead : await this.read();
    this.ahead = EMPTY;
    return chunk;
  }

  async nextLine(): Promise<Buffer | undefined> {
    const parts: Buffer[] = [];
    for (let size = 0; size <= LIMITS.recordBytes;) {
      const chunk = await this.nextChunk();
      const end = chunk.indexOf(LF);
      size += chunk.length;
      parts.push(end < 0 ? chunk : chunk.subarray(0, end));
      if (end >= 0) this.ahead = chunk.subarray(end + 1);
      if (end >= 0 || chunk.length === 0) return finishLine(Buffer.concat(parts), end >= 0);
    }
    throw overLimit('a line', LIMITS.recordBytes);
  }

  /** How many lines are left. A stream that cannot seek can only say 1 or 0. */
  async linesLeft(): Promise<number> {
    if (this.position === null) return Math.sign((this.ahead = await this.nextChunk()).length);
    const lookahead = new LineReader(this.handle, this.position - this.ahead.length);
    let lines = 0;
    while ((await lookahead.nextLine()) !== undefined) lines++;
    return lines;
  }

  private async read(): Promise<Buffer> {
    const { buffer, bytesRead } = await this.handle.read(
      Buffer.allocUnsafe(READ_BYTES),
      0,
      READ_BYTES,
      this.position,
    );
    if (this.position !== null) this.position += bytesRead;
    return buffer.subarray(0, bytesRead);
  }
}

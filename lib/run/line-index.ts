// Gives the line number for an offset in a stream. A search reports its matches in order, and some time
// after it has been given their text. So the text is kept from the last offset that was asked for, up
// to the most that a search can hold back.
import { LIMITS, MIB } from '../base/limits.js';
import { LF } from '../base/utf8.js';

const MOST_KEPT = LIMITS.pendingMatchBytes + MIB;

export class LineIndex {
  /** For each chunk: where it ends in the stream, and where its line ends are, counted from that. */
  private chunks: { end: number; lineEnds: Int32Array }[] = [];
  private size = 0;
  /** The number of the line in which the first of the chunks starts. */
  private line = 1;

  reset(): void {
    this.chunks = [];
    this.size = 0;
    this.line = 1;
  }

  add(text: Buffer): void {
    const lineEnds = [];
    for (let at = text.indexOf(LF); at >= 0; at = text.indexOf(LF, at + 1))
      lineEnds.push(at - text.length);
    this.size += text.length;
    this.chunks.push({ end: this.size, lineEnds: Int32Array.from(lineEnds) });
    this.dropUpTo(this.size - MOST_KEPT);
  }

  /** Offsets must not decrease. */
  lineAt(offset: number): number {
    this.dropUpTo(offset);
    const [first] = this.chunks;
    if (!first) return this.line;
    const passed = first.lineEnds.findIndex((lineEnd) => first.end + lineEnd >= offset);
    const before = passed < 0 ? first.lineEnds.length : passed;
    first.lineEnds = first.lineEnds.subarray(before);
    return (this.line += before);
  }

  private dropUpTo(offset: number): void {
    while ((this.chunks[0]?.end ?? Infinity) <= offset)
      this.line += this.chunks.shift()?.lineEnds.length ?? 0;
  }
}

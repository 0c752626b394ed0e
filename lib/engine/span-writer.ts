// Builds output whose replacements differ from match to match. It collects spans, each the address
// and length of some bytes, and a kernel then copies them together.
import { KIB } from '../base/limits.js';
import { encodeLossless } from '../base/utf8.js';
import { SPAN_BYTES } from './kernels/kernels.js';
import type { Workspace } from './kernels/workspace.js';
import { slices, type Pieces } from './stage.js';

const SPANS_PER_FLUSH = 4096;
// Bytes from elsewhere are copied into the workspace up to this length, and beyond it go out as they are.
const LONGEST_COPIED = 4 * KIB;
const SHORT_TEXT = 64;
const ELSEWHERE = -1;

/** Bytes that a replacement always has. */
export interface Constant {
  readonly bytes: Buffer;
  readonly address: number;
}

export class SpanWriter {
  private readonly spans: number;
  private readonly flushAt: number;
  private readonly scratch: number;
  private readonly scratchEnd: number;
  private readonly out: number;
  private readonly outLimit: number;
  /** The index in `ints` of the next span. */
  private next: number;
  private scratchUsed: number;
  /** The bytes of the spans that have no address, in their order. */
  private elsewhere: Buffer[] = [];

  /** `spansPerMatch` is the most that are added between two looks at `isFull`. */
  constructor(
    private readonly space: Workspace,
    chunkBytes: number,
    spansPerMatch: number,
  ) {
    const spanCount = Math.min(SPANS_PER_FLUSH, chunkBytes);
    this.spans = space.reserve((spanCount + spansPerMatch + 1) * SPAN_BYTES);
    this.next = this.spans >> 2;
    this.flushAt = this.next + 2 * spanCount;
    this.scratchUsed = this.scratch = space.reserve(chunkBytes);
    this.scratchEnd = this.scratch + chunkBytes;
    this.out = space.reserve(2 * chunkBytes);
    this.outLimit = this.out + 2 * chunkBytes;
  }

  get isFull(): boolean {
    return this.next >= this.flushAt || this.elsewhere.length > 0;
  }

  /** For `repeats`. */
  get mark(): number {
    return this.next;
  }

  /** Whether what has been added since `mark` is the very text from `from` to `to`. */
  repeats(mark: number, text: Buffer, from: number, to: number): boolean {
    const { bytes, ints } = this.space;
    let [size, outside] = [0, this.elsewhere.length];
    for (let span = mark; span < this.next; span += 2) size += ints[span + 1]!;
    if (size !== to - from) return false;
    for (let span = this.next - 2; span >= mark; span -= 2) {
      const [address, length] = [ints[span]!, ints[span + 1]!];
      const part =
        address === ELSEWHERE
          ? this.elsewhere[--outside]!
          : bytes.subarray(address, address + length);
      if (part.compare(text, to - length, to) !== 0) return false;
      to -= length;
    }
    return true;
  }

  /** To be called before the workspace is opened. */
  place(bytes: Buffer): Constant {
    return { bytes, address: bytes.length > LONGEST_COPIED ? ELSEWHERE : this.space.place(bytes) };
  }

  /** Drops what was added and not flushed, as after an error. */
  reset(): void {
    this.next = this.spans >> 2;
    this.scratchUsed = this.scratch;
    if (this.elsewhere.length > 0) this.elsewhere = [];
  }

  addConstant({ bytes, address }: Constant): void {
    if (address === ELSEWHERE) this.elsewhere.push(bytes);
    this.addSpan(address, bytes.length);
  }

  /** The bytes must stay as they are until the next flush. */
  addText(bytes: Buffer, from: number, to: number): void {
    if (bytes === this.space.bytes) return this.addSpan(from, to - from);
    if (to - from > Math.min(LONGEST_COPIED, this.scratchEnd - this.scratchUsed)) {
      this.elsewhere.push(bytes.subarray(from, to));
      return this.addSpan(ELSEWHERE, to - from);
    }
    this.addSpan(this.scratchUsed, to - from);
    this.scratchUsed += bytes.copy(this.space.bytes, this.scratchUsed, from, to);
  }

  addString(text: string): void {
    const { bytes } = this.space;
    const start = this.scratchUsed;
    // For a short text in ASCII, a loop costs much less than making a buffer.
    let length = 0;
    if (text.length <= Math.min(SHORT_TEXT, this.scratchEnd - start))
      for (let unit; length < text.length && (unit = text.charCodeAt(length)) < 0x80;)
        bytes[start + length++] = unit;
    if (length === text.length) {
      this.scratchUsed += length;
      return this.addSpan(start, length);
    }
    const encoded = encodeLossless(text);
    this.addText(encoded, 0, encoded.length);
  }

  *flush(): Pieces {
    const { bytes, ints, kernels } = this.space;
    const end = this.next << 2;
    const { elsewhere } = this;
    this.reset();
    for (let span = this.spans; span < end;) {
      // A span that is all there is to write needs no copy.
      const isAlone = span + SPAN_BYTES === end;
      const stop = isAlone ? span : kernels.gather(span, end, this.out, this.outLimit);
      if (stop > span) {
        span = stop;
        yield bytes.subarray(this.out, kernels.outputEnd.value);
        continue;
      }
      const [from, length] = [ints[span >> 2]!, ints[(span >> 2) + 1]!];
      span += SPAN_BYTES;
      yield* slices(from === ELSEWHERE ? elsewhere.shift()! : bytes.subarray(from, from + length));
    }
  }

  private addSpan(address: number, length: number): void {
    const { ints } = this.space;
    ints[this.next++] = address;
    ints[this.next++] = length;
  }
}

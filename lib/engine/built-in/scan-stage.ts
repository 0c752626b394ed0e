// The base of the passes that find their matches with code of their own, and not from a search string.
// It keeps the window, and writes the result.
import { defined } from '../../base/assert.js';
import { EMPTY } from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';
import type { Workspace } from '../kernels/workspace.js';
import { MatchCounts } from '../match-counts.js';
import { SpanWriter, type Constant } from '../span-writer.js';
import type { Pieces, Stage, StageOptions } from '../stage.js';

export abstract class ScanStage implements Stage {
  readonly counts: MatchCounts;
  protected readonly writer: SpanWriter;
  /** The most bytes that a window has. */
  protected readonly capacity: number;
  private readonly inputStart: number;
  /** The bytes that were held back lie from here to the input. One byte before them is kept too. */
  private from: number;
  private written = 0;
  /** What to add to an address in the window to get the offset in the input. */
  private shift = 0;
  private size = 0;

  constructor(
    protected readonly space: Workspace,
    readonly rules: readonly Rule[],
    protected readonly options: StageOptions,
    mostHeld: number,
  ) {
    const before = Math.ceil((mostHeld + 1) / 64) * 64;
    this.capacity = before + options.chunkBytes;
    this.from = this.inputStart = space.reserve(this.capacity) + before;
    this.writer = new SpanWriter(space, options.chunkBytes, 2);
    this.counts = new MatchCounts(rules.length);
  }

  get count(): number {
    return this.counts.total;
  }

  reset(): void {
    this.counts.reset();
    this.size = 0;
    this.skip(EMPTY);
  }

  skip(text: Buffer): void {
    this.size += text.length;
    this.from = this.inputStart;
    this.space.bytes[this.from - 1] = 0;
    this.writer.reset();
  }

  inputBuffer(): Buffer {
    return this.space.bytes.subarray(this.inputStart, this.inputStart + this.options.chunkBytes);
  }

  *process(input: Buffer, last: boolean): Pieces {
    const { space, writer, inputStart } = this;
    const { chunkBytes, countOnly } = this.options;
    let taken = 0;
    do {
      const chunk = input.subarray(taken, (taken += chunkBytes));
      const to = inputStart + chunk.length;
      space.load(chunk, inputStart);
      this.shift = (this.size += chunk.length) - to;
      this.written = this.from;
      this.options.exclusions?.dropBefore(this.from + this.shift);
      const scanning = this.scan(this.from, to, last && taken >= input.length);
      let step;
      while (!(step = scanning.next()).done) yield* writer.flush();
      if (!countOnly) writer.addText(space.bytes, this.written, step.value);
      yield* writer.flush();
      this.from = inputStart - (to - step.value);
      space.bytes.copyWithin(this.from - 1, step.value - 1, to);
    } while (taken < input.length);
  }

  /** Replaces the matches of a window, and returns how far that is decided. It yields whenever `replace` asks. */
  protected abstract scan(from: number, to: number, isEnd: boolean): Generator<void, number>;

  protected isExcluded(start: number, end: number): boolean {
    return this.options.exclusions?.covers(start + this.shift, end + this.shift) === true;
  }

  /** Returns true if the output so far must be written before the next match. */
  protected replace(start: number, end: number, text: Constant | Buffer, ruleIndex = 0): boolean {
    const { writer, counts } = this;
    const { bytes } = this.space;
    const { countOnly, onMatch } = this.options;
    counts.add(ruleIndex);
    if (countOnly) return false;
    writer.addText(bytes, this.written, start);
    this.written = end;
    if (onMatch)
      text = onMatch({
        rule: defined(this.rules[ruleIndex]),
        ruleIndex,
        offset: start + this.shift,
        bytes: bytes.subarray(start, end),
        replacement: 'address' in text ? text.bytes : text,
      });
    if ('address' in text) writer.addConstant(text);
    else writer.addText(text, 0, text.length);
    return writer.isFull;
  }
}

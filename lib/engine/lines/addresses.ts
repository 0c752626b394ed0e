// The ways to choose lines, which sed calls addresses: by a pattern, by number, and between two patterns.
// Each is shown the whole input in order, a part at a time, and answers with the ranges that it chooses.
import { defined } from '../../base/assert.js';
import type { Finding } from '../../base/findings.js';
import { CHUNK_BYTES } from '../../base/limits.js';
import { parseRange, type Range } from '../../options/range.js';
import { EMPTY } from '../../base/utf8.js';
import { plainRule } from '../../rules/rule.js';
import type { Workspace } from '../kernels/workspace.js';
import { RegexStage } from '../regex/regex-stage.js';
import { drain, type Match, type StageOptions } from '../stage.js';

/** Ranges of a text, each as its start and its end, in order. */
export type Ranges = [number, number][];

export interface Address {
  reset(): void;
  rangesIn(text: Buffer): Ranges;
  /** For an input that has ended, and in which something has matched. */
  warning?(): Finding | undefined;
}

/** Finds the lines that a pattern matches in. */
class LinePattern implements Address {
  private readonly stage: RegexStage;
  private offsets: number[] = [];
  private passed = 0;

  constructor(
    space: Workspace,
    pattern: string,
    private readonly terminator: number,
    { chunkBytes, nullData, aliases }: StageOptions,
  ) {
    const onMatch = ({ offset }: Match): Buffer => {
      this.offsets.push(offset - this.passed);
      return EMPTY;
    };
    this.stage = new RegexStage(space, [plainRule(pattern, '')], {
      chunkBytes,
      nullData,
      aliases,
      onMatch,
      countOnly: true,
      choosesLines: true,
    });
  }

  reset(): void {
    this.stage.reset();
    this.passed = 0;
  }

  /** One range for each such line. */
  rangesIn(lines: Buffer): Ranges {
    this.offsets = [];
    drain(this.stage.process(lines, true));
    this.stage.skip(EMPTY);
    this.passed += lines.length;
    const ranges: Ranges = [];
    let end = -1;
    for (const offset of this.offsets) {
      if (offset < end || end === lines.length) continue;
      const start = offset === 0 ? 0 : lines.lastIndexOf(this.terminator, offset - 1) + 1;
      end = lines.indexOf(this.terminator, offset) + 1 || lines.length;
      ranges.push([start, end]);
    }
    return ranges;
  }
}

function outside(pattern: Address): Address {
  return {
    reset: () => pattern.reset(),
    rangesIn(lines): Ranges {
      const edges = [0, ...pattern.rangesIn(lines).flat(), lines.length];
      return edges.flatMap((start, index): Ranges =>
        index % 2 === 0 ? [[start, defined(edges[index + 1])]] : [],
      );
    },
  };
}

/** Unlike the others, it also takes a text that ends in the middle of a line. */
class LineNumbers implements Address {
  private readonly scratch: number;
  /** The number of the line that the next byte belongs to. */
  private line = 1;

  constructor(
    private readonly space: Workspace,
    private readonly range: Range,
    private readonly terminator: number,
  ) {
    this.scratch = space.reserve(CHUNK_BYTES);
  }

  reset(): void {
    this.line = 1;
  }

  rangesIn(text: Buffer): Ranges {
    const { min, max } = this.range;
    const start = this.advance(text, 0, min);
    return [[start, max === Infinity ? text.length : this.advance(text, start, max + 1)]];
  }

  /** Reads on from `at` to the start of the line `wanted`, or to the end of the text. */
  private advance(text: Buffer, at: number, wanted: number): number {
    const { space, scratch, terminator } = this;
    while (at < text.length && this.line < wanted) {
      const part = text.subarray(at, at + CHUNK_BYTES);
      space.load(part, scratch);
      const ends = space.kernels.countByte(scratch, scratch + part.length, terminator);
      if (this.line + ends < wanted) [at, this.line] = [at + part.length, this.line + ends];
      else for (; this.line < wanted; this.line++) at = text.indexOf(terminator, at) + 1;
    }
    return at;
  }
}

/** The lines strictly between one that opens a stretch and the next that closes it. That one may open another. */
class Stretches implements Address {
  private isOpen = false;
  private hasSeenCloser = false;

  constructor(
    private readonly opening: Address | undefined,
    private readonly closing: Address | undefined,
  ) {
    this.isOpen = !opening;
  }

  reset(): void {
    for (const pattern of [this.opening, this.closing]) pattern?.reset();
    this.isOpen = !this.opening;
    this.hasSeenCloser = false;
  }

  warning(): Finding | undefined {
    return this.closing && !this.hasSeenCloser ? { kind: 'stretch-without-end' } : undefined;
  }

  rangesIn(lines: Buffer): Ranges {
    // With only one of the two patterns, its first match settles the rest of the input.
    if (!(this.isOpen ? this.closing : this.opening)) return this.isOpen ? [[0, lines.length]] : [];
    const [openers, closers] = [
      this.opening?.rangesIn(lines) ?? [],
      this.closing?.rangesIn(lines) ?? [],
    ];
    this.hasSeenCloser ||= closers.length > 0;
    const ranges: Ranges = [];
    for (let at = 0, opener = 0, closer = 0; ; this.isOpen = !this.isOpen) {
      while ((openers[opener]?.[0] ?? Infinity) < at) opener++;
      while ((closers[closer]?.[0] ?? Infinity) < at) closer++;
      const next = this.isOpen ? closers[closer] : openers[opener];
      if (this.isOpen) ranges.push([at, next?.[0] ?? lines.length]);
      if (!next) return ranges;
      at = this.isOpen ? next[0] : next[1];
    }
  }
}

export function addressesFor(
  space: Workspace,
  terminator: number,
  options: StageOptions,
): Address[] {
  const [only, except, opening, closing] = [
    options.onlyLines,
    options.skipLines,
    options.after,
    options.before,
  ].map((pattern) =>
    pattern === undefined ? undefined : new LinePattern(space, pattern, terminator, options),
  );
  return [
    options.lines !== undefined &&
      new LineNumbers(space, parseRange(options.lines, 'lines'), terminator),
    (opening ?? closing) && new Stretches(opening, closing),
    only,
    except && outside(except),
  ].filter((address) => typeof address === 'object');
}

/** What both have, with neighbours joined and nothing empty. */
export function intersection(first: Ranges, second: Ranges): Ranges {
  const shared: Ranges = [];
  for (let i = 0, j = 0, a, b; (a = first[i]) && (b = second[j]);) {
    const [start, end] = [Math.max(a[0], b[0]), Math.min(a[1], b[1])];
    const last = shared.at(-1);
    if (start < end && last?.[1] === start) last[1] = end;
    else if (start < end) shared.push([start, end]);
    if (a[1] < b[1]) i++;
    else j++;
  }
  return shared;
}

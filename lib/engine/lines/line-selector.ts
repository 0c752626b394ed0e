// `--only-lines` and `--skip-lines`: sends some lines through the passes, and the others around them.
// As with sed's addresses, a line is judged once, as it came in. A line is held until it is whole.
import { defined } from '../../base/assert.js';
import { HeldBytes } from '../../base/held-bytes.js';
import { CHUNK_BYTES, LIMITS, overLimit } from '../../base/limits.js';
import { EMPTY, LF, NUL } from '../../base/utf8.js';
import { plainRule } from '../../rules/rule.js';
import type { Workspace } from '../kernels/workspace.js';
import { RegexStage } from '../regex/regex-stage.js';
import {
  drain,
  flushAll,
  pushThrough,
  slices,
  type Match,
  type Pieces,
  type Stage,
  type StageOptions,
} from '../stage.js';

/** Ranges of a text, each as its start and its end, in order. */
type Ranges = [number, number][];

/** The lines that a pattern matches in. */
class Address {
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
    });
  }

  reset(): void {
    this.stage.reset();
    this.passed = 0;
  }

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
      const isNextLine = start === end;
      end = lines.indexOf(this.terminator, offset) + 1 || lines.length;
      if (isNextLine) defined(ranges.at(-1))[1] = end;
      else ranges.push([start, end]);
    }
    return ranges;
  }
}

function without(ranges: Ranges, holes: Ranges): Ranges {
  const left: Ranges = [];
  let next = 0;
  for (const range of ranges) {
    let [start] = range;
    for (let hole; (hole = holes[next]) && hole[0] < range[1]; next++) {
      if (hole[0] > start) left.push([start, hole[0]]);
      start = Math.max(start, hole[1]);
      if (hole[1] > range[1]) break;
    }
    if (start < range[1]) left.push([start, range[1]]);
  }
  return left;
}

export class LineSelector implements Stage {
  readonly count = 0;
  private readonly only: Address | undefined;
  private readonly except: Address | undefined;
  private readonly terminator: number;
  private readonly held = new HeldBytes();
  /** Lines come out one by one, and would each cost a write if they were not gathered. */
  private readonly out = new HeldBytes();
  /** Whether the passes are in the middle of a run of chosen lines. */
  private isInside = false;

  constructor(
    space: Workspace,
    private readonly passes: readonly Stage[],
    private readonly options: StageOptions,
  ) {
    this.terminator = options.nullData ? NUL : LF;
    [this.only, this.except] = [options.onlyLines, options.skipLines].map((pattern) =>
      pattern === undefined ? undefined : new Address(space, pattern, this.terminator, options),
    );
  }

  reset(): void {
    for (const part of [this.only, this.except, ...this.passes]) part?.reset();
    this.held.length = this.out.length = 0;
    this.isInside = false;
  }

  *process(input: Buffer, last: boolean): Pieces {
    const { held, out } = this;
    for (const slice of slices(input)) {
      if (held.length + (slice.indexOf(this.terminator) + 1 || slice.length) > LIMITS.recordBytes)
        throw overLimit(
          'a line, which --only-lines and --skip-lines hold whole,',
          LIMITS.recordBytes,
        );
      const whole = slice.lastIndexOf(this.terminator) + 1;
      held.add(slice.subarray(0, whole));
      if (whole > 0) yield* this.route(held.take());
      held.add(slice.subarray(whole));
    }
    if (last && held.length > 0) yield* this.route(held.take());
    if (last && this.isInside) yield* this.gather(flushAll(this.passes));
    yield out.take();
  }

  private *route(lines: Buffer): Pieces {
    const chosen = without(
      this.only?.rangesIn(lines) ?? [[0, lines.length]],
      this.except?.rangesIn(lines) ?? [],
    );
    let done = 0;
    for (const [start, end] of chosen) {
      if (start > done) yield* this.bypass(lines.subarray(done, start));
      this.isInside = true;
      yield* this.gather(pushThrough(this.passes, lines.subarray(start, end)));
      done = end;
    }
    if (done < lines.length) yield* this.bypass(lines.subarray(done));
  }

  private *bypass(lines: Buffer): Pieces {
    if (this.isInside) yield* this.gather(flushAll(this.passes));
    this.isInside = false;
    for (const pass of this.passes) pass.skip?.(lines);
    yield* this.gather(slices(lines));
  }

  private *gather(pieces: Pieces): Pieces {
    for (const piece of pieces) {
      if (!this.options.countOnly) this.out.add(piece);
      if (this.out.length >= CHUNK_BYTES) yield this.out.take();
    }
  }
}

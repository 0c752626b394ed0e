import { defined } from '../../base/assert.js';
import { startsWith, UTF8_BOM } from '../../base/bom.js';
import { MulchError } from '../../base/errors.js';
import { CHUNK_BYTES, KIB, LIMITS, MIB, overLimit } from '../../base/limits.js';
import { decodeLossless, encodeLossless, LF, NUL } from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';
import type { MatchOptions } from '../options.js';
import { slices, type Pieces, type Stage } from '../stage.js';
import { withDeadline } from './deadline.js';
import { RegexReplacer, type Cursor } from './replacer.js';

const DEADLINE_MS = 2000;
const DEADLINE_MS_PER_MIB = 50;
// A longer string is allocated apart from V8's young heap, which costs more than searching it.
const PART_BYTES = 32 * KIB;

/** How far a block of records has come. A step that is stopped leaves the one before intact. */
interface Progress {
  /** The first byte that has not been decoded. */
  readonly next: number;
  /** Set when a part of the text is unfinished. */
  readonly cursor: Cursor | undefined;
  readonly count: number;
  readonly output: Buffer[];
}

/** Gathers whole lines or NUL-ended records for one regular expression, and keeps it to a deadline. */
export class RegexStage implements Stage {
  count = 0;
  private readonly replacer: RegexReplacer;
  private readonly terminator: number;
  private partial: Buffer[] = [];
  private partialBytes = 0;
  private atStart = true;

  constructor(rule: Rule, options: MatchOptions) {
    this.replacer = new RegexReplacer(rule, options);
    this.terminator = options.nullData ? NUL : LF;
  }

  reset(): void {
    this.count = 0;
    this.takePartial();
    this.atStart = true;
  }

  *process(input: Buffer, last: boolean): Pieces {
    for (const slice of slices(input)) {
      const firstEnd = slice.indexOf(this.terminator);
      if (this.partialBytes + (firstEnd < 0 ? slice.length : firstEnd) > LIMITS.recordBytes) {
        throw overLimit(
          'a record for --regex',
          LIMITS.recordBytes,
          'a plain search has no such limit',
        );
      }
      const whole = slice.lastIndexOf(this.terminator) + 1;
      if (whole > 0) yield* this.replaceIn(this.takePartial(slice.subarray(0, whole)));
      this.partial.push(Buffer.from(slice.subarray(whole)));
      this.partialBytes += slice.length - whole;
    }
    if (last) yield* this.replaceIn(this.takePartial());
  }

  private takePartial(...more: Buffer[]): Buffer {
    const records = Buffer.concat([...this.partial, ...more]);
    this.partial = [];
    this.partialBytes = 0;
    return records;
  }

  private *replaceIn(records: Buffer): Pieces {
    // A BOM is no part of the first line: `^` matches after it.
    const first = this.atStart && startsWith(records, UTF8_BOM) ? UTF8_BOM.length : 0;
    this.atStart = false;
    yield records.subarray(0, first);
    const deadline = DEADLINE_MS + (records.length / MIB) * DEADLINE_MS_PER_MIB;
    let progress: Progress = { next: first, cursor: undefined, count: this.count, output: [] };
    while (progress.cursor || progress.next < records.length) {
      progress = this.advanceWithin(deadline, records, progress);
      this.count = progress.count;
      yield* slices(
        progress.output.length === 1 ? defined(progress.output[0]) : Buffer.concat(progress.output),
      );
    }
  }

  private advanceWithin(deadline: number, records: Buffer, progress: Progress): Progress {
    let next: Progress | undefined;
    try {
      next = withDeadline(deadline, () => this.advance(records, progress));
    } catch (error) {
      // The regex engine's own stack, or the longest possible string, ran out.
      if (!(error instanceof RangeError)) throw error;
    }
    if (next) return next;
    const advice = 'avoid nested or overlapping repeats such as (a+)+';
    throw new MulchError(
      'LIMIT',
      `the regular expression backtracks too much on this input; ${advice}`,
    );
  }

  /** Goes on until the records end or enough output is ready. */
  private advance(records: Buffer, { next, cursor, count }: Progress): Progress {
    const output: Buffer[] = [];
    for (let size = 0; size < 2 * CHUNK_BYTES && (cursor || next < records.length);) {
      let part: Buffer | undefined;
      if (!cursor) {
        part = records.subarray(
          next,
          records.indexOf(this.terminator, next + PART_BYTES) + 1 || records.length,
        );
        next += part.length;
      }
      const result = this.replacer.replace(
        cursor ?? { text: decodeLossless(defined(part)), record: 0, within: 0, copied: 0 },
        count,
      );
      output.push(part && result.count === count ? part : encodeLossless(result.output));
      size += defined(output.at(-1)).length;
      ({ cursor, count } = result);
    }
    return { next, cursor, count, output };
  }
}

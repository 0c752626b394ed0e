import { startsWith, UTF8_BOM } from '../base/bom.js';
import { MulchError } from '../base/errors.js';
import { LIMITS, MIB, overLimit } from '../base/limits.js';
import { decodeLossless, encodeLossless, LF, NUL } from '../base/utf8.js';
import type { Rule } from '../rules/rule.js';
import { withDeadline } from './deadline.js';
import { styleOfText, STYLES } from './letter-case.js';
import type { MatchOptions } from './options.js';
import { compilePattern, compileScout, compileTemplate, type Template } from './regex-syntax.js';
import { CHUNK_BYTES, slices, type Pieces, type Stage } from './stage.js';

const DEADLINE_MS = 2000;
const DEADLINE_MS_PER_MIB = 50;

/** How far a batch of records has come. A step that is stopped leaves the last one intact. */
interface Progress {
  readonly record: number;
  /** Where in the record to search next. */
  readonly within: number;
  /** The text up to here has gone into an output. */
  readonly copied: number;
  readonly count: number;
  readonly output: string;
}

/** One regular expression, applied to each line or NUL-ended record. */
export class RegexStage implements Stage {
  count = 0;
  private readonly pattern: RegExp;
  private readonly scout: RegExp | undefined;
  private readonly template: Template;
  private readonly terminator: number;
  private readonly maxCount: number;
  private partial: Buffer[] = [];
  private partialBytes = 0;
  private atStart = true;

  constructor(rule: Rule, options: MatchOptions) {
    this.pattern = compilePattern(decodeLossless(rule.search), options);
    this.scout = compileScout(this.pattern, options);
    const template = compileTemplate(decodeLossless(rule.replacement), this.pattern);
    this.template = options.preserveCase
      ? (match): string => STYLES[styleOfText(match[0])]!(template(match))
      : template;
    this.terminator = options.nullData ? NUL : LF;
    this.maxCount = options.maxCount ?? Infinity;
  }

  reset(): void {
    this.count = 0;
    this.takePartial();
    this.atStart = true;
  }

  *run(input: Buffer, last: boolean): Pieces {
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
    const first = this.atStart && startsWith(records, UTF8_BOM) ? 1 : 0;
    this.atStart = false;
    const text = decodeLossless(records);
    const deadline = DEADLINE_MS + (records.length / MIB) * DEADLINE_MS_PER_MIB;
    let progress: Progress = { record: first, within: 0, copied: 0, count: this.count, output: '' };
    while (progress.record < text.length) {
      progress = this.stepWithin(deadline, text, progress);
      this.count = progress.count;
      yield* slices(encodeLossless(progress.output));
    }
    yield* slices(progress.copied === 0 ? records : encodeLossless(text.slice(progress.copied)));
  }

  private stepWithin(deadline: number, text: string, progress: Progress): Progress {
    let next: Progress | undefined;
    try {
      next = withDeadline(deadline, () => this.step(text, progress));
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

  /** Goes on until the text ends or a piece of output is ready. */
  private step(text: string, { record, within, copied, count }: Progress): Progress {
    const { pattern, scout } = this;
    const terminator = String.fromCharCode(this.terminator);
    let output = '';
    for (; record < text.length && count < this.maxCount; within = 0) {
      // The first record may follow a BOM, after which the scout's `^` would not match.
      if (scout && within === 0 && record > 1) {
        scout.lastIndex = record;
        if (!scout.test(text)) break;
        record = text.lastIndexOf(terminator, scout.lastIndex - 1) + 1;
        if (record === text.length) break;
      }
      const found = text.indexOf(terminator, record);
      const end = found < 0 ? text.length : found;
      const hasCr = found > record && this.terminator === LF && text[found - 1] === '\r';
      const line = text.slice(record, hasCr ? end - 1 : end);
      pattern.lastIndex = within;
      for (let match; count < this.maxCount && (match = pattern.exec(line));) {
        output += text.slice(copied, record + match.index) + this.template(match);
        copied = record + pattern.lastIndex;
        count++;
        if (match[0] === '')
          pattern.lastIndex += (line.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1;
        if (output.length >= CHUNK_BYTES)
          return { record, within: pattern.lastIndex, copied, count, output };
      }
      record = end + 1;
    }
    return { record: text.length, within: 0, copied, count, output };
  }
}

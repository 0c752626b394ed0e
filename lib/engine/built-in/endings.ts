// The passes that add to the end of an input: a missing line end, or the line for a rule that had no match.
import { defined } from '../../base/assert.js';
import { UTF8_BOM } from '../../base/bom.js';
import { usageError } from '../../base/errors.js';
import { CR, CTRL_Z, EMPTY, LF } from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';
import { LINE_ENDS } from '../eol/convert.js';
import { countCrlfs, countLineEnds } from '../kernels/line-ends.js';
import { MatchCounts } from '../match-counts.js';
import { usesRegex } from '../../options/options.js';
import { parsePattern } from '../regex/syntax/parse.js';
import { parseTemplate } from '../regex/syntax/template.js';
import type { InputFacts, Pieces, Stage, StageOptions } from '../stage.js';
import { usualLineEnd } from './line-ends.js';

/** Lets the input pass, and notes which line ends it has and how it ends. */
abstract class EndingStage implements Stage {
  abstract readonly count: number;
  private size = 0;
  private lineEnds = { lf: 0, crlf: 0, cr: 0 };
  /** The last three bytes, one latin1 character for each. */
  protected tail = '';

  constructor(protected readonly options: StageOptions) {}

  reset(): void {
    this.size = 0;
    this.lineEnds = { lf: 0, crlf: 0, cr: 0 };
    this.tail = '';
  }

  *process(input: Buffer, last: boolean): Pieces {
    const { lineEnds } = this;
    const crlfs = countCrlfs(input) + Number(input[0] === LF && this.tail.endsWith('\r'));
    lineEnds.crlf += crlfs;
    lineEnds.lf += countLineEnds(input) - crlfs;
    lineEnds.cr ||= Number(input.includes(CR));
    this.size += input.length;
    this.tail = (this.tail + input.toString('latin1', Math.max(0, input.length - 3))).slice(-3);
    if (!this.options.countOnly) yield input;
    if (last) yield* this.additions();
  }

  protected abstract additions(): Pieces;

  protected get lineEnd(): string {
    return LINE_ENDS[usualLineEnd(this.lineEnds)];
  }

  /** A BOM alone is no text. */
  protected get isEmpty(): boolean {
    return this.size === 0 || (this.size === 3 && this.tail === UTF8_BOM.toString('latin1'));
  }

  protected added(rule: Rule, ruleIndex: number, text: string): Buffer {
    const replacement = Buffer.from(text, 'latin1');
    const match = { rule, ruleIndex, offset: this.size, bytes: EMPTY, replacement };
    return this.options.onMatch?.(match) ?? replacement;
  }
}

export class FinalNewlineStage extends EndingStage {
  readonly counts = new MatchCounts(1);

  constructor(
    readonly rules: readonly Rule[],
    options: StageOptions,
    private readonly facts: InputFacts,
  ) {
    super(options);
  }

  get count(): number {
    return this.counts.total;
  }

  override reset(): void {
    super.reset();
    this.counts.reset();
  }

  protected *additions(): Pieces {
    const { lineEnd, facts, counts } = this;
    // As for `lines`, a Ctrl-Z alone after the last line end is no line.
    const tail =
      this.tail.charCodeAt(this.tail.length - 1) === CTRL_Z ? this.tail.slice(0, -1) : this.tail;
    const isEnded = this.isEmpty || tail === '' || tail.endsWith(lineEnd.slice(-1));
    if (isEnded || facts.keepsEnd) return;
    // An LF would keep the conversion that follows from taking the CRs of the other lines for line ends.
    const takesTarget = lineEnd !== '\r' && (facts.lineEnd === 'lf' || facts.lineEnd === 'crlf');
    counts.add(0);
    const whole = takesTarget ? LINE_ENDS[facts.lineEnd as 'lf' | 'crlf'] : lineEnd;
    // A last CR is the first half of a line end.
    yield this.added(defined(this.rules[0]), 0, tail.endsWith('\r') ? '\n' : whole);
  }
}

/** The replacement of a rule as plain text, one latin1 character for each byte. */
function textToAppend(rule: Rule, options: StageOptions): string {
  const isPattern = usesRegex(options) || rule.regExp;
  const parts = isPattern
    ? parseTemplate(rule, parsePattern(rule, options)).parts
    : [rule.replacement];
  if (rule.replace || !parts.every((part) => Buffer.isBuffer(part)))
    throw usageError({ kind: 'append-with-group' });
  return Buffer.concat(parts).toString('latin1');
}

/** Follows the `pass` of some rules. What it adds counts as a replacement, but as no match of a rule. */
export class AppendStage extends EndingStage {
  count = 0;
  private readonly texts: readonly string[];

  constructor(
    private readonly pass: Stage,
    options: StageOptions,
  ) {
    super(options);
    this.texts = defined(pass.rules).map((rule) => textToAppend(rule, options));
  }

  override reset(): void {
    super.reset();
    this.count = 0;
  }

  protected *additions(): Pieces {
    const { rules = [], counts } = this.pass;
    const end = this.options.nullData ? '\0' : this.lineEnd;
    let isEnded = this.isEmpty || this.tail.endsWith(end.slice(-1));
    for (const [index, text] of this.texts.entries()) {
      if (counts?.of(index) || text === '') continue;
      const lines = end === '\0' ? text : text.replace(/\r?\n$/, '').replace(/\r?\n/g, end);
      this.count++;
      const added = this.added(defined(rules[index]), index, (isEnded ? '' : end) + lines + end);
      isEnded ||= added.length > 0;
      yield added;
    }
  }
}

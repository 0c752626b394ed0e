// Watches for an input that is not in the encoding that the rules expect.
import { isAscii, isUtf8 } from 'node:buffer';
import { guessUtf16, wideEncodingOf } from '../../base/bom.js';
import { MulchError } from '../../base/errors.js';
import type { Finding } from '../../base/findings.js';
import { Utf8Census } from '../encodings/utf8-census.js';
import { EMPTY, NUL } from '../../base/utf8.js';
import { isTextRule, type Rule } from '../../rules/rule.js';
import type { EngineOptions } from '../passes.js';
import type { Pattern } from '../regex/syntax/parse.js';
import type { Stage } from '../stage.js';
import type { CodePageWatch } from './code-page-watch.js';
import { CompressedInput, compressionOf } from './compression.js';
import { OtherFormGuard } from './other-form.js';

const HEAD_BYTES = 256;

/** Whether the first bytes of an input give cause for a warning. */
export function hasTellingStart(input: Buffer): boolean {
  return (guessUtf16(input.subarray(0, HEAD_BYTES)) ?? compressionOf(input)) !== undefined;
}

/** Whether it has a class or an escape for U+0080 to U+00FF, which people write for the bytes 80 to FF. */
function seeksHighBytes({ atoms }: Pattern): boolean {
  return atoms.some(({ test }) => !test.test('\udcff') && /\\x[89a-f]/i.test(test.source));
}

const writesUtf8 = (rule: Rule): boolean => !isAscii(rule.replacement) && isTextRule(rule);

function hasWrittenUtf8({ rules, counts, count, hasWrittenNonAscii }: Stage): boolean {
  return (
    count > 0 &&
    (hasWrittenNonAscii ??
      rules?.some((rule, at) => counts?.of(at) !== 0 && writesUtf8(rule)) ??
      true)
  );
}

/** Watches an input for signs that the rules were written for other bytes than it holds. */
export class MismatchDetector {
  /** Whether an input without a match can get a warning or an error for more than its first bytes. */
  readonly watchesWholeInput: boolean;
  private readonly mayWriteUtf8: boolean;
  private readonly expectsCodePage: boolean;
  private readonly seeksHighBytes: boolean;
  private readonly head = Buffer.alloc(HEAD_BYTES);
  private headSize = 0;
  private readonly census = new Utf8Census();
  private hasStray = false;
  private readonly otherForm: OtherFormGuard | undefined;
  /** The first rule that names bytes, or -1. */
  private readonly byteRule: number;
  private readonly convertsLineEnds: boolean;
  private readonly takesCompressed: boolean;
  /** A string or a name has no other encoding to give, and control files keep the results of RxMulch. */
  private readonly onlyWarns: boolean;
  private readonly takesBinary: boolean;
  /** The caller has asked for such input, which has no encoding. */
  private isBinary = false;

  /** `codePages` is given if a rule searches for text outside ASCII. */
  constructor(
    rules: readonly Rule[],
    patterns: readonly Pattern[],
    options: EngineOptions,
    private readonly codePages: CodePageWatch | undefined,
  ) {
    this.otherForm = OtherFormGuard.for(patterns);
    this.seeksHighBytes = patterns.some(seeksHighBytes);
    this.mayWriteUtf8 = !options.countOnly && (options.env !== undefined || rules.some(writesUtf8));
    this.expectsCodePage = rules.some((rule) => !rule.rawAt && !isUtf8(rule.search));
    this.watchesWholeInput = codePages !== undefined || this.expectsCodePage || this.seeksHighBytes;
    this.byteRule = rules.findIndex((rule) => !isTextRule(rule));
    this.convertsLineEnds = Boolean(options.eol ?? options.finalNewline);
    this.takesCompressed = Boolean(this.byteRule >= 0 || options.binary || options.isUtf8);
    this.onlyWarns =
      options.isUtf8 === true ||
      (rules.length > 0 && rules.every((rule) => rule.isFromControlFile));
    this.takesBinary = options.binary === true;
  }

  reset(): void {
    this.otherForm?.reset();
    this.codePages?.reset();
    this.census.reset();
    this.headSize = 0;
    this.hasStray = this.isBinary = false;
  }

  /** Throws if the rules cannot give the result that they are meant to. */
  watch(chunk: Buffer): void {
    if (chunk.length === 0) return;
    this.otherForm?.watch(chunk);
    this.isBinary ||= this.takesBinary && chunk.includes(NUL);
    if (this.headSize < HEAD_BYTES) {
      this.headSize += chunk.copy(this.head, this.headSize);
      const format = !this.takesCompressed && compressionOf(this.head.subarray(0, this.headSize));
      if (format) throw new CompressedInput(format);
    }
    if (this.watchesWholeInput || this.mayWriteUtf8) this.note(chunk, this.census.add(chunk));
  }

  /** Like `watch`, at the end of a whole input. */
  end(passes: readonly Stage[]): void {
    if (this.census.end()) this.note(EMPTY, true);
    if (this.onlyWarns || this.isBinary) return;
    const aboutStart = this.convertsLineEnds ? this.findingAboutStart(1) : undefined;
    const finding =
      aboutStart ?? (this.census.isCodePage ? this.findingAboutCodePage(passes) : undefined);
    if (finding) throw new MulchError('ENCODING', finding);
  }

  warnings(count: number, passes: readonly Stage[]): Finding[] {
    const finding =
      this.findingAboutStart(count) ??
      (this.hasStray ? this.findingAboutCodePage(passes) : undefined);
    if (finding) return [finding];
    const isUtf8Text = !this.hasStray && this.census.characters > 0;
    return this.expectsCodePage && isUtf8Text ? [{ kind: 'rule-in-code-page' }] : [];
  }

  private note(chunk: Buffer, hasStray: boolean): void {
    this.hasStray ||= hasStray;
    this.codePages?.add(chunk, hasStray);
  }

  private findingAboutCodePage(passes: readonly Stage[]): Finding | undefined {
    if (this.seeksHighBytes) return { kind: 'high-bytes-in-pattern' };
    const mixes = this.mayWriteUtf8 && this.census.isCodePage && passes.some(hasWrittenUtf8);
    return mixes || this.codePages?.hasFound ? { kind: 'input-not-utf8' } : undefined;
  }

  private findingAboutStart(count: number): Finding | undefined {
    const head = this.head.subarray(0, this.headSize);
    if (count > 0 && !this.convertsLineEnds) return undefined;
    // A BOM that was honoured has been converted by now.
    const marked = wideEncodingOf(head);
    if (marked) return { kind: 'bytes-in-wide-text', encoding: marked, rule: this.byteRule };
    const guess = guessUtf16(head);
    return guess && { kind: 'wide-text-without-bom', guess, hasNoMatch: count === 0 };
  }
}

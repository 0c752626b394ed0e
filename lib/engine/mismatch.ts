// Warnings for input that is not in the encoding, or has not the line ends, that the rules expect.
import { isAscii, isUtf8 } from 'node:buffer';
import { guessUtf16, startsWith, UTF8_BOM, wideEncodingOf } from '../base/bom.js';
import { CR, EMPTY, endOfWholeCharacters, LF } from '../base/utf8.js';
import { worded } from '../base/vocabulary.js';
import { isTextRule, type Rule } from '../rules/rule.js';
import { compressedWarning, compressionOf } from './compression.js';
import { LineEndWatcher } from './line-end-watcher.js';
import { usesRegex } from './options.js';
import { OtherFormWatcher } from './other-form.js';
import type { EngineOptions } from './passes.js';
import { traitsOf, type PatternTraits } from './regex/pitfalls.js';
import type { Pattern } from './regex/syntax/parse.js';

const HEAD_BYTES = 256;

/** Whether the first bytes of an input give cause for a warning. */
export function hasTellingStart(input: Buffer): boolean {
  return (guessUtf16(input.subarray(0, HEAD_BYTES)) ?? compressionOf(input)) !== undefined;
}

/** A rule that writes a CR before each line end, whether one is there already or not. */
function addsCr({ search, replacement }: Rule, options: EngineOptions): boolean {
  const [old, becomes] = [search.toString('latin1'), replacement.toString('latin1')];
  if (usesRegex(options) && old === '$') return becomes === '\r';
  const isLf = old === '\n' || (options.multiline === true && old === '\\n');
  return isLf && becomes === '\r\n' && !options.anyEol;
}

/** Watches an input for signs that the rules were written for other bytes than it holds. */
export class MismatchDetector {
  private readonly expectsUtf8: boolean;
  private readonly expectsCodePage: boolean;
  private readonly lineEnds: LineEndWatcher | undefined;
  private readonly head = Buffer.alloc(HEAD_BYTES);
  private headSize = 0;
  private cutCharacter = EMPTY;
  private notUtf8 = false;
  private notAscii = false;
  private endedInCr = false;
  private sawCrlf = false;
  private readonly otherForm: OtherFormWatcher | undefined;
  private readonly traits: Partial<PatternTraits>;
  private readonly hasPatternTraits: boolean;
  /** The first rule that names bytes, or -1. */
  private readonly byteRule: number;
  private readonly doublesCrs: boolean;
  private readonly onlyCounts: boolean;
  private readonly convertsLineEnds: boolean;

  constructor(rules: readonly Rule[], patterns: readonly Pattern[], options: EngineOptions) {
    const { nullData, multiline } = options;
    this.otherForm = OtherFormWatcher.for(rules, patterns.length > 0);
    const traits = patterns.length > 0 ? traitsOf(patterns) : {};
    this.traits =
      nullData || multiline ? { ...traits, seeksLf: false, seeksFinalCr: false } : traits;
    this.hasPatternTraits = Object.values(this.traits).includes(true);
    this.expectsUtf8 = rules.some(
      (rule) => !(isAscii(rule.search) && isAscii(rule.replacement)) && isTextRule(rule),
    );
    this.expectsCodePage = rules.some((rule) => !rule.rawAt && !isUtf8(rule.search));
    this.lineEnds = LineEndWatcher.for(rules, options);
    this.byteRule = rules.findIndex((rule) => !isTextRule(rule));
    this.onlyCounts = options.countOnly === true;
    this.convertsLineEnds = Boolean(options.eol ?? options.finalNewline);
    this.doublesCrs =
      !options.countOnly &&
      !options.eol &&
      rules.some((rule) => addsCr(rule, options)) &&
      !rules.some(({ search }) => search.includes(CR));
  }

  /** Whether it has anything to say about an input that is known to be UTF-16 or UTF-32. */
  get watchesWideText(): boolean {
    return this.lineEnds !== undefined || this.otherForm !== undefined || this.doublesCrs;
  }

  /** Whether an input without a match can get a warning for more than its first bytes. */
  get watchesWholeInput(): boolean {
    const { lineEnds, otherForm, expectsUtf8, expectsCodePage, hasPatternTraits } = this;
    return Boolean(lineEnds ?? otherForm) || expectsUtf8 || expectsCodePage || hasPatternTraits;
  }

  reset(): void {
    this.otherForm?.reset();
    this.lineEnds?.reset();
    this.headSize = 0;
    this.cutCharacter = EMPTY;
    this.notUtf8 = this.notAscii = this.endedInCr = this.sawCrlf = false;
  }

  watch(chunk: Buffer): void {
    this.otherForm?.watch(chunk);
    this.lineEnds?.watch(chunk);
    if (this.headSize < HEAD_BYTES) this.headSize += chunk.copy(this.head, this.headSize);
    if ((this.expectsUtf8 || this.expectsCodePage || this.traits.seeksHighBytes) && !this.notUtf8) {
      this.notAscii ||= !isAscii(chunk);
      // Only the rest of a cut character is joined to its start, so that no chunk is copied.
      let joint = 0;
      while (joint < 3 && ((chunk[joint] ?? 0) & 0xc0) === 0x80) joint++;
      this.checkUtf8(chunk.subarray(0, joint));
      this.checkUtf8(chunk.subarray(joint));
    }
    if ((this.traits.seeksFinalCr || this.doublesCrs) && !this.sawCrlf && chunk.length > 0) {
      this.sawCrlf = (this.endedInCr && chunk[0] === LF) || chunk.includes('\r\n');
      this.endedInCr = chunk.at(-1) === CR;
    }
  }

  private checkUtf8(part: Buffer): void {
    const bytes = this.cutCharacter.length > 0 ? Buffer.concat([this.cutCharacter, part]) : part;
    const whole = endOfWholeCharacters(bytes, 0, bytes.length);
    this.notUtf8 ||= !isUtf8(bytes.subarray(0, whole));
    this.cutCharacter = Buffer.from(bytes.subarray(whole));
  }

  warnings(count: number, hasMatched: (rule: Rule) => boolean): string[] {
    const aboutStart = this.warningAboutStart(count);
    if (aboutStart) return [aboutStart];
    const warnings = this.otherForm?.warning ? [this.otherForm.warning] : [];
    if (this.doublesCrs && this.sawCrlf && count > 0)
      warnings.push(
        worded`this input has CRLF line ends, so their CRs are now doubled; use --eol crlf, or add --encoding bytes if that is meant`,
      );
    const wasUtf8 = !this.notUtf8 && this.cutCharacter.length === 0;
    if (this.expectsCodePage && this.notAscii && wasUtf8) {
      warnings.push(
        'a rule holds text in a code page, but this input is UTF-8; save the control file as UTF-8',
      );
    }
    if (this.expectsUtf8 && !wasUtf8) {
      warnings.push(
        worded`a rule holds non-ASCII text, but this input is not UTF-8; name its encoding, as in --encoding windows-1252`,
      );
    }
    if (this.lineEnds) warnings.push(...this.lineEnds.warnings(hasMatched));
    if (this.hasPatternTraits) warnings.push(...this.patternWarnings(count, wasUtf8));
    return warnings;
  }

  private warningAboutStart(count: number): string | undefined {
    const head = this.head.subarray(0, this.headSize);
    // Whoever replaces something in compressed bytes is told that the file is binary.
    const format = this.byteRule < 0 && (count === 0 || this.onlyCounts) && compressionOf(head);
    if (format) return compressedWarning(format);
    if (count > 0 && !this.convertsLineEnds) return undefined;
    // A BOM that was honoured has been converted by now.
    const marked = wideEncodingOf(head);
    if (marked)
      return worded`this input is ${marked}, but rule ${this.byteRule + 1} names bytes, which makes all rules match bytes; run that rule in a call of its own, or add --encoding bytes if that is meant`;
    const guess = guessUtf16(head);
    return (
      guess &&
      worded`${count > 0 ? '' : 'nothing matched, and '}this looks like UTF-16 without a BOM; try --encoding ${guess}`
    );
  }

  private patternWarnings(count: number, wasUtf8: boolean): string[] {
    const { seeksLf, seeksFinalCr, seeksBom, seeksHighBytes } = this.traits;
    const byLine = worded`--regex sees each line without its line end (LF or CRLF)`;
    const hasBom = (): boolean => startsWith(this.head.subarray(0, this.headSize), UTF8_BOM);
    return [
      count === 0 &&
        seeksLf &&
        worded`nothing matched a search that holds an LF: ${byLine}; use $, -U or a plain search`,
      count === 0 &&
        seeksFinalCr &&
        this.sawCrlf &&
        worded`nothing matched a search for a CR: ${byLine}; to turn CRLF into LF, use --eol lf`,
      count === 0 &&
        seeksBom &&
        hasBom() &&
        worded`nothing matched a search for U+FEFF: a regular expression starts after the BOM; to remove it, use --strip-bom`,
      seeksHighBytes &&
        !wasUtf8 &&
        worded`\\x80 to \\xFF in a pattern are characters, and this input is not UTF-8; add --encoding latin1 to match its bytes`,
    ].filter((warning) => typeof warning === 'string');
  }
}

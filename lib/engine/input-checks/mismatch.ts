// Watches for an input that is not in the encoding that the rules expect.
import { isAscii, isUtf8 } from 'node:buffer';
import { guessUtf16, wideEncodingOf } from '../../base/bom.js';
import type { Finding } from '../../base/findings.js';
import { EMPTY, endOfWholeCharacters } from '../../base/utf8.js';
import { isTextRule, type Rule } from '../../rules/rule.js';
import { CompressedInput, compressionOf } from './compression.js';
import { OtherFormGuard } from './other-form.js';
import type { EngineOptions } from '../passes.js';
import type { Pattern } from '../regex/syntax/parse.js';

const HEAD_BYTES = 256;

/** Whether the first bytes of an input give cause for a warning. */
export function hasTellingStart(input: Buffer): boolean {
  return (guessUtf16(input.subarray(0, HEAD_BYTES)) ?? compressionOf(input)) !== undefined;
}

/** Whether it has a class or an escape for U+0080 to U+00FF, which people write for the bytes 80 to FF. */
function seeksHighBytes({ atoms }: Pattern): boolean {
  return atoms.some(({ test }) => !test.test('\udcff') && /\\x[89a-f]/i.test(test.source));
}

/** Watches an input for signs that the rules were written for other bytes than it holds. */
export class MismatchDetector {
  private readonly expectsUtf8: boolean;
  private readonly expectsCodePage: boolean;
  private readonly seeksHighBytes: boolean;
  private readonly head = Buffer.alloc(HEAD_BYTES);
  private headSize = 0;
  private cutCharacter = EMPTY;
  private notUtf8 = false;
  private notAscii = false;
  private readonly otherForm: OtherFormGuard | undefined;
  /** The first rule that names bytes, or -1. */
  private readonly byteRule: number;
  private readonly convertsLineEnds: boolean;
  private readonly takesCompressed: boolean;

  constructor(rules: readonly Rule[], patterns: readonly Pattern[], options: EngineOptions) {
    this.otherForm = OtherFormGuard.for(patterns);
    this.seeksHighBytes = patterns.some(seeksHighBytes);
    this.expectsUtf8 = rules.some(
      (rule) => !(isAscii(rule.search) && isAscii(rule.replacement)) && isTextRule(rule),
    );
    this.expectsCodePage = rules.some((rule) => !rule.rawAt && !isUtf8(rule.search));
    this.byteRule = rules.findIndex((rule) => !isTextRule(rule));
    this.convertsLineEnds = Boolean(options.eol ?? options.finalNewline);
    this.takesCompressed = Boolean(this.byteRule >= 0 || options.binary || options.isUtf8);
  }

  /** Whether an input without a match can get a warning or an error for more than its first bytes. */
  get watchesWholeInput(): boolean {
    return this.expectsUtf8 || this.expectsCodePage || this.seeksHighBytes;
  }

  reset(): void {
    this.otherForm?.reset();
    this.headSize = 0;
    this.cutCharacter = EMPTY;
    this.notUtf8 = this.notAscii = false;
  }

  /** Throws if the rules cannot give the result that they are meant to. */
  watch(chunk: Buffer): void {
    if (chunk.length === 0) return;
    this.otherForm?.watch(chunk);
    if (this.headSize < HEAD_BYTES) {
      this.headSize += chunk.copy(this.head, this.headSize);
      const format = !this.takesCompressed && compressionOf(this.head.subarray(0, this.headSize));
      if (format) throw new CompressedInput(format);
    }
    if (this.watchesWholeInput && !this.notUtf8) {
      this.notAscii ||= !isAscii(chunk);
      // Only the rest of a cut character is joined to its start, so that no chunk is copied.
      let joint = 0;
      while (joint < 3 && ((chunk[joint] ?? 0) & 0xc0) === 0x80) joint++;
      this.checkUtf8(chunk.subarray(0, joint));
      this.checkUtf8(chunk.subarray(joint));
    }
  }

  private checkUtf8(part: Buffer): void {
    const bytes = this.cutCharacter.length > 0 ? Buffer.concat([this.cutCharacter, part]) : part;
    const whole = endOfWholeCharacters(bytes, 0, bytes.length);
    this.notUtf8 ||= !isUtf8(bytes.subarray(0, whole));
    this.cutCharacter = Buffer.from(bytes.subarray(whole));
  }

  warnings(count: number): Finding[] {
    const aboutStart = this.warningAboutStart(count);
    if (aboutStart) return [aboutStart];
    const warnings: Finding[] = [];
    const wasUtf8 = !this.notUtf8 && this.cutCharacter.length === 0;
    if (this.expectsCodePage && this.notAscii && wasUtf8) {
      warnings.push({ kind: 'rule-in-code-page' });
    }
    if (this.expectsUtf8 && !wasUtf8) {
      warnings.push({ kind: 'input-not-utf8' });
    }
    if (this.seeksHighBytes && !wasUtf8) {
      warnings.push({ kind: 'high-bytes-in-pattern' });
    }
    return warnings;
  }

  private warningAboutStart(count: number): Finding | undefined {
    const head = this.head.subarray(0, this.headSize);
    if (count > 0 && !this.convertsLineEnds) return undefined;
    // A BOM that was honoured has been converted by now.
    const marked = wideEncodingOf(head);
    if (marked) return { kind: 'bytes-in-wide-text', encoding: marked, rule: this.byteRule };
    const guess = guessUtf16(head);
    return guess && { kind: 'wide-text-without-bom', guess, hasNoMatch: count === 0 };
  }
}

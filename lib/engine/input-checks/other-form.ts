// Stops an input that has a word of a pattern in Unicode's other normal form. It looks the same, and a pattern,
// whose classes and counts go by single characters, cannot match it as a plain string does.
import { MulchError } from '../../base/errors.js';
import { MIB } from '../../base/limits.js';
import { EMPTY, isAsciiText, otherForms } from '../../base/utf8.js';
import type { Pattern } from '../regex/syntax/parse.js';

const MOST_WATCHED = 16;
// Each watched text costs a search of its own, which a long stream should not pay for.
const WATCHED_BYTES = 4 * MIB;

interface NormalForm {
  readonly typed: string;
  readonly bytes: Buffer;
}

function wordsOf({ typed }: Pattern): string[] {
  if (isAsciiText(typed)) return [];
  return typed.replace(/\\.|\[[^\]]*\]/g, ' ').match(/[\p{L}\p{M}]+/gu) ?? [];
}

export class OtherFormGuard {
  private seen = 0;
  /** The end of the chunk before, in which a text may have begun. */
  private tail = EMPTY;
  private readonly longest: number;

  private constructor(private readonly forms: readonly NormalForm[]) {
    this.longest = Math.max(...forms.map(({ bytes }) => bytes.length));
  }

  /** Undefined if no word has another form that the patterns lack. */
  static for(patterns: readonly Pattern[]): OtherFormGuard | undefined {
    const words = new Set(patterns.flatMap(wordsOf));
    const forms = [...words].flatMap((typed) =>
      otherForms(typed).flatMap((form) =>
        words.has(form) ? [] : { typed, bytes: Buffer.from(form) },
      ),
    );
    return forms.length > 0 ? new OtherFormGuard(forms.slice(0, MOST_WATCHED)) : undefined;
  }

  reset(): void {
    this.seen = 0;
    this.tail = EMPTY;
  }

  watch(chunk: Buffer): void {
    if (this.seen > WATCHED_BYTES) return;
    this.seen += chunk.length;
    const joint = Buffer.concat([this.tail, chunk.subarray(0, this.longest)]);
    const found = this.forms.find(({ bytes }) => joint.includes(bytes) || chunk.includes(bytes));
    this.tail = Buffer.from((chunk.length > this.longest ? chunk : joint).subarray(-this.longest));
    if (found)
      throw new MulchError('ENCODING', {
        kind: 'other-normal-form',
        typed: found.typed,
        found: found.bytes.toString(),
      });
  }
}

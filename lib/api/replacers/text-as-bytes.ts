// Brings a string through the engine without loss. UTF-8 has no form for half of a surrogate pair, so each
// such half goes as a private character that the string does not have, and comes back as itself.
import { defined } from '../../base/assert.js';
import { MulchError } from '../../base/errors.js';
import { decodeLossless, encodeLossless, isScalar } from '../../base/utf8.js';

const FIRST_SURROGATE = 0xd800;
const SURROGATES = 0x800;
const FIRST_PRIVATE = 0xf0000;
const LONE = /\p{Cs}/gu;

/** @internal */
export class TextAsBytes {
  readonly bytes: Buffer;
  /** The character that stands for the first surrogate, if any has to be hidden. */
  private readonly base: number | undefined;

  constructor(text: string) {
    this.bytes = encodeLossless(text);
    // Those that stand for bytes, as in a name that is not UTF-8, can go as those bytes.
    if (text.search(LONE) < 0 || decodeLossless(this.bytes) === text) return;
    const used = new Set(
      Array.from(
        text.match(/[\u{f0000}-\u{10ffff}]/gu) ?? [],
        (found) => defined(found.codePointAt(0)) & -SURROGATES,
      ),
    );
    for (this.base = FIRST_PRIVATE; used.has(this.base);) this.base += SURROGATES;
    if (!isScalar(this.base))
      throw new MulchError(
        'ENCODING',
        'the string has lone surrogates, and no private characters are free to carry them',
      );
    this.bytes = Buffer.from(this.hide(text));
  }

  get hidesAny(): boolean {
    return this.base !== undefined;
  }

  hide(text: string): string {
    const { base } = this;
    return base === undefined
      ? text
      : text.replace(LONE, (half) =>
          String.fromCodePoint(base + half.charCodeAt(0) - FIRST_SURROGATE),
        );
  }

  show(text: string): string {
    const { base } = this;
    if (base === undefined) return text;
    const hidden = new RegExp(
      `[${String.fromCodePoint(base)}-${String.fromCodePoint(base + SURROGATES - 1)}]`,
      'gu',
    );
    return text.replace(hidden, (found) =>
      String.fromCharCode(defined(found.codePointAt(0)) - base + FIRST_SURROGATE),
    );
  }

  read(output: Buffer): string {
    return this.show(decodeLossless(output));
  }
}

// Knows which letters are the same but for case. It asks V8, so that -I agrees with a pattern's i flag. The
// tables for letters beyond ASCII take some milliseconds, and are built only when a search has such a letter.
import { isUtf8 } from 'node:buffer';
import { defined } from '../../base/assert.js';
import { MulchError } from '../../base/errors.js';

// No letter with case stands above Adlam.
const CASED_END = 0x1e980;

// The Kelvin sign and the long s.
const BEYOND_ASCII: Readonly<Record<string, string>> = { k: '\u212a', s: '\u017f' };

let casedLetters: string | undefined;

function allCasedLetters(): string {
  let all = '';
  for (const [first, end] of [
    [0, 0x2e00],
    [0xa640, 0xac00],
    [0xfb00, 0x11900],
    [0x16e00, 0x16f00],
    [0x1e900, CASED_END],
  ] as const) {
    all += String.fromCodePoint(...Array.from({ length: end - first }, (_, i) => first + i));
  }
  return all.replace(/\P{Changes_When_Casemapped}+/gu, '');
}

/** The letters that simple case folding makes equal to `letter`, lowest first. The regex engine knows them. */
export function variantsOf(letter: string): string[] {
  if (letter.toLowerCase() === letter.toUpperCase()) return [];
  // Building the list takes milliseconds, which a search in ASCII need not spend.
  if (letter < '\x80')
    return [
      letter.toUpperCase(),
      letter.toLowerCase(),
      ...(BEYOND_ASCII[letter.toLowerCase()] ?? ''),
    ];
  return (casedLetters ??= allCasedLetters()).match(new RegExp(letter, 'giu')) ?? [];
}

/** One of the shortest; the small letter if it can be, as most of a text is then in form already. */
function formAmong(variants: readonly string[]): string | undefined {
  const fewestBytes = Buffer.byteLength(variants[0] ?? '');
  const shortest = variants.filter((variant) => Buffer.byteLength(variant) === fewestBytes);
  return shortest.find((variant) => variant === variant.toUpperCase().toLowerCase()) ?? shortest[0];
}

/** Brings the letters of some searches, in any case and as any alias, to one form that is never longer. */
export class CaseFold {
  /** The letters outside ASCII that are not in that form, with their forms. */
  readonly forms = new Map<string, string>();

  private constructor(readonly ignoresCase: boolean) {}

  /** Undefined if nothing is to be folded. */
  static for(
    searches: readonly Buffer[],
    ignoresCase: boolean,
    aliases: ReadonlyMap<number, number> = new Map(),
  ): CaseFold | undefined {
    const fold = new CaseFold(ignoresCase);
    if (ignoresCase) fold.addCases(searches);
    if (aliases.size > 0) fold.addAliases(searches, aliases);
    return ignoresCase || fold.forms.size > 0 ? fold : undefined;
  }

  private addAliases(searches: readonly Buffer[], aliases: ReadonlyMap<number, number>): void {
    const letters = new Set(searches.map((search) => this.apply(search).toString()).join(''));
    for (const [alias, codePoint] of aliases) {
      const form = this.apply(Buffer.from(String.fromCodePoint(codePoint))).toString();
      if (letters.has(form)) this.forms.set(String.fromCodePoint(alias), form);
    }
  }

  private addCases(searches: readonly Buffer[]): void {
    const texts = searches.filter((search) => isUtf8(search));
    const letters = new Set<string>();
    for (const text of texts) for (const letter of text.toString()) letters.add(letter);
    if (texts.length < searches.length) {
      // Raw bytes could match inside a folded letter, so beside them only ASCII is folded.
      if ([...letters].every((letter) => letter < '\x80' || variantsOf(letter).length < 2)) return;
      throw new MulchError('BAD_OPTION', { kind: 'case-of-bytes' });
    }
    for (const letter of letters) {
      const variants = variantsOf(letter);
      const form = formAmong(variants);
      for (const other of variants)
        if (other >= '\x80' && other !== form) this.forms.set(other, defined(form));
    }
  }

  apply(search: Buffer): Buffer {
    const folded =
      this.forms.size === 0
        ? search
        : Buffer.from(
            search.toString().replace(/[^\0-\x7f]/gu, (letter) => this.forms.get(letter) ?? letter),
          );
    if (!this.ignoresCase) return folded;
    return Buffer.from(folded.map((byte) => (byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte)));
  }
}

// The styles of `--preserve-case`, and which of them a match calls for.
import { decodeLossless } from '../../base/utf8.js';

/** A replacement in each style: as given, lower, UPPER, Capitalised, and With Each Word So. */
export const STYLES: readonly ((text: string) => string)[] = [
  (text): string => text,
  (text): string => text.toLowerCase(),
  (text): string => text.toUpperCase(),
  capitalised,
  // A word with a capital after a small letter, such as `iPhone`, has a spelling of its own.
  (text): string =>
    eachWord(text, (word) => (/\p{Ll}\p{Lu}/u.test(word) ? word : capitalised(word))),
];
const EACH_WORD = 4;

function capitalised(text: string): string {
  return text.toLowerCase().replace(/\p{L}/u, (letter) => letter.toUpperCase());
}

function eachWord(text: string, change: (word: string) => string): string {
  return text.replace(/[\p{L}\p{M}\p{N}'\u2019]+/gu, (word) =>
    /^\p{L}/u.test(word) ? change(word) : word.toLowerCase(),
  );
}

function styleFor(capitals: number, smalls: number, capitalFirst: boolean): number {
  if (capitals === 0) return smalls === 0 ? 0 : 1;
  if (capitals === 1 && capitalFirst) return 3;
  return smalls === 0 ? 2 : 0;
}

/** The index in STYLES that a matched text calls for. Mixed case, or none, leaves it as given. */
export function styleOfText(text: string): number {
  const letters = text.match(/[\p{Lu}\p{Lt}\p{Ll}]/gu) ?? [];
  const isCapital = (letter: string): boolean => !/\p{Ll}/u.test(letter);
  const capitals = letters.filter(isCapital).length;
  const style = styleFor(capitals, letters.length - capitals, isCapital(letters[0] ?? ''));
  return style === 0 && capitals > 0 && eachWord(text, capitalised) === text ? EACH_WORD : style;
}

export function styleOfBytes(bytes: Buffer, start: number, end: number): number {
  let capitals = 0;
  let smalls = 0;
  let capitalFirst = false;
  for (let at = start; at < end; at++) {
    const byte = bytes[at]!;
    if (byte >= 0x80) return styleOfText(decodeLossless(bytes.subarray(start, end)));
    if (byte >= 0x61 && byte <= 0x7a) smalls++;
    else if (byte >= 0x41 && byte <= 0x5a && ++capitals === 1) capitalFirst = smalls === 0;
  }
  const isMixed = capitals > 1 && smalls > 0 && capitalFirst;
  return isMixed
    ? styleOfText(bytes.toString('latin1', start, end))
    : styleFor(capitals, smalls, capitalFirst);
}

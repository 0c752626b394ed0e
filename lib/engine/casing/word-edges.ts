// Says where words start and end, for `-w`.
import { codePointAt, codePointBefore } from '../../base/utf8.js';

/** A letter, mark, digit or underscore, as the members of a regex class. */
export const WORD_MEMBERS = '\\p{L}\\p{M}\\p{Nd}_';
export const WORD_CLASS = `[${WORD_MEMBERS}]`;
/** All other characters. A class cannot hold a negated one, so these are listed, with the connectors other than `_`. */
export const NON_WORD_MEMBERS =
  '\\p{Nl}\\p{No}\\p{S}\\p{Z}\\p{C}\\p{Pd}\\p{Ps}\\p{Pe}\\p{Pi}\\p{Pf}\\p{Po}' +
  '\\u203f\\u2040\\u2054\\ufe33\\ufe34\\ufe4d-\\ufe4f\\uff3f';

const UNKNOWN = 0;
const WORD = 1;
const OTHER = 2;

let kinds: Uint8Array | undefined;
let wordPattern: RegExp | undefined;

function isWordCharacter(codePoint: number): boolean {
  if (codePoint < 0) return false;
  kinds ??= new Uint8Array(0x110000);
  if (kinds[codePoint] === UNKNOWN) {
    wordPattern ??= new RegExp(WORD_CLASS, 'u');
    kinds[codePoint] = wordPattern.test(String.fromCodePoint(codePoint)) ? WORD : OTHER;
  }
  return kinds[codePoint] === WORD;
}

type Aliases = ReadonlyMap<number, number> | undefined;

function isWordOrItsAlias(codePoint: number, aliases: Aliases): boolean {
  return isWordCharacter(aliases?.get(codePoint) ?? codePoint);
}

export function wordEndsAt(bytes: Uint8Array, at: number, aliases?: Aliases): boolean {
  if (at === 0) return false;
  const byte = bytes[at - 1]!;
  return byte < 0x80
    ? isWordCharacter(byte)
    : isWordOrItsAlias(codePointBefore(bytes, at), aliases);
}

export function wordStartsAt(
  bytes: Uint8Array,
  at: number,
  end: number,
  aliases?: Aliases,
): boolean {
  if (at >= end) return false;
  const byte = bytes[at]!;
  return byte < 0x80
    ? isWordCharacter(byte)
    : isWordOrItsAlias(codePointAt(bytes, at, end), aliases);
}

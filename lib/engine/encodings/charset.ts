// How each encoding reads and writes one character.
import type { WideEncoding } from '../../base/bom.js';
import { isScalar } from '../../base/utf8.js';

/** Stands for bytes that are no character. */
export const NO_CHARACTER = 0x110000;
export const NEEDS_MORE = 0;
/** Such a byte crosses the rules as the private-use character RAW_BASE + byte. */
export const RAW_BASE = 0x10ff00;

/** A surrogate without its partner is one character to a pattern. It crosses as one of 2,048 code points that Unicode has not assigned. */
export const LONE_BASE = 0xdf000;
export const LONE_END = LONE_BASE + 0x800;
const standsForLone = (codePoint: number): boolean =>
  codePoint >= LONE_BASE && codePoint < LONE_END;
const FIRST_SURROGATE = 0xd800;

/** What a unit of UTF-32, or a unit or a pair of UTF-16, is read as. */
function characterFor(value: number): number {
  if (isScalar(value)) return standsForLone(value) ? NO_CHARACTER : value;
  return value < 0x10000 ? LONE_BASE + value - FIRST_SURROGATE : NO_CHARACTER;
}

const valueOf = (codePoint: number): number =>
  standsForLone(codePoint) ? codePoint - LONE_BASE + FIRST_SURROGATE : codePoint;

/** An encoding without shift states, one character at a time. */
export interface Charset {
  readonly name: string;
  /** Characters start at multiples of this many bytes. */
  readonly unit: number;
  /** Each character has one code, and a code that starts at a unit cannot be a part of another. */
  readonly hasUnmistakableCodes: boolean;
  /** From here up, code points stand for bytes of the input, and cannot be searched for. */
  readonly firstReserved: number;
  /**
   * A character can have several codes. All but the usual one are read as private characters, so that
   * they are written back as they were. This maps each of those to the character that it must match as.
   */
  readonly aliases?: ReadonlyMap<number, number>;
  /** Characters that other tables give to a code, each with the one that the code is read as here. */
  readonly synonyms?: ReadonlyMap<number, number>;
  /** The code point at `at` times 8, plus its length; or NEEDS_MORE if the bytes end inside it. */
  read(bytes: Buffer, at: number): number;
  /** Returns the position after the character, or -1 if the encoding lacks it. */
  write(codePoint: number, out: Buffer, at: number): number;
}

function utf16(name: string, low: 0 | 1): Charset {
  const readUnit = (bytes: Buffer, at: number): number =>
    bytes[at + low]! | (bytes[at + 1 - low]! << 8);
  const writeUnit = (unit: number, out: Buffer, at: number): number => {
    out[at + low] = unit;
    out[at + 1 - low] = unit >> 8;
    return at + 2;
  };
  return {
    name,
    unit: 2,
    hasUnmistakableCodes: true,
    firstReserved: RAW_BASE,
    read(bytes, at): number {
      if (at + 2 > bytes.length) return NEEDS_MORE;
      const first = readUnit(bytes, at);
      if (isScalar(first)) return first * 8 + 2;
      if (first >= 0xdc00) return characterFor(first) * 8 + 2;
      if (at + 4 > bytes.length) return NEEDS_MORE;
      const second = readUnit(bytes, at + 2);
      if (second >> 10 !== 0xdc00 >> 10) return characterFor(first) * 8 + 2;
      return characterFor(0x10000 + ((first & 0x3ff) << 10) + (second & 0x3ff)) * 8 + 4;
    },
    write(codePoint, out, at): number {
      if (valueOf(codePoint) < 0x10000) return writeUnit(valueOf(codePoint), out, at);
      const middle = writeUnit(0xd800 | ((codePoint - 0x10000) >> 10), out, at);
      return writeUnit(0xdc00 | (codePoint & 0x3ff), out, middle);
    },
  };
}

function utf32(name: string, order: 'LE' | 'BE'): Charset {
  const read = `readUInt32${order}` as const;
  const write = `writeUInt32${order}` as const;
  return {
    name,
    unit: 4,
    hasUnmistakableCodes: true,
    firstReserved: RAW_BASE,
    read(bytes, at): number {
      if (at + 4 > bytes.length) return NEEDS_MORE;
      return characterFor(bytes[read](at)) * 8 + 4;
    },
    write: (codePoint, out, at) => out[write](valueOf(codePoint), at),
  };
}

export const WIDE_CHARSETS: Readonly<Record<WideEncoding, Charset>> = {
  'utf-16le': utf16('utf-16le', 0),
  'utf-16be': utf16('utf-16be', 1),
  'utf-32le': utf32('utf-32le', 'LE'),
  'utf-32be': utf32('utf-32be', 'BE'),
};

// How each encoding reads and writes one character.
import type { WideEncoding } from '../../base/bom.js';
import { MulchError } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { isScalar } from '../../base/utf8.js';

/** Stands for bytes that are no character, or not the ones their character is written as. */
const NO_CHARACTER = 0x110000;
export const NEEDS_MORE = 0;

/** An encoding without shift states, one character at a time. */
export interface Charset {
  readonly name: string;
  /** Characters start at multiples of this many bytes. */
  readonly unit: number;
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
    read(bytes, at): number {
      if (at + 2 > bytes.length) return NEEDS_MORE;
      const first = readUnit(bytes, at);
      if (isScalar(first)) return first * 8 + 2;
      if (first >= 0xdc00) return NO_CHARACTER * 8 + 2;
      if (at + 4 > bytes.length) return NEEDS_MORE;
      const second = readUnit(bytes, at + 2);
      if (second >> 10 !== 0xdc00 >> 10) return NO_CHARACTER * 8 + 2;
      return (0x10000 + ((first & 0x3ff) << 10) + (second & 0x3ff)) * 8 + 4;
    },
    write(codePoint, out, at): number {
      if (codePoint < 0x10000) return writeUnit(codePoint, out, at);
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
    read(bytes, at): number {
      if (at + 4 > bytes.length) return NEEDS_MORE;
      const value = bytes[read](at);
      return (isScalar(value) ? value : NO_CHARACTER) * 8 + 4;
    },
    write: (codePoint, out, at) => out[write](codePoint, at),
  };
}

export const WIDE_CHARSETS: Readonly<Record<WideEncoding, Charset>> = {
  'utf-16le': utf16('utf-16le', 0),
  'utf-16be': utf16('utf-16be', 1),
  'utf-32le': utf32('utf-32le', 'LE'),
  'utf-32be': utf32('utf-32be', 'BE'),
};

/** A code page of iconv-lite, which is asked once for each character that occurs. */
export function codePage(name: string): Charset {
  const iconv = load.iconv();
  if (!iconv.encodingExists(name)) {
    const examples = 'windows-1252, latin1, cp850, shift_jis, utf-16le, utf-8 or bytes';
    throw new MulchError('ENCODING', `unknown encoding ${String(name)}; try ${examples}`);
  }
  const readings = new Map<number, number>();
  const writings = new Map<number, Buffer | undefined>();
  // Characters of one byte are most of any text, and an array finds them several times as fast.
  const readingOfByte = new Int32Array(256);
  const byteOfCharacter = new Int16Array(0x10000).fill(-1);
  const decode = (bytes: Buffer): string =>
    iconv.getDecoder(name, { stripBOM: false }).write(bytes);

  const learn = (bytes: Buffer): number => {
    const [character, ...more] = decode(bytes);
    if (character === undefined && bytes.length < 4) return NEEDS_MORE;
    if (character === undefined || character === '\ufffd') return NO_CHARACTER * 8 + 1;
    const readsBack = more.length === 0 && iconv.encode(character, name).equals(bytes);
    return (readsBack ? character.codePointAt(0)! : NO_CHARACTER) * 8 + bytes.length;
  };

  return {
    name,
    unit: 1,
    read(bytes, at): number {
      const known = readingOfByte[bytes[at]!]!;
      if (known !== NEEDS_MORE) return known;
      for (let end = at + 1, key = 1; end <= bytes.length; end++) {
        key = key * 256 + bytes[end - 1]!;
        let reading = readings.get(key);
        if (reading === undefined) {
          reading = learn(bytes.subarray(at, end));
          // Four-byte sequences are too many to remember.
          if (end - at < 4) readings.set(key, reading);
          if (end - at === 1) readingOfByte[bytes[at]!] = reading;
        }
        if (reading !== NEEDS_MORE) return reading;
      }
      return NEEDS_MORE;
    },
    write(codePoint, out, at): number {
      const known = byteOfCharacter[codePoint] ?? -1;
      if (known >= 0) {
        out[at] = known;
        return at + 1;
      }
      if (!writings.has(codePoint)) {
        const character = String.fromCodePoint(codePoint);
        const bytes = iconv.encode(character, name);
        writings.set(
          codePoint,
          codePoint !== 0xfffd && decode(bytes) === character ? bytes : undefined,
        );
      }
      const bytes = writings.get(codePoint);
      if (bytes === undefined) return -1;
      if (bytes.length === 1) byteOfCharacter[codePoint] = bytes[0]!;
      for (const byte of bytes) out[at++] = byte;
      return at;
    },
  };
}

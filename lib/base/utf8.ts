// Reads and writes UTF-8, and carries bytes that are not UTF-8 through strings without loss.
import { isAscii, isUtf8 } from 'node:buffer';
import { wrongType } from './errors.js';

export const EMPTY: Buffer = Buffer.alloc(0);
export const NUL = 0x00;
export const LF = 0x0a;
export const CR = 0x0d;
export const CTRL_Z = 0x1a;

const SMALLEST_OF_LENGTH = [0, 0, 0x80, 0x800, 0x10000];

/** Like `a.equals(b)`. Most texts that differ do so in their length or their first byte, and need no call into Node. */
export function areSame(a: Buffer, b: Buffer): boolean {
  return a.length === b.length && a[0] === b[0] && a.equals(b);
}

function lengthOfSequence(lead: number): number {
  return lead < 0x80
    ? 1
    : lead < 0xc2
      ? 0
      : lead < 0xe0
        ? 2
        : lead < 0xf0
          ? 3
          : lead < 0xf5
            ? 4
            : 0;
}

export function utf8Length(codePoint: number): number {
  return codePoint < 0x80 ? 1 : codePoint < 0x800 ? 2 : codePoint < 0x10000 ? 3 : 4;
}

export function isScalar(codePoint: number): boolean {
  return codePoint < 0xd800 || (codePoint > 0xdfff && codePoint <= 0x10ffff);
}

/** The character that starts at `at` and ends by `end`, or -1 where the bytes are not UTF-8. */
export function codePointAt(bytes: Uint8Array, at: number, end: number): number {
  const lead = bytes[at]!;
  if (lead < 0x80 && at < end) return lead;
  const length = lengthOfSequence(lead);
  if (length === 0 || at + length > end) return -1;
  let codePoint = lead & (0x7f >> length);
  for (let i = 1; i < length; i++) {
    const byte = bytes[at + i]!;
    if ((byte & 0xc0) !== 0x80) return -1;
    codePoint = (codePoint << 6) | (byte & 0x3f);
  }
  return codePoint >= SMALLEST_OF_LENGTH[length]! && isScalar(codePoint) ? codePoint : -1;
}

/** The character that ends just before `at`, or -1. Reads up to four bytes back. */
export function codePointBefore(bytes: Uint8Array, at: number): number {
  let start = at - 1;
  while (at - start < 4 && (bytes[start]! & 0xc0) === 0x80) start--;
  const codePoint = codePointAt(bytes, start, at);
  return codePoint >= 0 && start + utf8Length(codePoint) === at ? codePoint : -1;
}

/** Writes one character and returns the position after it. */
export function writeCodePoint(codePoint: number, out: Uint8Array, at: number): number {
  if (codePoint < 0x80) {
    out[at] = codePoint;
    return at + 1;
  }
  const length = utf8Length(codePoint);
  for (let i = length - 1; i > 0; i--, codePoint >>= 6) out[at + i] = 0x80 | (codePoint & 0x3f);
  out[at] = (0xff00 >> length) | codePoint;
  return at + length;
}

/** `end`, or the start of a character that `end` cuts short. */
export function endOfWholeCharacters(bytes: Uint8Array, start: number, end: number): number {
  for (let at = end - 1; at >= start && end - at < 4; at--) {
    const byte = bytes[at]!;
    if ((byte & 0xc0) !== 0x80) return at + lengthOfSequence(byte) > end ? at : end;
  }
  return end;
}

const BEYOND_ASCII = /[\u0080-\uffff]/;

export function isAsciiText(text: string): boolean {
  return !BEYOND_ASCII.test(text);
}

// A byte that is not UTF-8 travels in a string as the lone surrogate DC00 + byte.
export const STRAY_BASE = 0xdc00;
const STRAY = /[\udc80-\udcff]/u;

/** Bytes as text, in a form that `encodeLossless` turns back into the same bytes. */
export function decodeLossless(bytes: Buffer): string {
  // V8 copies latin1 several times as fast as it converts UTF-8, in both directions.
  if (isAscii(bytes)) return bytes.toString('latin1');
  if (isUtf8(bytes)) return bytes.toString();
  const units = Buffer.allocUnsafe(bytes.length * 2);
  let size = 0;
  for (let at = 0; at < bytes.length;) {
    const codePoint = codePointAt(bytes, at, bytes.length);
    if (codePoint > 0xffff) size += units.write(String.fromCodePoint(codePoint), size, 'utf16le');
    else size = units.writeUInt16LE(codePoint < 0 ? STRAY_BASE + bytes[at]! : codePoint, size);
    at += codePoint < 0 ? 1 : utf8Length(codePoint);
  }
  return units.toString('utf16le', 0, size);
}

export function encodeLossless(text: string): Buffer {
  if (typeof text !== 'string') throw wrongType('a string', text);
  if (isAsciiText(text)) return Buffer.from(text, 'latin1');
  if (!STRAY.test(text)) return Buffer.from(text);
  const bytes = Buffer.allocUnsafe(text.length * 3);
  let size = 0;
  for (let at = 0; at < text.length; at++) {
    const codePoint = text.codePointAt(at)!;
    if (codePoint > 0xffff) at++;
    if (codePoint >> 7 === (STRAY_BASE + 0x80) >> 7) bytes[size++] = codePoint - STRAY_BASE;
    else size = writeCodePoint(codePoint, bytes, size);
  }
  return bytes.subarray(0, size);
}

export function isData(value: unknown): value is string | Uint8Array {
  return typeof value === 'string' || value instanceof Uint8Array;
}

/** Text as UTF-8; bytes as they are, without a copy. */
export function toBytes(data: string | Uint8Array): Buffer {
  if (typeof data === 'string') return Buffer.from(data);
  if (!ArrayBuffer.isView(data)) throw wrongType('a string or bytes', data);
  return Buffer.isBuffer(data) ? data : Buffer.from(data.buffer, data.byteOffset, data.byteLength);
}

/** `aliases` maps code points outside the basic plane to the characters that they stand for. */
export function withoutAliases(
  text: string,
  aliases: ReadonlyMap<number, number> | undefined,
): string {
  if (!aliases?.size) return text;
  return text.replace(/[\u{10000}-\u{10ffff}]/gu, (found) =>
    String.fromCodePoint(aliases.get(found.codePointAt(0)!) ?? found.codePointAt(0)!),
  );
}

/** Unicode can write `é` as one character or as two. This gives the ways that `text` does not use. */
export function otherForms(text: string): string[] {
  return [...new Set([text.normalize('NFD'), text.normalize('NFC')])].filter(
    (form) => form !== text,
  );
}

/** Whether the character at `at` is a part of the letter before it: an accent, or the rest of a Hangul syllable. */
export function continuesLetter(bytes: Uint8Array, at: number, end: number): boolean {
  const codePoint = codePointAt(bytes, at, end);
  return codePoint >= 0x300 && /[\u1160-\u11ff\p{M}]/u.test(String.fromCodePoint(codePoint));
}

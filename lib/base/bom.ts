// Byte-order marks (BOMs): the first bytes by which a file announces its encoding.
import { MulchError } from './errors.js';

export type WideEncoding = 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

export const UTF8_BOM = Buffer.from([0xef, 0xbb, 0xbf]);

// UTF-32LE stands before UTF-16LE, whose mark is its first half.
const WIDE_BOMS: readonly (readonly [WideEncoding, Buffer])[] = [
  ['utf-32le', Buffer.from([0xff, 0xfe, 0, 0])],
  ['utf-32be', Buffer.from([0, 0, 0xfe, 0xff])],
  ['utf-16le', Buffer.from([0xff, 0xfe])],
  ['utf-16be', Buffer.from([0xfe, 0xff])],
];

export function startsWith(bytes: Buffer, prefix: Buffer): boolean {
  if (bytes.length < prefix.length) return false;
  // Most differ at once, and a loop sees that much sooner than a native call.
  for (let at = 0; at < prefix.length; at++) if (bytes[at] !== prefix[at]) return false;
  return true;
}

/** The encoding that a UTF-16 or UTF-32 mark at the start of `head` announces. */
export function wideEncodingOf(head: Buffer): WideEncoding | undefined {
  if (head.length < 2 || (head[0] !== 0 && (head[0] ?? 0) < 0xfe)) return undefined;
  return WIDE_BOMS.find(([, bom]) => startsWith(head, bom))?.[0];
}

/** Whether further bytes could change the answer of `wideEncodingOf`. */
export function mayBecomeWideBom(head: Buffer): boolean {
  return WIDE_BOMS.some(([, bom]) => head.length < bom.length && startsWith(bom, head));
}

export function startsWithBom(bytes: Buffer): boolean {
  return startsWith(bytes, UTF8_BOM) || wideEncodingOf(bytes) !== undefined;
}

export function withoutUtf8Bom(bytes: Buffer): Buffer {
  return startsWith(bytes, UTF8_BOM) ? bytes.subarray(UTF8_BOM.length) : bytes;
}

/** A guess at UTF-16 that has no mark: Latin text in it has a NUL in every other byte. */
export function guessUtf16(head: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const units = Math.min(head.length, 1024) >> 1;
  if (!head.includes(0)) return undefined;
  let little = 0;
  let big = 0;
  for (let at = 0; at < units * 2; at += 2) {
    if (head[at] !== 0 && head[at + 1] === 0) little++;
    if (head[at] === 0 && head[at + 1] !== 0) big++;
  }
  if (Math.max(little, big) < Math.max(2, units * 0.6)) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

/** A whole small text file without its mark: UTF-16 becomes UTF-8, all else stays as it is. */
export function readMarkedText(bytes: Buffer): Buffer {
  const encoding = wideEncodingOf(bytes) ?? guessUtf16(bytes);
  if (encoding === undefined) return withoutUtf8Bom(bytes);
  if (encoding.startsWith('utf-32')) {
    throw new MulchError('ENCODING', 'the file is UTF-32; save it as UTF-8');
  }
  try {
    return Buffer.from(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch (cause) {
    throw new MulchError('ENCODING', `the file starts as ${encoding} but is damaged`, { cause });
  }
}

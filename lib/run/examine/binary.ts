// Tells a file that a replacement would corrupt from one that is text.
import { wideEncodingOf } from '../../base/bom.js';
import { KIB } from '../../base/limits.js';
import { NUL } from '../../base/utf8.js';
import { isWideEncoding } from '../../engine/encodings/choice.js';

const TEST_BYTES = 8 * KIB;

// These formats hold offsets or checksums, and can go a long way without a NUL. The last is a Git LFS pointer.
const SIGNATURES = new RegExp(
  `^(?:${[
    '%PDF-\\d',
    '!<arch>\\n',
    'PK\\x03\\x04',
    'GIF8[79]a',
    'BZh[1-9]1AY&SY',
    '\\x1f\\x8b\\x08',
    '\\x28\\xb5\\x2f\\xfd',
    '\\x89PNG',
    '\\xff\\xd8\\xff',
    'version https://(git-lfs|hawser)\\.github\\.com/spec/',
  ].join('|')})`,
);
const SIGNATURE_STARTS = new Set(Buffer.from('%!PGBv\x1f\x28', 'latin1'));
const LONGEST_SIGNATURE = 40;

/** Whether a file that starts with this byte may have a signature or a BOM. Most files need no closer look. */
export function mayStartSignature(byte: number): boolean {
  return byte >= 0x80 || SIGNATURE_STARTS.has(byte);
}

/** Whether the file is UTF-16 or UTF-32. Only there is a NUL a part of text. */
export function isWide(start: Buffer, encoding: string | undefined): boolean {
  return (
    wideEncodingOf(start) !== undefined || (encoding !== undefined && isWideEncoding(encoding))
  );
}

/** `start` is the file's first bytes. */
export function looksBinary(start: Buffer, encoding: string | undefined): boolean {
  if (
    mayStartSignature(start[0] ?? NUL) &&
    SIGNATURES.test(start.toString('latin1', 0, LONGEST_SIGNATURE))
  )
    return true;
  return start.subarray(0, TEST_BYTES).includes(NUL) && !isWide(start, encoding);
}

// A file is read in the encoding that its project declares, unless its content contradicts that.
import { isUtf8 } from 'node:buffer';
import { startsWithBom } from '../../base/bom.js';
import { MIB } from '../../base/limits.js';
import { Utf8Census } from '../../engine/encodings/utf8-census.js';
import { endOfWholeCharacters, NUL } from '../../base/utf8.js';
import { isWideEncoding } from '../../engine/encodings/choice.js';
import { chunksOfInput, type Input } from './input.js';

// A file that starts with so much ASCII does not contradict a code page.
const MOST_TESTED = 16 * MIB;

function isUtf8BeyondAscii(input: Input): boolean {
  const census = new Utf8Census();
  let size = 0;
  for (const chunk of chunksOfInput(input)) {
    if (census.add(chunk)) return false;
    if ((size += chunk.length) >= MOST_TESTED) return census.characters > 0;
  }
  return !census.end() && census.characters > 0;
}

/** Undefined if the file is to be read as it is. */
export function unlessContradicted(declared: string, input: Input): string | undefined {
  const { head } = input;
  if (startsWithBom(head)) return undefined;
  // These are git's names for the forms that must have a BOM.
  if (/-bom$|^utf-?(16|32)$/i.test(declared)) return undefined;
  if (!isWideEncoding(declared)) return isUtf8BeyondAscii(input) ? undefined : declared;
  const whole = head.subarray(0, endOfWholeCharacters(head, 0, head.length));
  const isNarrow = head.length > 0 && !head.includes(NUL) && isUtf8(whole);
  // No text holds the character NUL, whose bytes are one more than those that two neighbours can give.
  const hasNul = head.includes(Buffer.alloc(/32|4/.test(declared) ? 7 : 3));
  return isNarrow || hasNul ? undefined : declared;
}

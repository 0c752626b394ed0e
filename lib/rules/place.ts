// Errors that show the place in a rule.
import { MulchError } from '../base/errors.js';
import { inWords, type Message } from '../base/findings.js';
import { decodeLossless } from '../base/utf8.js';

const SHOWN_EACH_SIDE = 36;

function visible(latin1: string): string {
  return decodeLossless(Buffer.from(latin1, 'latin1')).replace(/[\p{Cc}\p{Cs}]/gu, '?');
}

/** An error that repeats `source` (one character a byte) with a caret under byte `at`. */
export function errorAt(source: string, at: number, reason: Message): MulchError {
  const start = Math.max(0, at - SHOWN_EACH_SIDE);
  const end = at + SHOWN_EACH_SIDE;
  const before = (start > 0 ? '...' : '') + visible(source.slice(start, at));
  const after = visible(source.slice(at, end)) + (end < source.length ? '...' : '');
  const caret = `${' '.repeat(Array.from(before).length)}^`;
  return new MulchError('BAD_RULE', `${inWords(reason)}\n    ${before}${after}\n    ${caret}`);
}

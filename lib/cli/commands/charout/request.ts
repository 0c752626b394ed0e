import { usageError } from '../../../base/errors.js';
import { toByteText } from '../../../base/paths.js';
import { readEscapes } from '../../../rules/escapes.js';
import { wholeNumber, type Arguments } from '../../flags/parse.js';
import { requireUtf8 } from '../../flags/values.js';
import type { CharoutOption } from './flags.js';

export interface CharoutRequest {
  /** Missing for stdout. */
  readonly file: string | undefined;
  /** Missing if stdin is to be written. */
  readonly text: Buffer | undefined;
  /** The 1-based position to write from; missing to append. */
  readonly start: number | undefined;
  readonly printsRemaining: boolean;
}

function textOf(string: string, hasEscapes: boolean): Buffer {
  requireUtf8(string, 'use -e and @xNN, or stdin');
  return hasEscapes ? readEscapes(toByteText(string)).bytes : Buffer.from(string);
}

function positionOf(text: string | undefined, what: string): number | undefined {
  if (text === undefined) return undefined;
  return wholeNumber(/^0x[0-9a-f]+$/i.test(text) ? String(BigInt(text)) : text, what);
}

export function readCharout(args: Arguments<CharoutOption>): CharoutRequest {
  const [stream = '', string, position, extra] = args.operands;
  if (extra !== undefined)
    throw usageError(`too many operands, from '${extra}' on; quote a STRING that holds blanks`);
  if (position !== undefined && args.has('start'))
    throw usageError('give START or --start, not both');
  if (string === undefined && args.has('escapes'))
    throw usageError('-e reads escapes in STRING, and there is none');
  return {
    start:
      position === undefined
        ? positionOf(args.value('start'), '--start')
        : positionOf(position, 'START'),
    file:
      stream === '' || stream === '-' ? undefined : requireUtf8(stream, 'redirect stdout instead'),
    text: string === undefined ? undefined : textOf(string, args.has('escapes')),
    printsRemaining: args.has('remaining'),
  };
}

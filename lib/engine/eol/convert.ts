// Writes the line ends of a rule's text as those of one kind.
import { CR, LF } from '../../base/utf8.js';
import type { LineEnd } from '../stage.js';

export const LINE_ENDS: Readonly<Record<LineEnd, string>> = { lf: '\n', crlf: '\r\n', cr: '\r' };

/** Gives the very same buffer if nothing changes. It makes no string, since the text may be too long for one. */
export function withLineEnds(text: Buffer, kind: LineEnd): Buffer {
  if (!text.includes(LF) || (kind === 'lf' && !text.includes(CR))) return text;
  const out = Buffer.allocUnsafe(2 * text.length);
  let [size, from] = [0, 0];
  for (let lf; (lf = text.indexOf(LF, from)) >= 0; from = lf + 1) {
    size += text.copy(out, size, from, text[lf - 1] === CR ? lf - 1 : lf);
    size += out.write(LINE_ENDS[kind], size, 'latin1');
  }
  return out.subarray(0, size + text.copy(out, size, from));
}

/** One value for each kind of line end, or just the one for LF if the others cannot differ. */
export type ByLineEnd<Value> = { readonly lf: Value } & Partial<Record<LineEnd, Value>>;

export function byLineEnd<Value>(
  differs: boolean,
  make: (kind: LineEnd) => Value,
): ByLineEnd<Value> {
  return differs ? { lf: make('lf'), crlf: make('crlf'), cr: make('cr') } : { lf: make('lf') };
}

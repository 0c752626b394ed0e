// Reads the `@` escapes of a rule.
import { errorAt } from './place.js';

const NAMED: Readonly<Record<string, number>> = {
  c: 0x0d,
  l: 0x0a,
  t: 0x09,
  e: 0x1b,
  z: 0x1a,
  '@': 0x40,
};
const NUMBERED = /[xh]([0-9a-f]{1,2})|d([0-9]{1,3})/iy;
const DOMAIN = /[cltezxhd][a-z0-9-]{2,}\.[a-z]{2,}/iy;
// `@x1B` is how a user says that the byte is meant, so it must not look like an address itself.
const MEANT_AS_BYTE = /[xX](?![a-f]{2})[0-9a-fA-F]{2}/y;

export interface Unescaped {
  readonly bytes: Buffer;
  /** Offsets in `bytes` of those that were given by number. */
  readonly rawAt: number[];
  /** Offset in the source of the first `@` that looks like part of an e-mail address. */
  readonly addressAt: number | undefined;
  /** An escape has given an LF, which is then meant as that very byte. */
  readonly namesLf: boolean;
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

export function looksLikeAddress(text: string, at: number): boolean {
  return (
    /[a-z0-9]/i.test(text.charAt(at - 1)) &&
    matchAt(DOMAIN, text, at + 1) !== null &&
    matchAt(MEANT_AS_BYTE, text, at + 1) === null
  );
}

function explain(letter: string): string {
  if (letter === '') return 'a lone @ at the end; write @@ for an @';
  if (/[xh]/i.test(letter))
    return `@${letter} needs one or two hexadecimal digits; write @@ for an @`;
  if (/d/i.test(letter)) return `@${letter} needs one to three decimal digits; write @@ for an @`;
  const shown = /[!-~]/.test(letter) ? ` @${letter}` : '';
  return `unknown escape${shown}; write @@ for an @ (the others: @c @l @t @e @z @xNN @dNNN)`;
}

/** Reads the `@` escapes in a part of `source`, which holds one character for each byte. */
export function readEscapes(source: string, start = 0, end = source.length): Unescaped {
  const text = source.slice(start, end);
  const bytes = Buffer.allocUnsafe(text.length);
  const rawAt: number[] = [];
  let addressAt: number | undefined;
  let namesLf = false;
  let size = 0;
  let done = 0;
  for (let at = text.indexOf('@'); at >= 0; at = text.indexOf('@', done)) {
    size += bytes.write(text.slice(done, at), size, 'latin1');
    if (at > done && looksLikeAddress(text, at)) addressAt ??= start + at;
    const letter = text.charAt(at + 1);
    let value = NAMED[letter.toLowerCase()];
    done = at + 2;
    if (value === undefined) {
      const digits = matchAt(NUMBERED, text, at + 1);
      if (digits === null) throw errorAt(source, start + at, explain(letter));
      value = digits[1] === undefined ? Number(digits[2]) : parseInt(digits[1], 16);
      if (value > 255) throw errorAt(source, start + at, `@${digits[0]} is more than 255`);
      rawAt.push(size);
      done = at + 1 + digits[0].length;
    }
    namesLf ||= value === NAMED.l;
    bytes[size++] = value;
  }
  size += bytes.write(text.slice(done), size, 'latin1');
  return { bytes: bytes.subarray(0, size), rawAt, addressAt, namesLf };
}

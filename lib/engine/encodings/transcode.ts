// The stages that convert an input to UTF-8 before the rules, and back after them, without loss.
import { MulchError } from '../../base/errors.js';
import {
  codePointAt,
  EMPTY,
  endOfWholeCharacters,
  utf8Length,
  writeCodePoint,
} from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';
import { slices, type Pieces, type Stage } from '../stage.js';
import { LONE_BASE, LONE_END, NEEDS_MORE, RAW_BASE, type Charset } from './charset.js';

// Rules always see UTF-8. A byte that is no character crosses as the private-use character
// RAW_BASE + byte, and so do the bytes of a real character in that range: nothing is lost.
const SLICE_BYTES = 64 * 1024;
const MOST_GROWTH = 4;

/** In a rule, those characters would be taken for the bytes that they stand for. */
export function refuseReserved(rules: readonly Rule[], { firstReserved, unit }: Charset): void {
  const [first, lone, lastLone] = [firstReserved, LONE_BASE, LONE_END - 1].map((codePoint) =>
    codePoint.toString(16).toUpperCase(),
  );
  const isWide = unit > 1;
  const reserved = new RegExp(
    `[\\u{${first}}-\\u{10ffff}${isWide ? `\\u{${lone}}-\\u{${lastLone}}` : ''}]`,
    'u',
  );
  if (
    rules.some(({ search, replacement }) =>
      reserved.test(search.toString() + replacement.toString()),
    )
  ) {
    const ranges = `from U+${first} up${isWide ? `, or from U+${lone} to U+${lastLone},` : ''}`;
    throw new MulchError('ENCODING', { kind: 'reserved-characters', ranges });
  }
}

/** A conversion that keeps the start of a cut character for the next chunk. */
abstract class Transcoder implements Stage {
  readonly count = 0;
  protected out = EMPTY;
  protected size = 0;
  private carried = EMPTY;

  constructor(protected readonly charset: Charset) {}

  reset(): void {
    this.carried = EMPTY;
  }

  *process(input: Buffer, last: boolean): Pieces {
    for (const slice of slices(input, SLICE_BYTES)) yield this.next(slice, false);
    if (last) yield this.next(EMPTY, true);
  }

  whole(input: Buffer): Buffer {
    this.reset();
    return Buffer.from(this.next(input, true));
  }

  /** Converts into `out`, and returns how much of `input` it used. */
  protected abstract convert(input: Buffer, last: boolean): number;

  private next(slice: Buffer, last: boolean): Buffer {
    const input = this.carried.length > 0 ? Buffer.concat([this.carried, slice]) : slice;
    if (this.out.length < input.length * MOST_GROWTH)
      this.out = Buffer.allocUnsafe(input.length * MOST_GROWTH);
    this.size = 0;
    this.carried = Buffer.from(input.subarray(this.convert(input, last)));
    return this.out.subarray(0, this.size);
  }
}

export class Decoder extends Transcoder {
  protected convert(input: Buffer, last: boolean): number {
    let at = 0;
    while (at < input.length) {
      let reading = this.charset.read(input, at);
      if (reading === NEEDS_MORE && !last) break;
      // At the very end, the first half of a pair is alone for good. A NUL after it tells `read` so.
      if (reading === NEEDS_MORE && this.charset.unit === 2 && at + 2 <= input.length)
        reading = this.charset.read(Buffer.of(input[at]!, input[at + 1]!, 0, 0), 0);
      const end = Math.min(input.length, at + (reading & 7 || this.charset.unit));
      if (reading !== NEEDS_MORE && reading >> 3 < RAW_BASE) {
        this.size = writeCodePoint(reading >> 3, this.out, this.size);
      } else {
        for (; at < end; at++)
          this.size = writeCodePoint(RAW_BASE + input[at]!, this.out, this.size);
      }
      at = end;
    }
    return at;
  }
}

export class Encoder extends Transcoder {
  private rawBytes = 0;

  override reset(): void {
    super.reset();
    this.rawBytes = 0;
  }

  protected convert(input: Buffer, last: boolean): number {
    const { charset } = this;
    const end = last ? input.length : endOfWholeCharacters(input, 0, input.length);
    for (let at = 0; at < end;) {
      const codePoint = codePointAt(input, at, end);
      at += utf8Length(codePoint);
      if (codePoint >= RAW_BASE) {
        this.out[this.size++] = codePoint - RAW_BASE;
        this.rawBytes++;
        continue;
      }
      if (codePoint < 0 || this.rawBytes % charset.unit !== 0) {
        throw new MulchError('ENCODING', `the change would split a character of ${charset.name}`);
      }
      this.size = charset.write(codePoint, this.out, this.size);
      if (this.size < 0) {
        const character = String.fromCodePoint(codePoint);
        throw new MulchError(
          'ENCODING',
          `${charset.name} cannot express ${character} in the replacement`,
        );
      }
    }
    return end;
  }
}

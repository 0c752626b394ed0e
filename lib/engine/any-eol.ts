// The parts of `--any-eol`: a search that takes CRLF for LF, and a replacement in the input's own line end.
import { HeldBytes } from './held-bytes.js';
import { LIMITS } from '../base/limits.js';
import { CR, LF } from '../base/utf8.js';
import { slices, type Pieces, type Stage } from './stage.js';
import { TextCopy } from './text-copy.js';

/** The window with LF for each CRLF. */
export class LfText extends TextCopy {
  protected copy(from: number, to: number): number {
    const { bytes, ints } = this.space;
    const text = bytes.subarray(0, to);
    let out = this.start;
    this.shrinkCount = 0;
    for (let cr = text.indexOf(CR, from); cr >= 0; cr = text.indexOf(CR, cr + 1)) {
      if (text[cr + 1] !== LF) continue;
      bytes.copyWithin(out, from, cr);
      out += cr - from;
      bytes[out++] = LF;
      from = cr + 2;
      const pair = (this.shrinks >> 2) + 2 * this.shrinkCount++;
      ints[pair] = out;
      ints[pair + 1] = from;
    }
    bytes.copyWithin(out, from, to);
    return out + to - from;
  }
}

/** Holds an input back until its first line end has come. Without one, or within the limit, that is LF. */
export class FirstLineEnd implements Stage {
  readonly count = 0;
  isCrlf = false;
  private held: HeldBytes | undefined = new HeldBytes();

  reset(): void {
    this.isCrlf = false;
    this.held = new HeldBytes();
  }

  *process(input: Buffer, last: boolean): Pieces {
    const { held } = this;
    if (!held) return yield input;
    const lf = input.indexOf(LF);
    if (lf < 0 && !last && held.length + input.length <= LIMITS.recordBytes) return held.add(input);
    this.isCrlf = lf >= 0 && (lf > 0 ? input[lf - 1] : held.bytes.at(-1)) === CR;
    this.held = undefined;
    yield* slices(held.bytes);
    yield input;
  }
}

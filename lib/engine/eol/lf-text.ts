// The copy of a window that a plain search looks at when its LFs stand for line ends of any kind.
import { CR, LF } from '../../base/utf8.js';
import type { Workspace } from '../kernels/workspace.js';
import type { InputEol } from '../stage.js';
import { TextCopy } from '../text-copy.js';

/** The window with an LF for each line end. */
export class LfText extends TextCopy {
  constructor(
    space: Workspace,
    capacity: number,
    private readonly eol: InputEol | undefined,
  ) {
    super(space, capacity);
  }

  protected copy(from: number, to: number): number {
    const { bytes, ints } = this.space;
    const text = bytes.subarray(0, to);
    const hasCrLines = this.eol?.kind === 'cr';
    let out = this.start;
    this.shrinkCount = 0;
    for (let cr = text.indexOf(CR, from); cr >= 0; cr = text.indexOf(CR, cr + 1)) {
      const isCrlf = text[cr + 1] === LF;
      if (!isCrlf && !hasCrLines) continue;
      bytes.copyWithin(out, from, cr);
      out += cr - from;
      bytes[out++] = LF;
      from = cr + (isCrlf ? 2 : 1);
      const pair = (this.shrinks >> 2) + 2 * this.shrinkCount++;
      ints[pair] = out;
      ints[pair + 1] = from;
    }
    bytes.copyWithin(out, from, to);
    return out + to - from;
  }
}

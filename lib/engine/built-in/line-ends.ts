// The pass that converts line ends. All CRs just before an LF belong to that line end. Any other CR stays,
// except in an input that has no LF at all, whose lines end in CR.
import { defined } from '../../base/assert.js';
import { KIB, overLimit } from '../../base/limits.js';
import { CR, LF } from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';
import { MATCH_BYTES } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import { Finder } from '../finder/finder.js';
import type { Constant } from '../span-writer.js';
import { LINE_ENDS } from '../eol/convert.js';
import type { InputFacts, LineEnd, StageOptions } from '../stage.js';
import { ScanStage } from './scan-stage.js';

const MOST_CRS = 64 * KIB;

/** The kind that an input has most of. A lone CR counts only where there is no LF, and a tie goes to LF. */
export function usualLineEnd({ lf, crlf, cr }: Readonly<Record<LineEnd, number>>): LineEnd {
  return crlf > lf ? 'crlf' : lf === 0 && cr > 0 ? 'cr' : 'lf';
}

export class LineEndStage extends ScanStage {
  private readonly finder: Finder;
  private readonly constants: ReadonlyMap<string, Constant>;

  constructor(
    space: Workspace,
    rules: readonly Rule[],
    options: StageOptions,
    private readonly facts: InputFacts,
  ) {
    super(space, rules, options, MOST_CRS);
    this.finder = new Finder(space, [Buffer.of(LF)], this.capacity, false);
    this.constants = new Map(
      Object.entries(LINE_ENDS).map(([kind, text]) => [kind, this.writer.place(Buffer.from(text))]),
    );
  }

  protected *scan(from: number, to: number, isEnd: boolean): Generator<void, number> {
    const { bytes, ints } = this.space;
    const { lineEnd } = this.facts;
    const window = bytes.subarray(0, to);
    if (!lineEnd || (lineEnd === 'lf' && !window.includes(CR, from))) return to;
    const wanted = defined(this.constants.get(lineEnd));
    if (this.options.inputEol?.kind === 'cr') {
      for (let at = from; lineEnd !== 'cr' && (at = window.indexOf(CR, at) + 1) > 0;)
        if (this.replace(at - 1, at, wanted)) yield;
      return to;
    }
    const wantedCrs = lineEnd === 'cr' ? -1 : wanted.bytes.length - 1;
    const listEnd = this.finder.find(from, to) >> 2;
    for (let entry = this.finder.matches >> 2; entry < listEnd; entry += MATCH_BYTES >> 2) {
      const lf = ints[entry] ?? to;
      let start = lf;
      while (start > from && bytes[start - 1] === CR) start--;
      if (lf - start !== wantedCrs && this.replace(start, lf + 1, wanted)) yield;
    }
    let decided = to;
    while (!isEnd && decided > from && bytes[decided - 1] === CR) decided--;
    if (to - decided > MOST_CRS) throw overLimit('a row of CRs', MOST_CRS);
    return decided;
  }
}

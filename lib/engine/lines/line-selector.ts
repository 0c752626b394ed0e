// Sends the chosen lines through the passes, and the others around them. A line must be chosen by every
// address. As in sed, it is judged once, as it came in. For a pattern, a line is held until it is whole.
import type { Finding } from '../../base/findings.js';
import { HeldBytes } from '../held-bytes.js';
import { CHUNK_BYTES, LIMITS, overLimit } from '../../base/limits.js';
import { CR, EMPTY, LF, NUL } from '../../base/utf8.js';
import { swapped } from '../eol/cr-lines.js';
import type { Workspace } from '../kernels/workspace.js';
import {
  flushAll,
  PAUSE,
  pushThrough,
  slices,
  type Pieces,
  type Stage,
  type StageOptions,
} from '../stage.js';
import { addressesFor, intersection, type Address, type Ranges } from './addresses.js';

export class LineSelector implements Stage {
  readonly count = 0;
  private readonly addresses: readonly Address[];
  private readonly holdsLines: boolean;
  private readonly held = new HeldBytes();
  /** Lines come out one by one, and would each cost a write if they were not gathered. */
  private readonly out = new HeldBytes();
  /** Whether the passes are in the middle of a run of chosen lines. */
  private isInside = false;

  constructor(
    space: Workspace,
    private readonly passes: readonly Stage[],
    private readonly options: StageOptions,
  ) {
    this.addresses = addressesFor(space, options.nullData ? NUL : LF, options);
    this.holdsLines = this.addresses.length > 1 || options.lines === undefined;
  }

  get forbidsCut(): boolean {
    return this.passes.some(({ forbidsCut }) => forbidsCut);
  }

  private get terminator(): number {
    return this.options.nullData ? NUL : this.options.inputEol?.kind === 'cr' ? CR : LF;
  }

  reset(): void {
    for (const part of [...this.addresses, ...this.passes]) part.reset();
    this.held.length = this.out.length = 0;
    this.isInside = false;
  }

  /** Only an address that judges each line by itself stays right when lines go by unseen. */
  skip(lines: Buffer): void {
    for (const address of this.addresses) address.rangesIn(EMPTY);
    for (const pass of this.passes) pass.skip?.(lines);
    this.isInside = false;
  }

  warnings(): Finding[] {
    return this.addresses.flatMap((address) => address.warning?.() ?? []);
  }

  *process(input: Buffer, last: boolean): Pieces {
    const { held, out } = this;
    for (const slice of slices(input)) {
      if (!this.holdsLines) {
        yield* this.route(slice);
        continue;
      }
      if (held.length + (slice.indexOf(this.terminator) + 1 || slice.length) > LIMITS.recordBytes)
        throw overLimit(
          {
            kind: 'held-line',
            isForStretch: (this.options.after ?? this.options.before) !== undefined,
          },
          LIMITS.recordBytes,
        );
      const whole = slice.lastIndexOf(this.terminator) + 1;
      held.add(slice.subarray(0, whole));
      if (whole > 0) yield* this.route(held.take());
      held.add(slice.subarray(whole));
    }
    if (last && held.length > 0) yield* this.route(held.take());
    if (last && this.isInside) yield* this.gather(flushAll(this.passes));
    yield out.take();
  }

  private *route(lines: Buffer): Pieces {
    const shown = this.terminator === CR ? swapped(lines) : lines;
    const chosen = this.addresses.reduce<Ranges>(
      (ranges, address) => intersection(ranges, address.rangesIn(shown)),
      [[0, lines.length]],
    );
    let done = 0;
    for (const [start, end] of chosen) {
      if (start > done) yield* this.bypass(lines.subarray(done, start));
      this.isInside = true;
      yield* this.gather(pushThrough(this.passes, lines.subarray(start, end)));
      done = end;
    }
    if (done < lines.length) yield* this.bypass(lines.subarray(done));
  }

  private *bypass(lines: Buffer): Pieces {
    if (this.isInside) yield* this.gather(flushAll(this.passes));
    this.isInside = false;
    for (const pass of this.passes) pass.skip?.(lines);
    if (this.options.countOnly) return;
    if (this.out.length + lines.length < CHUNK_BYTES) this.out.add(lines);
    else yield* this.gather(slices(lines));
  }

  private *gather(pieces: Pieces): Pieces {
    for (const piece of pieces) {
      if (piece === PAUSE) yield piece;
      if (!this.options.countOnly) this.out.add(piece);
      if (this.out.length >= CHUNK_BYTES) yield this.out.take();
    }
  }
}

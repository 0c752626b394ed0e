// Finds out which line ends an input has. As for `lines`, a CR alone ends a line only in an input without an LF.
import { CHUNK_BYTES, LIMITS, overLimit } from '../../base/limits.js';
import { CR, LF } from '../../base/utf8.js';
import { HeldBytes } from '../held-bytes.js';
import { slices, type InputEol, type LineEnd, type Pieces, type Stage } from '../stage.js';

/** What the stages behind a detector do with line ends. */
export interface EolUse {
  /** They write some, so they must know the kind before the first byte, and not only before the first CR. */
  readonly writes?: boolean;
  /** A match may hold some, so it may not be the same in a part of the input as in the whole. */
  readonly seeks?: boolean;
}

/** Holds an input back until its first LF has come, or it is clear that none will. */
export class EolDetector implements Stage, InputEol {
  readonly count = 0;
  kind: LineEnd | undefined;
  private held: HeldBytes | undefined;
  private hasCr = false;
  /** Too much had to be held, so the lines were taken to end in CR before that was certain. */
  private isGuess = false;

  /** `whole` has the line ends of all the input, where this one sees only the lines that are chosen. */
  constructor(
    private readonly whole?: InputEol,
    private readonly use: EolUse = {},
  ) {}

  /** Another engine takes the part that it is given for LF text, which a CRLF does not disturb unless one is written. */
  get forbidsCut(): boolean {
    const { writes, seeks = false } = this.use;
    return seeks || !(this.kind === 'lf' || (this.kind === 'crlf' && !writes));
  }

  reset(): void {
    this.kind = this.held = undefined;
    this.hasCr = this.isGuess = false;
  }

  skip(lines: Buffer): void {
    this.kind ??= this.whole ? this.whole.kind : this.kindOfFirstLf(lines);
  }

  glance(text: Buffer): boolean {
    if (this.held || this.isGuess) return false;
    this.kind ??= this.kindOfFirstLf(text);
    return this.kind !== undefined || text.length === 0 || !(this.use.writes || text.includes(CR));
  }

  *process(input: Buffer, last: boolean): Pieces {
    if (this.isGuess && input.includes(LF))
      throw overLimit('the text with CRs before the first LF', LIMITS.recordBytes);
    if (this.isGuess || this.glance(input)) return yield input;
    this.kind = this.kindOfFirstLf(input);
    this.hasCr ||= input.includes(CR);
    const size = (this.held?.length ?? 0) + input.length;
    if (!this.kind && !last && size <= LIMITS.recordBytes)
      return (this.held ??= new HeldBytes(LIMITS.recordBytes + CHUNK_BYTES)).add(input);
    this.isGuess = !this.kind && this.hasCr && !last;
    this.kind ??= this.hasCr ? 'cr' : last ? undefined : 'lf';
    const { held } = this;
    this.held = undefined;
    if (held) yield* slices(held.bytes);
    yield input;
  }

  private kindOfFirstLf(text: Buffer): LineEnd | undefined {
    const lf = text.indexOf(LF);
    if (lf < 0) return undefined;
    return (lf > 0 ? text[lf - 1] : this.held?.bytes.at(-1)) === CR ? 'crlf' : 'lf';
  }
}

// The sink of a check, which lists what would change. Rules can take each other's changes back, so it passes
// the changes of an input on only once the output has been seen to differ from that input.
import { HeldBytes } from '../../engine/held-bytes.js';
import { LIMITS } from '../../base/limits.js';
import { changesText, type Change, type ChangeSink } from '../../engine/changes/change.js';
import { joined } from '../../engine/regex/halves.js';

/** A change, as `--json` and the library give it. */
export interface ChangedPlace {
  readonly line: number;
  readonly text: string;
  readonly replacement: string;
}

/** Stands for the value of a placeholder, which may be a secret. */
export const HIDDEN_VALUE = '(its value)';

export function asChangedPlace({ line, text, replacement, builtIn }: Change): ChangedPlace {
  const shown = builtIn === 'env' ? HIDDEN_VALUE : joined(replacement.toString());
  return { line, text: joined(text.toString()), replacement: shown };
}

const MOST_HELD_CHANGES = 50_000;
// No search holds as much back, so an output that lags so far is taken to differ.
const MOST_AHEAD = 2 * LIMITS.pendingMatchBytes;

export class CheckSink implements ChangeSink {
  /** Whether the output is another than the input. It is final once the input has ended. */
  differs = false;
  /** The bytes of the side that is ahead, which the other side has still to match. */
  private readonly ahead = new HeldBytes();
  private leader: 'input' | 'output' = 'input';
  private held: Change[] = [];
  /** Of the line ends that are converted, only the first is passed on. */
  private hasLineEnd = false;

  constructor(private readonly show: (change: Change) => void) {}

  reset(): void {
    this.differs = this.hasLineEnd = false;
    this.ahead.length = 0;
    this.held = [];
  }

  onInput(chunk: Buffer): void {
    if (this.held.length > MOST_HELD_CHANGES) this.settleHeld();
    this.compare('input', chunk);
  }

  onOutput(piece: Buffer): void {
    this.compare('output', piece);
  }

  onChange(change: Change): void {
    const isRepeat = change.builtIn === 'eol' && this.hasLineEnd;
    if (isRepeat || !changesText(change)) return;
    this.hasLineEnd ||= change.builtIn === 'eol';
    if (this.differs) this.show(change);
    else this.held.push(change);
  }

  onEnd(): void {
    if (this.ahead.length > 0) this.release();
  }

  /** The output agrees with the input so far. If the changes have left its size too, they were taken back. */
  private settleHeld(): void {
    const growth = ({ text, replacement }: Change): number => replacement.length - text.length;
    if (this.held.reduce((sum, change) => sum + growth(change), 0) === 0) this.held = [];
    else this.release();
  }

  private compare(side: typeof this.leader, bytes: Buffer): void {
    if (this.differs) return;
    const { ahead } = this;
    const shared = side === this.leader ? 0 : Math.min(ahead.length, bytes.length);
    if (ahead.bytes.compare(bytes, 0, shared, 0, shared) !== 0 || ahead.length > MOST_AHEAD)
      return this.release();
    if (shared > 0) ahead.drop(shared);
    if (shared < bytes.length) this.leader = side;
    ahead.add(bytes.subarray(shared));
  }

  private release(): void {
    this.differs = true;
    for (const change of this.held.splice(0)) this.show(change);
  }
}

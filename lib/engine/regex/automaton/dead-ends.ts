// After a match, threads of a higher rank may read far on and then fail, as in `x*y|x` on a run of x.
// The next search would read all that again, and time would be quadratic. So the threads that failed
// are remembered at checkpoints, and a search stops where it has no others. A stretch is then read
// again only with a thread that is new to it, which bounds the readings by the size of the pattern.

const CHECKPOINT_BITS = 5;
/** A search that reads no more than this past its match is not worth remembering. */
export const SHORT_OVERRUN = 64;

/** One bit for each instruction. */
type NfaStates = bigint;

export class DeadEnds {
  /** Nothing is known from here on. */
  end = 0;
  private base = 0;
  private failed: (NfaStates | undefined)[] = [];
  /** In a long stretch most checkpoints have the same threads, and so can share one set. */
  private latest: NfaStates = 0n;

  clear(): void {
    this.end = 0;
    if (this.failed.length > 0) this.failed = [];
  }

  /** A checkpoint is the first start of a character at or after this position. */
  checkpointAfter(position: number): number {
    return this.base + ((this.indexOf(position) + 1) << CHECKPOINT_BITS);
  }

  allFail(position: number, threads: NfaStates): boolean {
    const failed = this.failed[this.indexOf(position)];
    return failed !== undefined && (failed & threads) === threads;
  }

  /** To be called before a search's failures are added. Nothing before `start` is needed any more. */
  beginAt(start: number): void {
    if (start >= this.end) {
      this.failed = [];
      this.base = start;
    }
    const passed = this.indexOf(start);
    if (2 * passed <= this.failed.length) return;
    this.failed = this.failed.slice(passed);
    this.base += passed << CHECKPOINT_BITS;
  }

  add(position: number, threads: NfaStates): void {
    const index = this.indexOf(position);
    while (this.failed.length <= index) this.failed.push(undefined);
    const union = (this.failed[index] ?? 0n) | threads;
    if (union !== this.latest) this.latest = union;
    this.failed[index] = this.latest;
    this.end = Math.max(this.end, position + 1);
  }

  shift(distance: number): void {
    if (this.end === 0) return;
    this.base += distance;
    this.end = Math.max(0, this.end + distance);
  }

  private indexOf(position: number): number {
    return (position - this.base) >> CHECKPOINT_BITS;
  }
}

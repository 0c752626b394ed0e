import { decodeLossless, encodeLossless } from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';
import { STYLES } from '../casing/letter-case.js';
import type { Workspace } from '../kernels/workspace.js';
import type { MatchOptions } from '../options.js';
import type { Pieces, Stage } from '../stage.js';
import { Matcher } from './matcher.js';
import { Splicer } from './splicer.js';

// The character before the window, for the word test.
const CONTEXT_BYTES = 4;
// Held bytes are searched again with each chunk. Each new byte pays for some of that; when tiny
// chunks behind a long partial match have used the credit up, they gather first. So time is linear.
const CREDIT_PER_BYTE = 256;
const MOST_CREDIT = 32 << 20;

function replacementsOf(rules: readonly Rule[], preserveCase: boolean | undefined): Buffer[] {
  if (!preserveCase) return rules.map((rule) => rule.replacement);
  return rules.flatMap(({ replacement }) =>
    STYLES.map((style) => encodeLossless(style(decodeLossless(replacement)))),
  );
}

/**
 * One pass of literal rules. Its window is `[context][held bytes][input buffer]`: after each chunk, the
 * bytes that could still begin a match move to just before the input buffer.
 */
export class LiteralStage implements Stage {
  private readonly matcher: Matcher;
  private readonly splicer: Splicer | undefined;
  private readonly inputStart: number;
  private readonly inputEnd: number;
  private from: number;
  private to: number;
  private credit = MOST_CREDIT;

  constructor(
    private readonly space: Workspace,
    private readonly rules: readonly Rule[],
    options: MatchOptions,
    chunkBytes: number,
    countOnly: boolean,
  ) {
    const searches = rules.map((rule) => rule.search);
    this.matcher = new Matcher(space, searches, options, chunkBytes);
    const { mostHeld, room } = this.matcher;
    const before = Math.ceil((CONTEXT_BYTES + mostHeld) / 64) * 64;
    this.from = this.to = this.inputStart = space.reserve(before + room) + before;
    this.inputEnd = this.inputStart + room;
    if (countOnly) return;
    this.splicer = new Splicer(space, replacementsOf(rules, options.preserveCase), 2 * chunkBytes);
  }

  get count(): number {
    return this.matcher.count;
  }

  reset(): void {
    this.matcher.reset();
    this.from = this.to = this.inputStart;
    this.space.ints[(this.inputStart - CONTEXT_BYTES) >> 2] = 0;
  }

  inputBuffer(): Buffer {
    return this.space.bytes.subarray(this.to, this.inputEnd);
  }

  unmatched(): Buffer[] {
    return this.rules.filter((_, i) => this.matcher.counts[i] === 0).map((rule) => rule.search);
  }

  *process(input: Buffer, last: boolean): Pieces {
    const { matcher, space } = this;
    let taken = 0;
    do {
      const size = Math.min(input.length - taken, this.inputEnd - this.to);
      space.load(size === input.length ? input : input.subarray(taken, taken + size), this.to);
      taken += size;
      this.to += size;
      const ending = last && taken === input.length;
      if (!this.paysToSearch(size) && !ending) continue;
      const { from, to } = this;
      if (from === to) return;
      const decided = matcher.decide(from, to, ending);
      if (this.splicer)
        yield* this.splicer.write(from, decided, matcher.matches, matcher.matchesEnd);
      this.from = this.inputStart - (to - decided);
      this.to = this.inputStart;
      space.bytes.copyWithin(this.from - CONTEXT_BYTES, decided - CONTEXT_BYTES, to);
    } while (taken < input.length);
  }

  private paysToSearch(newBytes: number): boolean {
    const held = this.inputStart - this.from;
    this.credit = Math.min(this.credit + newBytes * CREDIT_PER_BYTE, MOST_CREDIT);
    if (this.credit < held && this.to < this.inputEnd) return false;
    this.credit -= held;
    return true;
  }
}

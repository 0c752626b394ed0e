// The pass for plain strings. A matcher decides which matches a window has, and a splicer writes the result.
// It holds back only the bytes that could still begin a match, so its memory depends on the rules alone.
import { defined } from '../../base/assert.js';
import { EMPTY, LF } from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';
import { REACH } from '../casing/identifier-edges.js';
import { byLineEnd, withLineEnds, type ByLineEnd } from '../eol/convert.js';
import { MATCH_BYTES } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import type { MatchCounts } from '../match-counts.js';
import type { Needles, Pieces, Stage } from '../stage.js';
import { Matcher, type LiteralOptions } from './matcher.js';
import { Spellings } from './spellings.js';
import { CallbackSplicer, Splicer } from './splicer.js';

// What stood before the window, for the tests of words and identifiers.
const CONTEXT_BYTES = REACH;
// Held bytes are searched again with each chunk. Each new byte pays for some of that; when tiny
// chunks behind a long partial match have used the budget up, they gather first. So time is linear.
const BUDGET_PER_BYTE = 256;
const MOST_BUDGET = 32 << 20;

/** The replacements by their slots, for an input with one kind of line end. */
interface Output {
  readonly replacements: readonly Buffer[];
  /** Missing if nothing is written. */
  readonly splicer: Splicer | CallbackSplicer | undefined;
}

/**
 * One pass of literal rules. Its window is `[context][held bytes][input buffer]`: after each chunk, the
 * bytes that could still begin a match move to just before the input buffer.
 */
export class LiteralStage implements Stage {
  private readonly matcher: Matcher;
  private readonly outputs: ByLineEnd<Output>;
  private mayBeIdle: boolean | undefined;
  private readonly inputStart: number;
  private readonly inputEnd: number;
  private from: number;
  private to: number;
  private budget = MOST_BUDGET;
  /** The offset in the input that `to` stands for. */
  private offset = 0;

  constructor(
    private readonly space: Workspace,
    readonly rules: readonly Rule[],
    private readonly options: LiteralOptions,
  ) {
    const { chunkBytes, countOnly, onMatch } = options;
    const spellings = new Spellings(rules, options);
    this.matcher = new Matcher(space, spellings, options);
    const { mostHeld, room } = this.matcher;
    const before = Math.ceil((CONTEXT_BYTES + mostHeld) / 64) * 64;
    this.from = this.to = this.inputStart = space.reserve(before + room) + before;
    this.inputEnd = this.inputStart + room;
    const { replacements, ruleOfSlot } = spellings;
    const splicerFor = (texts: readonly Buffer[]): Output['splicer'] => {
      if (countOnly) return undefined;
      if (!onMatch) return new Splicer(space, texts, 2 * chunkBytes);
      return new CallbackSplicer(space, chunkBytes, (start, end, slot) =>
        onMatch({
          rule: defined(rules[defined(ruleOfSlot[slot])]),
          ruleIndex: defined(ruleOfSlot[slot]),
          offset: this.offset - (this.to - start),
          bytes: space.bytes.subarray(start, end),
          replacement: defined(texts[slot]),
        }),
      );
    };
    const writesLineEnds = rules.some((rule) => rule.anyLineEnd && rule.replacement.includes(LF));
    this.outputs = byLineEnd(writesLineEnds, (kind) => {
      const texts = replacements.map((text, slot) =>
        rules[defined(ruleOfSlot[slot])]?.anyLineEnd ? withLineEnds(text, kind) : text,
      );
      return { replacements: texts, splicer: splicerFor(texts) };
    });
  }

  get count(): number {
    return this.matcher.counts.total;
  }

  reset(): void {
    this.matcher.counts.reset();
    this.offset = 0;
    this.skip(EMPTY);
  }

  skip(text: Buffer): void {
    this.offset += text.length;
    this.from = this.to = this.inputStart;
    // Every look back stops at a NUL.
    this.space.ints[(this.inputStart >> 2) - 1] = 0;
  }

  inputBuffer(): Buffer {
    return this.space.bytes.subarray(this.to, this.inputEnd);
  }

  get counts(): MatchCounts {
    return this.matcher.counts;
  }

  get needles(): Needles | undefined {
    return this.matcher.needles;
  }

  *process(input: Buffer, last: boolean): Pieces {
    const { matcher, space } = this;
    let taken = 0;
    do {
      const size = Math.min(input.length - taken, this.inputEnd - this.to);
      space.load(size === input.length ? input : input.subarray(taken, taken + size), this.to);
      taken += size;
      this.to += size;
      this.offset += size;
      const ending = last && taken === input.length;
      if (!this.paysToSearch(size) && !ending) continue;
      const { from, to } = this;
      if (from === to) return;
      const decided = matcher.decide(from, to, ending, this.offset - (to - from));
      const { outputs } = this;
      const { replacements, splicer } = outputs[this.options.inputEol?.kind ?? 'lf'] ?? outputs.lf;
      if (matcher.counts.tracksIdle) this.tally(replacements);
      if (splicer) yield* splicer.write(from, decided, matcher.matches, matcher.matchesEnd);
      else if (this.options.onOccurrence) yield space.bytes.subarray(from, decided);
      this.from = this.inputStart - (to - decided);
      this.to = this.inputStart;
      space.bytes.copyWithin(this.from - CONTEXT_BYTES, decided - CONTEXT_BYTES, to);
    } while (taken < input.length);
  }

  /** Looks at each match of the window, for the summary of an edit. */
  private tally(replacements: readonly Buffer[]): void {
    // Only letter case, normal form, separators and line ends can make a match differ from its search.
    const bare = (text: Buffer): string =>
      text
        .toString()
        .normalize()
        .toUpperCase()
        .toLowerCase()
        .replace(/[-_.\s]/g, '');
    const { caseStyles } = this.options;
    this.mayBeIdle ??= this.rules.some(
      ({ search, replacement }) => bare(search) === bare(replacement),
    );
    if (!this.mayBeIdle && !caseStyles) return;
    const { bytes, ints } = this.space;
    const { matches, matchesEnd, counts } = this.matcher;
    for (let at = matches >> 2; at < matchesEnd >> 2; at += MATCH_BYTES >> 2) {
      const [match, replacement] = [
        bytes.subarray(ints[at], ints[at + 1]),
        defined(replacements[defined(ints[at + 2])]),
      ];
      if (match.equals(replacement)) counts.idle++;
      else if (caseStyles) counts.addSpelling(match, replacement);
    }
  }

  private paysToSearch(newBytes: number): boolean {
    const held = this.inputStart - this.from;
    this.budget = Math.min(this.budget + newBytes * BUDGET_PER_BYTE, MOST_BUDGET);
    if (this.budget < held && this.to < this.inputEnd) return false;
    this.budget -= held;
    return true;
  }
}

// Counts the matches of each rule in a pass, and is the one place that knows `--max-count`.
import { defined } from '../base/assert.js';

/** One spelling that `--case-styles` has changed. */
export interface SpellingCount {
  readonly old: string;
  readonly new: string;
  count: number;
}

/** One count for each spelling. */
export function summed(counts: Iterable<SpellingCount>): SpellingCount[] {
  const sums = new Map<string, SpellingCount>();
  for (const each of counts) {
    const key = `${each.old}\0${each.new}`;
    sums.set(key, { ...each, count: each.count + (sums.get(key)?.count ?? 0) });
  }
  return [...sums.values()];
}

/** The counts of a pass as plain data. */
export interface CountDetails {
  /** Each rule that has matched, followed by its count. Unlike a list of pairs, this is quick to send. */
  readonly byRule: Float64Array;
  readonly idle: number;
  readonly spellings: readonly SpellingCount[];
}

export class MatchCounts {
  /** The matches of all rules in this input. */
  total = 0;
  /** Those that were replaced by the very same bytes. To tell costs time, so it is done only with `tracksIdle`. */
  idle = 0;
  tracksIdle = false;
  /** With `tracksIdle` and case styles: what has become of each spelling. */
  readonly spellings = new Map<string, SpellingCount>();
  readonly isLimited: boolean;
  private readonly byRule: Float64Array;

  /** A rule is used up once it has had `limit` matches. The other rules of its pass then go on without it. */
  constructor(
    rules: number,
    private readonly limit = Infinity,
  ) {
    this.byRule = new Float64Array(rules);
    this.isLimited = limit < Infinity;
  }

  reset(): void {
    // A table may have 500,000 rules, and most files of a tree match none of them.
    if (this.total > 0) this.byRule.fill(0);
    if (this.spellings.size > 0) this.spellings.clear();
    this.total = this.idle = 0;
  }

  of(rule: number): number {
    return this.byRule[rule] ?? 0;
  }

  add(rule: number, matches = 1): void {
    this.byRule[rule] = this.of(rule) + matches;
    this.total += matches;
  }

  details(): CountDetails {
    const found: number[] = [];
    if (this.total > 0)
      for (let rule = 0; rule < this.byRule.length; rule++)
        if (this.of(rule) > 0) found.push(rule, this.of(rule));
    return {
      byRule: new Float64Array(found),
      idle: this.idle,
      spellings: [...this.spellings.values()],
    };
  }

  addDetails({ byRule, idle, spellings }: CountDetails): void {
    for (let at = 0; at < byRule.length; at += 2)
      this.add(defined(byRule[at]), defined(byRule[at + 1]));
    this.idle += idle;
    for (const each of spellings) this.addSpelling(each.old, each.new, each.count);
  }

  addSpelling(match: Buffer | string, replacement: Buffer | string, count = 1): void {
    const [old, becomes] = [match.toString(), replacement.toString()];
    const entry = this.spellings.get(`${old}\0${becomes}`) ?? { old, new: becomes, count: 0 };
    this.spellings.set(`${old}\0${becomes}`, entry);
    entry.count += count;
  }

  allows(rule: number): boolean {
    return this.of(rule) < this.limit;
  }

  get areAllUsedUp(): boolean {
    return this.total >= this.limit * this.byRule.length;
  }

  /** How many matches can be found in advance, before any further rule could be used up. */
  get headroom(): number {
    if (!this.isLimited) return Infinity;
    const left = (count: number): number => this.limit - count || Infinity;
    return this.byRule.reduce((least, count) => Math.min(least, left(count)), Infinity);
  }
}

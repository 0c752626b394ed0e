// Finds the places in a text at which engines could match, without running them.
//
// Most passes can name their needles: strings of which each match holds one. A sieve searches for the needles
// of several engines at once, in memory into which the caller reads directly. It applies no option but letter
// case, so it finds at least what the engines do, and it never decides that something is a match.
import { defined } from '../base/assert.js';
import { CaseFold } from './casing/case-fold.js';
import { FoldedText } from './casing/folded-text.js';
import type { CoreEngine } from './engine.js';
import { Finder } from './finder/finder.js';
import { MATCH_BYTES } from './kernels/kernels.js';
import { Workspace } from './kernels/workspace.js';

// With more, the search itself takes most of the time, and a sieve would only double the tables.
const MOST_NEEDLES = 1000;
const LONGEST_NEEDLE = 64;

/** The most bytes of text that one needle can stand for: a character of four bytes can fold to one. */
export const NEEDLE_REACH = 4 * LONGEST_NEEDLE;

export class Sieve {
  /** The texts to search must lie here. They are not changed. */
  readonly room: Buffer;
  private readonly space = new Workspace();
  private readonly start: number;
  private readonly finder: Finder;
  private readonly folded: FoldedText | undefined;

  private constructor(texts: readonly Buffer[], ignoresCase: boolean, size: number) {
    const { space } = this;
    const fold = CaseFold.for(texts, ignoresCase);
    const starts = new Set(
      texts.map((text) => (fold?.apply(text) ?? text).toString('latin1', 0, LONGEST_NEEDLE)),
    );
    const needles = Array.from(starts, (start) => Buffer.from(start, 'latin1'));
    this.start = space.reserve(size);
    this.finder = new Finder(space, needles, size, true);
    this.folded = fold && new FoldedText(space, fold, size);
    space.open(true);
    this.room = space.bytes.subarray(this.start, this.start + size);
  }

  /** Undefined unless every engine has needles. The sieve serves only inputs that all of them may join. */
  static for(engines: readonly CoreEngine[], size: number): Sieve | undefined {
    const byEngine = engines.map(({ needles }) => needles);
    if (!byEngine.every((needles) => needles !== undefined)) return undefined;
    const all = byEngine.flat();
    const texts = all.flatMap((needles) => needles.texts);
    const ignoresCase = all.some((needles) => needles.ignoresCase);
    return texts.length > 0 && texts.length <= MOST_NEEDLES
      ? new Sieve(texts, ignoresCase, size)
      : undefined;
  }

  /**
   * The room holds texts from `from` on, each of which stops at one of the `ends`. Returns the numbers
   * of those in which a needle begins.
   */
  suspectsAmong(from: number, ends: readonly number[]): number[] {
    const { finder, folded, start } = this;
    const to = start + (ends[ends.length - 1] ?? from);
    const listEnd = folded
      ? finder.find(folded.start, folded.fill(start + from, to))
      : finder.find(start + from, to);
    const suspects: number[] = [];
    for (let match = finder.matches, text = 0; match < listEnd; match += MATCH_BYTES) {
      const found = defined(this.space.ints[match >> 2]);
      const position = (folded?.toOriginal(found) ?? found) - start;
      while (position >= defined(ends[text])) text++;
      if (suspects[suspects.length - 1] !== text) suspects.push(text);
      if (text === ends.length - 1) break;
    }
    return suspects;
  }
}

// The second step of a plain search: decide which of the finder's candidates count.
import { endOfWholeCharacters } from '../../base/utf8.js';
import { CaseFold } from '../casing/case-fold.js';
import { FoldedText } from '../casing/folded-text.js';
import { styleOfBytes, STYLES } from '../casing/letter-case.js';
import { wordEndsAt, wordStartsAt } from '../casing/word-edges.js';
import { MATCH_BYTES } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import type { MatchOptions } from '../options.js';
import { Finder } from './finder.js';
import { OpenStarts } from './open-starts.js';

/**
 * Decides which matches in a window count: leftmost, then longest, then first given, among those
 * that the options allow. It leaves them as a list for `splice`.
 */
export class Matcher {
  /** The most bytes that one window can leave undecided. */
  readonly mostHeld: number;
  /** The most new bytes that a window takes. */
  readonly room: number;
  readonly matches: number;
  matchesEnd = 0;
  count = 0;
  /** For each search: its matches in this input. */
  readonly counts: Float64Array;
  private readonly lengths: Int32Array;
  private readonly finder: Finder;
  private readonly open: OpenStarts;
  private readonly folded: FoldedText | undefined;
  private readonly runnersUp: Int32Array | undefined;
  private readonly maxCount: number;
  private readonly word: boolean;
  private readonly preserveCase: boolean;
  private readonly readsCharacters: boolean;

  constructor(
    private readonly space: Workspace,
    searches: readonly Buffer[],
    options: MatchOptions,
    chunkBytes: number,
  ) {
    this.maxCount = options.maxCount ?? Infinity;
    this.word = options.word === true;
    this.preserveCase = options.preserveCase === true;
    const fold = options.ignoreCase || this.preserveCase ? new CaseFold(searches) : undefined;
    const sought = fold ? searches.map((search) => fold.apply(search)) : searches;
    this.lengths = Int32Array.from(sought, (search) => search.length);
    this.counts = new Float64Array(sought.length);
    const longest = this.lengths.reduce((a, b) => Math.max(a, b));
    // The Kelvin sign has three bytes and folds to one; a cut character adds three more.
    this.mostHeld = longest * (fold?.forms.size ? 3 : 1) + 3;
    this.room = Math.max(chunkBytes, longest);
    const capacity = this.mostHeld + this.room;
    this.finder = new Finder(space, sought, capacity, this.word);
    this.matches = this.finder.matches;
    this.open = new OpenStarts(this.finder.trie, longest, this.word);
    this.folded = fold && new FoldedText(space, fold, capacity);
    this.readsCharacters = this.word || Boolean(fold?.forms.size);
    if (this.word || this.maxCount < Infinity) this.runnersUp = this.finder.trie.runnersUp();
  }

  reset(): void {
    if (this.count > 0) this.counts.fill(0);
    this.count = 0;
  }

  /** Lists the matches that no further input can change, and returns how far the window is decided. */
  decide(from: number, to: number, last: boolean): number {
    const { bytes } = this.space;
    this.matchesEnd = this.matches;
    const everySearchIsUsedUp = this.count >= this.maxCount * this.counts.length;
    if (everySearchIsUsedUp) return to;

    // A character that the window's end cuts short can be neither folded nor judged as part of a word.
    const whole = this.readsCharacters && !last ? endOfWholeCharacters(bytes, from, to) : to;
    // From here on, positions are in the text that is searched, which may be the folded copy.
    const textStart = this.folded?.start ?? from;
    const textEnd = this.folded?.fill(from, whole) ?? whole;
    const candidatesEnd = this.finder.find(textStart, textEnd);
    this.open.scan(bytes, textStart, textEnd, last);

    const everyCandidateCounts = this.finder.disjoint && !this.folded && !this.runnersUp;
    const lastMatchEnd = everyCandidateCounts
      ? this.takeAll(candidatesEnd, textStart)
      : this.select(candidatesEnd, textStart, to);
    return this.toOriginal(this.open.from(lastMatchEnd));
  }

  /** Takes the list of candidates as it is, and returns the end of the last one. */
  private takeAll(candidatesEnd: number, textStart: number): number {
    this.matchesEnd = candidatesEnd;
    this.count += (candidatesEnd - this.matches) / MATCH_BYTES;
    this.counts[0] = this.count;
    const lastCandidate = (candidatesEnd - MATCH_BYTES) >> 2;
    return candidatesEnd > this.matches ? this.space.ints[lastCandidate + 1]! : textStart;
  }

  /**
   * Keeps the candidates that count, and returns the end of the last one. The list is rewritten in
   * place, which is safe because no more are kept than have been read.
   */
  private select(candidatesEnd: number, textStart: number, to: number): number {
    const { bytes, ints } = this.space;
    let kept = this.matches >> 2;
    let cursor = textStart;
    // A match that starts here or later could still lose to one that the next chunk completes.
    let undecided = this.open.from(cursor);
    for (let candidate = kept; candidate < candidatesEnd >> 2; candidate += MATCH_BYTES >> 2) {
      const at = ints[candidate]!;
      if (at < cursor) continue;
      if (at >= undecided) break;
      const longest = ints[candidate + 2]!;
      const search = this.runnersUp ? this.bestAllowed(longest, at, to) : longest;
      if (search < 0) continue;
      cursor = at + this.lengths[search]!;
      // An open start inside this match can no longer begin one.
      if (cursor > undecided) undecided = this.open.from(cursor);
      const start = this.toOriginal(at);
      const end = this.toOriginal(cursor);
      ints[kept++] = start;
      ints[kept++] = end;
      ints[kept++] = this.preserveCase
        ? search * STYLES.length + styleOfBytes(bytes, start, end)
        : search;
      this.counts[search]!++;
    }
    this.matchesEnd = kept << 2;
    this.count += (this.matchesEnd - this.matches) / MATCH_BYTES;
    return cursor;
  }

  /** Of the searches that match at `at`, the best one that `-w` and `-m` allow; -1 if there is none. */
  private bestAllowed(longest: number, at: number, to: number): number {
    const { bytes } = this.space;
    if (this.word && wordEndsAt(bytes, this.toOriginal(at))) return -1;
    for (let search = longest; search >= 0; search = this.runnersUp![search]!) {
      if (this.counts[search]! >= this.maxCount) continue;
      const end = at + this.lengths[search]!;
      if (!this.word || !wordStartsAt(bytes, this.toOriginal(end), to)) return search;
    }
    return -1;
  }

  private toOriginal(position: number): number {
    return this.folded ? this.folded.toOriginal(position) : position;
  }
}

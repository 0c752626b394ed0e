// The second step of a plain search: decide which of the finder's candidates count.
import { CR, endOfWholeCharacters } from '../../base/utf8.js';
import { CaseFold } from '../casing/case-fold.js';
import { FoldedText } from '../casing/folded-text.js';
import {
  endOfJudgeable,
  endsInBlank,
  isIdentifierEdge,
  MOST_LOOK_AHEAD,
} from '../casing/identifier-edges.js';
import { wordEndsAt, wordStartsAt } from '../casing/word-edges.js';
import { withLineEnds } from '../eol/convert.js';
import { LfText } from '../eol/lf-text.js';
import { MATCH_BYTES } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import { MatchCounts } from '../match-counts.js';
import type { Needles, StageOptions } from '../stage.js';
import type { TextCopy } from '../text-copy.js';
import { Finder } from '../finder/finder.js';
import { OpenStarts } from './open-starts.js';
import { EDGES, type Spellings } from './spellings.js';

export interface LiteralOptions extends StageOptions {
  /** Matches start only at multiples of this many bytes, which is a power of two. */
  readonly unit?: number;
  /** Gets the offsets of all matches, also of those that overlap. The text then passes unchanged. */
  readonly onOccurrence?: (start: number, end: number) => void;
}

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
  readonly counts: MatchCounts;
  readonly needles: Needles | undefined;
  private readonly lengths: Int32Array;
  private readonly finder: Finder;
  private readonly open: OpenStarts;
  /** Each is made from the one before, and the last is searched. */
  private copies: readonly TextCopy[] = [];
  /** A window without a CR needs no copy for its line ends. */
  private readonly copiesWithoutCr: readonly TextCopy[];
  private readonly copiesWithCr: readonly TextCopy[] | undefined;
  private readonly runnersUp: Int32Array | undefined;
  /** Some match must start or end at the edge of a word. */
  private readonly word: boolean;
  /** What to add to an address in the window to get the offset in the input. */
  private shift = 0;
  private readonly takesCrlfForLf: boolean;
  private readonly unit: number;
  private readonly readsCharacters: boolean;

  constructor(
    private readonly space: Workspace,
    private readonly spellings: Spellings,
    private readonly options: LiteralOptions,
  ) {
    const { caseStyles, aliases, chunkBytes, exclusions, onOccurrence, unit = 1 } = options;
    this.word = spellings.edges.some(Boolean);
    this.unit = unit;
    this.takesCrlfForLf = spellings.takesAnyLineEnd;

    const ignoresCase = Boolean(options.ignoreCase || options.preserveCase || options.anySpelling);
    const fold = CaseFold.for(spellings.searches, ignoresCase, aliases);
    this.needles =
      this.takesCrlfForLf || aliases?.size ? undefined : { texts: spellings.searches, ignoresCase };
    const sought = spellings.searches
      .map((search) => fold?.apply(search) ?? search)
      .map((search) => (this.takesCrlfForLf ? withLineEnds(search, 'lf') : search));
    this.lengths = Int32Array.from(sought, (search) => search.length);
    this.counts = new MatchCounts(spellings.ruleOfSearch.at(-1)! + 1, options.maxCount);

    const longest = this.lengths.reduce((a, b) => Math.max(a, b));
    // A character of four bytes can fold to one, and a cut character adds three more.
    const growth = fold?.forms.size ? 4 : this.takesCrlfForLf ? 2 : 1;
    this.mostHeld = longest * growth + 3 + (caseStyles ? MOST_LOOK_AHEAD : 0);
    this.room = Math.max(chunkBytes, longest);
    const capacity = this.mostHeld + this.room;

    const { hasOtherForms } = spellings;
    const mayRefuse = Boolean(this.word || caseStyles || exclusions || hasOtherForms);
    this.finder = new Finder(space, sought, capacity, mayRefuse || unit > 1 || !!onOccurrence);
    this.matches = this.finder.matches;
    const looksAhead =
      this.word || hasOtherForms || (caseStyles === true && sought.some(endsInBlank));
    this.open = new OpenStarts(this.finder.trie, longest, looksAhead);
    this.copiesWithoutCr = fold ? [new FoldedText(space, fold, capacity)] : [];
    if (this.takesCrlfForLf)
      this.copiesWithCr = [...this.copiesWithoutCr, new LfText(space, capacity, options.inputEol)];
    this.readsCharacters = Boolean(looksAhead || caseStyles || fold?.forms.size);
    if (mayRefuse || this.counts.isLimited) this.runnersUp = this.finder.trie.runnersUp();
  }

  /**
   * Lists the matches that no further input can change, and returns how far the window is decided.
   * `offset` is that of `from` in the input.
   */
  decide(from: number, to: number, last: boolean, offset: number): number {
    this.matchesEnd = this.matches;
    this.shift = offset - from;
    this.options.exclusions?.dropBefore(offset);
    if (this.counts.areAllUsedUp) return to;

    // From here on, positions are in the text that is searched, which may be a copy.
    let textStart = from;
    let textEnd = last ? to : this.endOfSearchable(from, to);
    const { copiesWithCr, copiesWithoutCr } = this;
    const hasCr = copiesWithCr && this.space.bytes.subarray(from, textEnd).includes(CR);
    this.copies = hasCr ? copiesWithCr : copiesWithoutCr;
    for (const copy of this.copies) {
      textEnd = copy.fill(textStart, textEnd);
      textStart = copy.start;
    }
    const candidatesEnd = this.finder.find(textStart, textEnd);
    this.open.scan(this.space.bytes, textStart, textEnd, last);

    const everyCandidateCounts =
      this.finder.disjoint &&
      this.copies.length === 0 &&
      !this.runnersUp &&
      this.spellings.replacements.length === 1;
    const lastMatchEnd = everyCandidateCounts
      ? this.takeAll(candidatesEnd, textStart)
      : this.select(candidatesEnd, textStart, to, textStart - (offset % this.unit));
    return this.toOriginal(this.open.from(lastMatchEnd));
  }

  /** What the end of the window cuts short cannot be judged: a character, a CRLF or an identifier. */
  private endOfSearchable(from: number, to: number): number {
    const { bytes } = this.space;
    if (this.options.caseStyles) to = endOfJudgeable(bytes, from, to);
    if (this.readsCharacters) to = endOfWholeCharacters(bytes, from, to);
    const mayCutCrlf = this.takesCrlfForLf && this.options.inputEol?.kind !== 'cr';
    return mayCutCrlf && to > from && bytes[to - 1] === CR ? to - 1 : to;
  }

  /** Takes the list of candidates as it is, and returns the end of the last one. */
  private takeAll(candidatesEnd: number, textStart: number): number {
    this.matchesEnd = candidatesEnd;
    this.counts.add(0, (candidatesEnd - this.matches) / MATCH_BYTES);
    const lastCandidate = (candidatesEnd - MATCH_BYTES) >> 2;
    return candidatesEnd > this.matches ? this.space.ints[lastCandidate + 1]! : textStart;
  }

  /**
   * Keeps the candidates that count, and returns the end of the last one. The list is rewritten in
   * place, which is safe because no more are kept than have been read. A code unit starts at `aligned`.
   */
  private select(candidatesEnd: number, textStart: number, to: number, aligned: number): number {
    const { bytes, ints } = this.space;
    const { onOccurrence } = this.options;
    let kept = this.matches >> 2;
    let cursor = textStart;
    // A match that starts here or later could still lose to one that the next chunk completes.
    let undecided = this.open.from(cursor);
    for (let candidate = kept; candidate < candidatesEnd >> 2; candidate += MATCH_BYTES >> 2) {
      const at = ints[candidate]!;
      if (at < cursor || ((at - aligned) & (this.unit - 1)) !== 0) continue;
      if (at >= undecided) break;
      const longest = ints[candidate + 2]!;
      const search = this.runnersUp ? this.bestAllowed(longest, at, to) : longest;
      if (search < 0) continue;
      if (onOccurrence) {
        const end = this.toOriginal(at + this.lengths[search]!);
        onOccurrence(this.toOriginal(at) + this.shift, end + this.shift);
        continue;
      }
      cursor = at + this.lengths[search]!;
      // An open start inside this match can no longer begin one.
      if (cursor > undecided) undecided = this.open.from(cursor);
      const start = this.toOriginal(at);
      const end = this.toOriginal(cursor);
      ints[kept++] = start;
      ints[kept++] = end;
      ints[kept++] = this.spellings.slotFor(search, bytes, start, end, to);
      this.counts.add(this.spellings.ruleOfSearch[search]!);
    }
    this.matchesEnd = kept << 2;
    return cursor;
  }

  /** Of the searches that match at `at`, the best one that the options allow there; -1 if there is none. */
  private bestAllowed(longest: number, at: number, to: number): number {
    const { bytes } = this.space;
    const { spellings, shift } = this;
    const { caseStyles, aliases, exclusions } = this.options;
    const start = this.toOriginal(at);
    const startsWord =
      this.word &&
      (caseStyles ? isIdentifierEdge(bytes, start, to) : !wordEndsAt(bytes, start, aliases));
    for (let search = longest; search >= 0; search = this.runnersUp![search]!) {
      const rule = spellings.ruleOfSearch[search]!;
      const edges = spellings.edges[rule]!;
      if ((edges & EDGES.start && !startsWord) || !this.counts.allows(rule)) continue;
      const end = this.toOriginal(at + this.lengths[search]!);
      const mayNotFit = caseStyles || spellings.hasOtherForms;
      if (mayNotFit && spellings.slotFor(search, bytes, start, end, to) < 0) continue;
      if (exclusions?.covers(start + shift, end + shift)) continue;
      if (!(edges & EDGES.end)) return search;
      if (caseStyles ? isIdentifierEdge(bytes, end, to) : !wordStartsAt(bytes, end, to, aliases))
        return search;
    }
    return -1;
  }

  private toOriginal(position: number): number {
    for (let index = this.copies.length - 1; index >= 0; index--)
      position = this.copies[index]!.toOriginal(position);
    return position;
  }
}

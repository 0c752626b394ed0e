// Lets a search skip the text in which no match can lie. A kernel lists the candidates: the positions
// at which the bytes around one of the pattern's anchors stand, or else one of the words that it begins with.
import { debug } from '../../../base/debug.js';
import { KIB, MIB } from '../../../base/limits.js';
import { CR, endOfWholeCharacters } from '../../../base/utf8.js';
import { SEQUENCE_TABLES_BYTES } from '../../kernels/kernels.js';
import type { Workspace } from '../../kernels/workspace.js';
import { flatten, type Part } from '../syntax/tree.js';
import { terminatorOf, type Layout, type TextWindow } from '../window.js';
import { AnchorFinder, LONGEST_SEQUENCE, type Anchor } from './anchors.js';
import { Frequencies, THOROUGH_BYTES, tune, type Tuning } from './tuning.js';
import { WordStarts } from './word-starts.js';

const MOST_BRANCHES = 64;
// Tuning takes about as long as the automaton needs for this much text.
const BYTES_BEFORE_TUNING = 64 * KIB;
const FIRST_RETUNING = MIB;
const MOST_BYTES_BETWEEN_TUNINGS = 256 * MIB;
// A jump to a candidate costs about as much as reading this many bytes.
const BYTES_PER_JUMP = 8;
// A jump to a word costs this many, because a word takes longer to find. So an anchor that occurs less
// often than once in this many bytes is used in place of the words.
const BYTES_PER_WORD = 64;
const JUMPS_PER_VERDICT = 4096;
// With this many bytes between two candidates, a better anchor would gain little.
const RARE_ENOUGH = 512;
const BYTES_OF_REST = 8 * MIB;
const NOTHING_LEADS = { leading: new Uint8Array(0), mostLeading: 0 };

export interface PrefilterOptions {
  readonly chunkBytes: number;
  /** Use it from the first byte on, whether it pays or not. */
  readonly isForced: boolean;
  readonly hasAliases?: boolean;
  /** V8's searcher asks `couldMatchAt`, which only an anchor can answer. */
  readonly needsAnchor: boolean;
}

export class Prefilter {
  /** Whether the bytes at hand are being filtered. If not, every position is a candidate. */
  isActive = false;
  private isFirstTuning = true;
  /** What lists the candidates now: an anchor's tuning or the words, but never both. */
  private tuning: Tuning | undefined;
  private words: WordStarts | undefined;
  /** The words that the pattern begins with, whether they are in use or not. */
  private readonly firstWords: WordStarts | undefined;
  private readonly nibbles: number;
  private readonly exact: number;
  private readonly list: number;
  private readonly copy: number;
  private limit = 0;
  /** The list holds the candidates up to here. Adding `listShift` makes them positions in the window. */
  private listedTo = 0;
  private listShift = 0;
  private nextItem = 0;
  private listEnd = 0;
  private bytesSeen = 0;
  private tuneAt: number;
  private leastSample = 0;
  private restsUntil = 0;
  private jumps = 0;
  private skipped = 0;
  /** Set once the estimates have proved too hopeful. Tuning then counts in the text. */
  private isThorough = false;

  constructor(
    private readonly space: Workspace,
    private readonly window: TextWindow,
    private readonly trees: readonly Part[],
    private readonly layout: Layout,
    private readonly options: PrefilterOptions,
  ) {
    this.tuneAt = options.isForced ? 0 : BYTES_BEFORE_TUNING;
    this.nibbles = space.reserve(SEQUENCE_TABLES_BYTES);
    this.exact = space.reserve(256 * LONGEST_SEQUENCE);
    this.list = space.reserve(4 * options.chunkBytes);
    this.copy = space.reserve(options.chunkBytes + LONGEST_SEQUENCE);
    this.firstWords = options.needsAnchor
      ? undefined
      : WordStarts.for(space, trees, options.chunkBytes);
  }

  /** To be called when the window has changed. The search will go on from `from`, and up to `limit`. */
  resume(from: number, limit: number): void {
    this.bytesSeen += limit - from;
    // The end of an input, or a small file, would make a worse sample than the last.
    if (this.bytesSeen >= this.tuneAt && limit - from >= this.leastSample) this.retune(from, limit);
    // How often the words occur shows only in the search.
    const rate = this.words ? 0 : this.tuning?.rate;
    this.isActive =
      rate !== undefined &&
      (this.options.isForced || (rate * BYTES_PER_JUMP < 1 && this.bytesSeen >= this.restsUntil));
    this.limit = limit;
    this.forgetCandidates();
  }

  forgetCandidates(): void {
    this.listedTo = this.nextItem = this.listEnd = 0;
  }

  /** At the end of the input, or of a record: whether a sequence, or what there is room for of it, stands at `from` or later. */
  couldMatchAt(from: number): boolean {
    const { exact, length } = this.tuning!;
    const { bytes } = this.window;
    for (let candidate = from; candidate <= this.limit; candidate++) {
      let lanes = 0xff;
      for (let i = 0; i < length; i++) {
        const at = candidate - 1 + i;
        // The end of the input may stand for a line end, and a shorter sequence takes any byte.
        lanes &=
          exact[256 * i + (at < this.limit ? bytes[at]! : terminatorOf(this.layout))]! |
          (at > this.limit ? 0xff : 0);
      }
      if (lanes !== 0) return true;
    }
    return false;
  }

  /**
   * The first candidate at or after `from`. The last few positions count as candidates, since the
   * bytes that would tell have not come yet. Positions must not decrease from call to call.
   */
  nextCandidate(from: number): number {
    if (!this.isActive) return this.limit;
    const { ints } = this.space;
    const undecided = this.limit - (this.words ?? this.tuning!).length + 2;
    for (;;) {
      while (this.nextItem < this.listEnd) {
        const candidate = ints[this.nextItem]! + this.listShift;
        if (candidate >= from) return candidate;
        this.nextItem++;
      }
      const start = Math.max(from, this.listedTo);
      if (start >= undecided || start >= this.limit) return Math.min(start, this.limit);
      this.fillList(start, Math.min(undecided, this.limit, start + this.options.chunkBytes));
    }
  }

  /** The first position, from `from` on, at which a match with its anchor at or after `candidate` can start. */
  earliestStart(from: number, candidate: number): number {
    if (!this.isActive) return from;
    const { bytes } = this.window;
    const { leading, mostLeading } = this.tuning ?? NOTHING_LEADS;
    let start = candidate;
    // Only the first byte of a character counts.
    for (
      let left = Math.min(mostLeading, candidate - from);
      left > 0 && start > from && leading[bytes[start - 1]!] === 1;
    )
      if ((bytes[--start]! & 0xc0) !== 0x80) left--;
    const byte = bytes[start - 1]!;
    if (byte >= 0x80) start = endOfWholeCharacters(bytes, from, start);
    else if (byte === CR && start > from) start--;
    this.skipped += start - from;
    if (++this.jumps === JUMPS_PER_VERDICT) this.reconsider();
    return start;
  }

  private reconsider(): void {
    if (this.skipped < this.jumps * (this.words ? BYTES_PER_WORD : BYTES_PER_JUMP)) {
      debug('the prefilter rests, because it skips too little');
      this.restsUntil = this.bytesSeen + BYTES_OF_REST;
    }
    if (this.skipped < this.jumps * RARE_ENOUGH && !this.isThorough) {
      this.isThorough = true;
      this.tuneAt = 0;
    }
    this.jumps = this.skipped = 0;
  }

  private fillList(from: number, to: number): void {
    const { space, window, words, list } = this;
    // A sequence starts with the byte before its anchor.
    let first = from - 1;
    if (!window.isInWorkspace) {
      window.bytes.copy(space.bytes, this.copy, first, to + (words ?? this.tuning!).length - 2);
      first = this.copy;
    }
    const last = first + to - from;
    const end = words ? words.list(first, last, list) : this.listSequences(first, last);
    this.nextItem = list >> 2;
    this.listEnd = end >> 2;
    this.listShift = from - first;
    this.listedTo = to;
  }

  private listSequences(from: number, to: number): number {
    const { probes, byLane, length } = this.tuning!;
    const { space, nibbles, exact, list } = this;
    return space.kernels.findSequences(
      from,
      to,
      nibbles,
      ...probes,
      Number(byLane),
      exact,
      length,
      list,
    );
  }

  private retune(from: number, to: number): void {
    const frequencies = new Frequencies(this.window.bytes, from, to, this.isThorough);
    // With aliases, a class also takes characters that its test does not know.
    const branches = this.findAnchors(this.options.hasAliases ? [] : frequencies.commonLeads);
    const wait =
      this.isFirstTuning && to - from < BYTES_BEFORE_TUNING
        ? FIRST_RETUNING
        : MOST_BYTES_BETWEEN_TUNINGS;
    this.tuneAt = this.bytesSeen + wait;
    this.isFirstTuning = false;
    this.leastSample = Math.min(to - from, THOROUGH_BYTES);
    const tuning = branches.length > 0 ? tune(branches, frequencies) : this.tuning;
    this.words = tuning && tuning.rate * BYTES_PER_WORD < 1 ? undefined : this.firstWords;
    this.tuning = this.words ? undefined : tuning;
    if (this.tuning)
      debug(
        'the prefilter looks for %d bytes, expected in %s of the text',
        this.tuning.length,
        `${(100 * this.tuning.rate).toPrecision(2)}%`,
      );
    else debug('the prefilter looks for %s', this.words ? 'the first words' : 'nothing');
    if (!this.tuning) return;
    this.space.bytes.set(this.tuning.nibbles, this.nibbles);
    this.space.bytes.set(this.tuning.exact, this.exact);
  }

  private findAnchors(commonLeads: readonly number[]): Anchor[][] {
    const branchesOf = (tree: Part): Part[] => {
      const [only, second] = flatten(tree);
      return only?.kind === 'choice' && !second
        ? only.parts.slice(0, MOST_BRANCHES + 1).flatMap(branchesOf)
        : [tree];
    };
    const branches = this.trees.flatMap(branchesOf);
    if (branches.length > MOST_BRANCHES) return [];
    const finder = new AnchorFinder(this.layout, commonLeads);
    const anchors = branches.map((branch) => finder.anchorsOf(branch));
    return anchors.some(({ length }) => length === 0) ? [] : anchors;
  }
}

// Searches with V8, for the patterns that an automaton cannot match. V8 needs a whole record as a
// string, so the record is held; but one in which the prefilter sees no candidate is passed over.
import { defined } from '../../base/assert.js';
import { MulchError } from '../../base/errors.js';
import { LIMITS, overLimit } from '../../base/limits.js';
import { codePointAt, CR, decodeLossless, utf8Length, withoutAliases } from '../../base/utf8.js';
import type { SpanWriter } from '../span-writer.js';
import { longestQuickText } from './backtracking-bound.js';
import { Deadline } from './deadline.js';
import type { Searcher, SearchSetup } from './searcher.js';
import type { Pattern } from './syntax/parse.js';
import { terminatorOf } from './window.js';

const MATCHES_PER_ROUND = 2048;

interface V8Matches {
  readonly start: number;
  readonly end: number;
  readonly rule: number;
  readonly groups: RegExpExecArray;
  readonly record: OpenRecord;
}

/** A record that is being searched. */
interface OpenRecord {
  readonly text: string;
  /** Where it starts in the window, and where the record after it does. */
  readonly start: number;
  readonly next: number;
  readonly isAscii: boolean;
  /** For each rule: its next match, once that has been looked for. */
  readonly upcoming: (RegExpExecArray | null | undefined)[];
}

/** How far the search has come. It is replaced as a whole, so a search that is stopped leaves it sound. */
interface SearchProgress {
  readonly record: OpenRecord | undefined;
  /** Where to go on in the record's text, and the same place in the window. */
  readonly index: number;
  readonly position: number;
  /** How many entries of `found` are valid. */
  readonly foundCount: number;
}

function startsPair(text: string, at: number): boolean {
  return (text.codePointAt(at) ?? 0) > 0xffff;
}

export class V8Searcher implements Searcher {
  start = 0;
  end = 0;
  rule = 0;
  isPaused = false;
  private groups: readonly (string | undefined)[] = [];
  private readonly deadline = new Deadline();
  /** A record up to this length needs no deadline. */
  private readonly quickLength: number;
  private progress: SearchProgress;
  private found: V8Matches[] = [];
  private given = 0;
  private hasBeenSlow = false;
  /** The rule that V8 was given last, which is the one to blame if it does not come back. */
  private running = 0;
  /** The end of the records that have arrived whole, and how far that has been looked for. */
  private limit = 0;
  private lookedTo = 0;

  constructor(private readonly setup: SearchSetup) {
    this.running = setup.patterns.findIndex(({ needsV8For }) => needsV8For);
    this.progress = this.startingAt(0);
    this.quickLength = longestQuickText(setup.patterns.flatMap(({ forV8 }) => forV8 ?? []));
  }

  reset(): void {
    this.deadline.reset();
    this.restart();
  }

  restart(): void {
    this.limit = this.lookedTo = this.setup.window.from;
    this.progress = this.startingAt(this.limit);
    this.isPaused = false;
    this.found = [];
    this.given = 0;
  }

  resume(last: boolean): void {
    const { window, layout, prefilter } = this.setup;
    const news = window.bytes.subarray(this.lookedTo, window.to);
    const firstEnd = layout === 'whole' ? -1 : news.indexOf(terminatorOf(layout));
    const longest = this.lookedTo - this.limit + (firstEnd < 0 ? news.length : firstEnd);
    if (longest > LIMITS.recordBytes && !this.setup.counts.areAllUsedUp) {
      const what = `${layout === 'whole' ? 'the input' : 'a line'}, which is held whole for a pattern with ${this.reason()},`;
      throw overLimit(what, LIMITS.recordBytes, 'other patterns have no such limit');
    }
    if (last || this.setup.counts.areAllUsedUp) this.limit = window.to;
    else if (firstEnd >= 0) this.limit = this.lookedTo + news.lastIndexOf(terminatorOf(layout)) + 1;
    this.lookedTo = window.to;
    prefilter.resume(this.progress.position, this.limit);
    // The whole input is a record even if it is empty.
    if (last && layout === 'whole' && this.limit === window.origin)
      this.progress = this.startingAt(this.limit, this.recordAt(this.limit));
  }

  next(): boolean {
    if (this.given === this.found.length) {
      // A search under the deadline may have taken seconds, so the caller gives way before each next one.
      this.isPaused = this.hasBeenSlow;
      this.hasBeenSlow = false;
      if (this.isPaused) return false;
      this.searchOn();
      if (this.found.length === 0 && this.hasBeenSlow) return this.next();
    }
    const match = this.found[this.given];
    if (!match) return false;
    this.given++;
    ({ start: this.start, end: this.end, rule: this.rule, groups: this.groups } = match);
    return true;
  }

  rewind(position: number): void {
    const { start, groups, record } = defined(this.found[this.given - 1]);
    const index =
      groups.index + decodeLossless(this.setup.window.bytes.subarray(start, position)).length;
    this.progress = { record: { ...record, upcoming: [] }, index, position, foundCount: 0 };
    this.setup.prefilter.forgetCandidates();
    this.found = [];
    this.given = 0;
  }

  undecidedFrom(): number {
    return this.limit;
  }

  shift(distance: number): void {
    this.limit += distance;
    this.lookedTo += distance;
    this.progress = this.startingAt(this.limit);
  }

  textOf(group: number): string | undefined {
    return this.groups[group];
  }

  writeGroup(group: number, writer: SpanWriter): void {
    if (group === 0) writer.addText(this.setup.window.bytes, this.start, this.end);
    else writer.addString(this.groups[group] ?? '');
  }

  private startingAt(position: number, record?: OpenRecord, foundCount = 0): SearchProgress {
    return { record, index: 0, position, foundCount };
  }

  private reason(): string {
    return defined(this.setup.patterns.find(({ needsV8For }) => needsV8For)?.needsV8For);
  }

  private searchOn(): void {
    const { record, index, position } = this.progress;
    this.found = [];
    this.given = 0;
    this.progress = { record, index, position, foundCount: 0 };
    try {
      // Matches that waited for their turn would outlive the young heap, so only a deadline gathers many.
      const isDone = this.collect(1, this.quickLength);
      this.deadline.earn(this.progress.position - position);
      if (isDone || this.collectInTime()) return;
    } catch (cause) {
      if (!(cause instanceof RangeError)) throw cause;
      const reason = 'runs out of stack on so long a match; bound its repeats';
      throw new MulchError('LIMIT', `${this.blame()} ${reason}`, { cause });
    }
    const advice = `without ${this.culprit.needsV8For}, any pattern takes linear time`;
    throw new MulchError(
      'LIMIT',
      `${this.blame()} takes too long: it backtracks too much on this input; ${advice}`,
    );
  }

  private get culprit(): Pattern {
    return defined(this.setup.patterns[this.running]);
  }

  private blame(): string {
    const { typed, needsV8For } = this.culprit;
    return `${typed}: the regular expression has ${needsV8For}, so it is matched by backtracking, which`;
  }

  private collectInTime(): boolean {
    const work = (): void => {
      this.collect(MATCHES_PER_ROUND, Infinity);
    };
    const size = this.limit - this.progress.position;
    const result = this.deadline.attempt(work, () => this.progress.position, size);
    this.found.length = this.progress.foundCount;
    this.hasBeenSlow = result === 'slow';
    // A search that was stopped may have left the prefilter in the middle of a step.
    if (this.hasBeenSlow) this.setup.prefilter.forgetCandidates();
    return result !== 'over budget';
  }

  /** Finds up to so many matches. Returns false if it has stopped at a record that is longer than `longest`. */
  private collect(matches: number, longest: number): boolean {
    const most = Math.min(matches, this.setup.counts.headroom);
    while (this.found.length < most) {
      const { record } = this.progress;
      if (record && record.text.length > longest) return false;
      if (record) this.searchIn(record);
      else if (!this.openNextRecord()) break;
    }
    return true;
  }

  private openNextRecord(): boolean {
    const { window, layout, prefilter } = this.setup;
    const { position, foundCount } = this.progress;
    if (position >= this.limit || this.setup.counts.areAllUsedUp) return false;
    let start = position;
    if (prefilter.isActive) {
      // The last few positions always count as candidates, so they get a closer look.
      const candidate = prefilter.nextCandidate(position);
      if (!prefilter.couldMatchAt(candidate)) return false;
      if (layout !== 'whole') start = Math.min(candidate, this.limit - 1);
      while (start > position && window.bytes[start - 1] !== terminatorOf(layout)) start--;
    }
    this.progress = this.startingAt(start, this.recordAt(start), foundCount);
    return true;
  }

  private recordAt(start: number): OpenRecord {
    const { window, layout } = this.setup;
    const { bytes } = window;
    const terminator = layout === 'whole' ? -1 : terminatorOf(layout);
    let end = start;
    let allBits = 0;
    for (let byte; end < this.limit && (byte = defined(bytes[end])) !== terminator; end++)
      allBits |= byte;
    const next = Math.min(end + 1, this.limit);
    if (layout === 'lines' && end < this.limit && end > start && bytes[end - 1] === CR) end--;
    const isAscii = allBits < 0x80;
    const text = isAscii
      ? bytes.toString('latin1', start, end)
      : withoutAliases(decodeLossless(bytes.subarray(start, end)), this.setup.aliases);
    return { text, start, next, isAscii, upcoming: [] };
  }

  /** Finds one more match in the record, or leaves it. */
  private searchIn(record: OpenRecord): void {
    const { index, position, foundCount } = this.progress;
    const { counts, patterns } = this.setup;
    let best: RegExpExecArray | undefined;
    let rule = 0;
    for (let other = 0; other < patterns.length; other++) {
      const match = counts.allows(other) ? this.upcomingOf(other, record, index) : null;
      if (match && !(best && best.index <= match.index)) [best, rule] = [match, other];
    }
    if (!best) {
      this.progress = this.startingAt(record.next, undefined, foundCount);
      return;
    }

    const endIndex = best.index + best[0].length;
    const start = this.advance(position, record, index, best.index);
    const end = this.advance(start, record, best.index, endIndex);
    const nextIndex =
      start < end ? endIndex : endIndex + (startsPair(record.text, endIndex) ? 2 : 1);
    this.found.push({ start, end, rule, groups: best, record });
    this.progress = {
      record,
      index: nextIndex,
      position: this.advance(end, record, endIndex, nextIndex),
      foundCount: foundCount + 1,
    };
  }

  /** The position in the window of index `to` in the record's text, given that of `from`. */
  private advance(
    position: number,
    { text, isAscii }: OpenRecord,
    from: number,
    to: number,
  ): number {
    if (isAscii) return position + to - from;
    const { bytes } = this.setup.window;
    for (let index = from; index < to; index += startsPair(text, index) ? 2 : 1)
      position += utf8Length(codePointAt(bytes, position, this.limit));
    return position;
  }

  private upcomingOf(
    rule: number,
    { text, upcoming, isAscii }: OpenRecord,
    index: number,
  ): RegExpExecArray | null {
    let match = upcoming[rule];
    if (match === null || (match && match.index >= index)) return match;
    const pattern = defined(this.setup.patterns[rule]);
    const forV8 = isAscii ? pattern.forAscii : pattern.forV8;
    if (!forV8) return null;
    this.running = rule;
    forV8.lastIndex = index;
    // Even in Unicode mode, V8 finds empty matches between the halves of a character.
    while ((match = forV8.exec(text)) && startsPair(text, match.index - 1))
      forV8.lastIndex = match.index + 1;
    return (upcoming[rule] = match);
  }
}

// Searches in linear time, and across chunks. The prefilter skips to where a match may be, a DFA reads
// on to where the leftmost match ends, and a DFA of the reversed pattern reads back to its start.
// All that crosses from one chunk to the next is the first DFA's state, and the bytes that may still become
// a match. A byte costs one look-up if it is in no match, two if it is, and three if groups must be traced.
// It gives way to V8 only for what no automaton can match: back-references and long look-arounds.
import type { MulchError } from '../../../base/errors.js';
import { LIMITS, overLimit } from '../../../base/limits.js';
import { CR, decodeLossless, endOfWholeCharacters } from '../../../base/utf8.js';
import type { SpanWriter } from '../../span-writer.js';
import { ShortRuns } from '../prefilter/short-runs.js';
import type { Searcher, SearchSetup } from '../searcher.js';
import type { Part } from '../syntax/tree.js';
import { knowsCrlf, type TextWindow } from '../window.js';
import { Alphabet, classAt, type CharacterClass } from './alphabet.js';
import { DeadEnds, SHORT_OVERRUN } from './dead-ends.js';
import { DEAD, Dfa, IDLE, MATCHED, ROW, UNKNOWN } from './dfa.js';
import { fixedSlots, type FixedSlot } from './fixed-groups.js';
import { GroupTracer, UNSET } from './groups.js';
import { Program } from './program.js';
import { StartFinder, type RuleSet } from './start-finder.js';

const NONE = -1;
const NOTHING: Part = { kind: 'sequence', parts: [] };

/** The automata for the rules that have not used up their maximum count. */
interface Automata extends RuleSet {
  readonly toEnd: Dfa;
  readonly tracer: GroupTracer;
}

export class AutomatonSearcher implements Searcher {
  start = 0;
  end = 0;
  rule = 0;
  private readonly window: TextWindow;
  private readonly alphabet: Alphabet;
  private readonly forwards: Program;
  private readonly trees: readonly Part[];
  private readonly starts: StartFinder;
  private readonly shortRuns: ShortRuns | undefined;
  private readonly forAllRules: Automata;
  private automata: Automata;
  private readonly deadEnds = new DeadEnds();
  private readonly slots: Int32Array;
  private readonly fixedSlots: readonly FixedSlot[] | undefined;

  /** The end of the characters that have arrived whole. */
  private limit = 0;
  private isLast = false;
  private isFinished = false;
  /** No match starts before this. */
  private floor = 0;
  private position = 0;
  /** The row of the DFA's state at `position`; NONE between two searches. */
  private row = NONE;
  /** The end of the best match so far, while threads of a higher rank still run. */
  private matchEnd = NONE;

  constructor(private readonly setup: SearchSetup) {
    const { patterns, usedGroups } = setup;
    const trees = (this.trees = patterns.map(({ tree, needsV8For }) =>
      needsV8For ? NOTHING : tree,
    ));
    const only = trees.length === 1 ? trees[0] : undefined;
    this.window = setup.window;
    this.alphabet = new Alphabet(trees, setup.layout, setup.aliases);
    this.forwards = new Program(trees, this.alphabet);
    this.automata = this.forAllRules = this.automataFor(() => true);
    this.slots = new Int32Array(
      2 + 2 * patterns.reduce((most, { groupCount }) => Math.max(most, groupCount), 0),
    );
    this.fixedSlots = only && fixedSlots(only, usedGroups.flat());
    this.starts = new StartFinder(
      trees,
      this.alphabet,
      this.window,
      this.forwards.size,
      setup.layout,
    );
    this.shortRuns = ShortRuns.for(trees, setup.layout);
  }

  reset(): void {
    this.automata = this.forAllRules;
    this.restart();
  }

  restart(): void {
    this.deadEnds.clear();
    this.floor = this.position = this.limit = this.window.from;
    this.row = this.matchEnd = NONE;
    this.isFinished = false;
  }

  rewind(position: number): void {
    this.deadEnds.clear();
    this.setup.prefilter.forgetCandidates();
    this.floor = this.position = position;
  }

  /** It reads no further than `to`. */
  resume(last: boolean, to = this.window.to): void {
    const { bytes } = this.window;
    const mayStartCrlf = bytes[to - 1] === CR && to > this.position && knowsCrlf(this.setup.layout);
    const limit = last
      ? to
      : mayStartCrlf
        ? to - 1
        : endOfWholeCharacters(bytes, this.position, to);
    this.starts.noteNewBytes(Math.max(0, limit - this.limit));
    this.limit = limit;
    this.isLast = last;
    this.isFinished = this.setup.counts.areAllUsedUp;
    this.setup.prefilter.resume(this.position, limit);
  }

  next(): boolean {
    if (this.isFinished || !(this.readToDeadState() || this.decideAtLimit())) return false;
    const end = this.matchEnd;
    const following = this.after(end);
    const start = this.starts.ofMatch(end, following, this.floor, this.automata);
    if (end - start > LIMITS.pendingMatchBytes) throw pendingMatchTooLong();
    if (this.position - end > SHORT_OVERRUN) this.rememberDeadEnds();
    this.findGroups(start, end, following);
    this.start = start;
    this.end = end;
    this.row = this.matchEnd = NONE;
    // The search after an empty match starts one character further on.
    this.isFinished = start === end && end === this.limit;
    this.floor = this.position = end;
    if (start === end && end < this.limit) {
      this.after(end);
      this.floor = this.position = end + this.alphabet.length;
    }
    return true;
  }

  dropUsedUpRules(): void {
    const { counts } = this.setup;
    if (counts.areAllUsedUp) this.isFinished = true;
    else this.automata = this.automataFor((rule) => counts.allows(rule));
  }

  undecidedFrom(): number {
    const { position, floor, window } = this;
    if (this.isFinished || this.isLast) return (this.floor = this.position = window.to);
    if (this.row === NONE || this.automata.toEnd.threadsAt(this.row).length === 0)
      return (this.floor = position);
    this.floor = this.starts.ofOpenMatch(position, floor);
    if (position - this.floor > LIMITS.pendingMatchBytes) throw pendingMatchTooLong();
    return this.floor;
  }

  shift(distance: number): void {
    this.floor += distance;
    this.position += distance;
    this.limit += distance;
    if (this.matchEnd !== NONE) this.matchEnd += distance;
    this.deadEnds.shift(distance);
  }

  textOf(group: number): string | undefined {
    const start = this.slots[2 * group]!;
    return start === UNSET
      ? undefined
      : decodeLossless(this.window.bytes.subarray(start, this.slots[2 * group + 1]));
  }

  writeGroup(group: number, writer: SpanWriter): void {
    const start = this.slots[2 * group]!;
    if (start !== UNSET) writer.addText(this.window.bytes, start, this.slots[2 * group + 1]!);
  }

  /** Returns true once the match that ends at `matchEnd` is certain, and false at the limit. */
  private readToDeadState(): boolean {
    const { alphabet, deadEnds, limit, shortRuns } = this;
    const { prefilter } = this.setup;
    const { bytes, to } = this.window;
    const { byByte } = alphabet;
    const dfa = this.automata.toEnd;
    let { position, row, matchEnd } = this;
    // Up to here the DFA reads on even when it is idle, because the prefilter has seen something.
    let candidate = row === NONE || prefilter.isActive || shortRuns ? NONE : limit;
    let checkpoint = position < deadEnds.end ? deadEnds.checkpointAfter(position) : limit;
    let entry = 0;

    while (position < limit) {
      if (row === NONE) {
        candidate = prefilter.nextCandidate(position);
        position = prefilter.earliestStart(position, candidate);
        if (shortRuns) {
          position = shortRuns.skip(bytes, position, limit);
          candidate = Math.max(prefilter.isActive ? candidate : 0, position + shortRuns.length);
        }
        this.floor = position;
        if (position < deadEnds.end) checkpoint = deadEnds.checkpointAfter(position);
        if (position >= limit) break;
        row = dfa.enter(alphabet.hasAssertions ? this.before(position) : alphabet.edge);
      }
      const { table } = dfa;
      const mayRest = position > candidate;
      const stopFlags = mayRest ? DEAD | IDLE : DEAD;
      const stop = Math.min(limit, checkpoint, mayRest ? limit : candidate + 1);
      let length = 1;
      for (; position < stop; position++) {
        entry = table[row + byByte[bytes[position]!]!]!;
        if ((entry & stopFlags) !== 0) {
          // Only a character beyond ASCII comes here without being a reason to stop.
          const byte = bytes[position]!;
          length = byte < 0x80 ? 1 : byte < 0xe0 ? 2 : 3;
          if (length === 1 || position + length > limit) break;
          const id = classAt(alphabet.byCodePoint, bytes, position);
          entry =
            id < dfa.rowLength ? table[row + id]! : dfa.withoutColumn(row, alphabet.classes[id]!);
          if ((entry & stopFlags) !== 0) break;
          if ((entry & MATCHED) !== 0) matchEnd = position;
          position += length - 1;
        } else if ((entry & MATCHED) !== 0) matchEnd = position;
        row = entry & ROW;
      }
      if (position < stop) {
        if (entry === UNKNOWN) {
          entry = dfa.next(row, alphabet.at(bytes, position, to));
          length = alphabet.length;
        }
        if ((entry & MATCHED) !== 0) matchEnd = position;
        if ((entry & DEAD) !== 0) break;
        position += length;
        row = (entry & stopFlags & IDLE) !== 0 ? NONE : entry & ROW;
      }
      if (position >= checkpoint && position < limit) {
        if (matchEnd !== NONE && deadEnds.allFail(position, dfa.threadSetAt(row))) break;
        checkpoint = position < deadEnds.end ? deadEnds.checkpointAfter(position) : limit;
      }
    }
    this.position = position;
    this.row = row;
    this.matchEnd = matchEnd;
    return position < limit;
  }

  /** Whether there is a match although no character follows yet, or none ever will. */
  private decideAtLimit(): boolean {
    const { position, alphabet } = this;
    const dfa = this.automata.toEnd;
    if (!this.isLast) {
      const first = this.row === NONE ? undefined : dfa.threadsAt(this.row)[0];
      if (first === undefined || !this.forwards.isAtMatch(first)) return false;
      this.matchEnd = position;
      return true;
    }
    const previous = this.before(position);
    // After the last terminator there is no further record, not even an empty one.
    if (previous === alphabet.edge && this.setup.layout !== 'whole') return false;
    const entry = dfa.next(this.row === NONE ? dfa.enter(previous) : this.row, alphabet.edge);
    if ((entry & MATCHED) !== 0) this.matchEnd = position;
    this.row = NONE;
    return this.matchEnd !== NONE;
  }

  private after(position: number): CharacterClass {
    const { bytes, to } = this.window;
    return position < this.limit ? this.alphabet.at(bytes, position, to) : this.alphabet.edge;
  }

  private before(position: number): CharacterClass {
    const { bytes, to, origin } = this.window;
    return position === origin ? this.alphabet.edge : this.alphabet.before(bytes, position, to);
  }

  /** Reads the search once more, to note the threads that it had after its match. */
  private rememberDeadEnds(): void {
    const { alphabet, deadEnds, matchEnd } = this;
    const { bytes, to } = this.window;
    const dfa = this.automata.toEnd;
    deadEnds.beginAt(matchEnd);
    let checkpoint = deadEnds.checkpointAfter(matchEnd);
    let row = dfa.enter(this.before(this.floor));
    for (let position = this.floor; position < this.position; position += alphabet.length) {
      if (position >= checkpoint) {
        deadEnds.add(position, dfa.threadSetAt(row));
        checkpoint = deadEnds.checkpointAfter(position);
      }
      row = dfa.next(row, alphabet.at(bytes, position, to)) & ROW;
    }
  }

  private findGroups(start: number, end: number, following: CharacterClass): void {
    const { slots, fixedSlots } = this;
    slots[0] = start;
    slots[1] = end;
    if (fixedSlots) {
      for (const { slot, from, distance } of fixedSlots) slots[slot] = slots[from]! + distance;
      return;
    }
    const { tracer } = this.automata;
    tracer.trace(this.window, start, end, this.before(start), following, slots);
    this.rule = tracer.rule;
  }

  private automataFor(isInUse: (rule: number) => boolean): Automata {
    const { forwards, alphabet, trees } = this;
    const rules = [...trees.keys()].filter((rule) => trees[rule] !== NOTHING && isInUse(rule));
    const entries = Int32Array.from(rules, (rule) => forwards.entries[rule]!);
    return {
      rules,
      toEnd: new Dfa(forwards, alphabet, entries, true),
      toStart: undefined,
      tracer: new GroupTracer(forwards, alphabet, entries),
    };
  }
}

function pendingMatchTooLong(): MulchError {
  const advice = 'bound its repeats, as in [^;]* or .{0,1000} for .*';
  return overLimit(
    'the text that could still become one match of the regular expression',
    LIMITS.pendingMatchBytes,
    advice,
  );
}

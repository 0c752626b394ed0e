// Finds where a match starts. The DFA that reads forwards knows only where one ends, because a state
// does not remember where its threads began. So a DFA of the reversed pattern reads back from there.
// The same trick says which bytes must be held at the end of a chunk, for a match that is unfinished.
// These automata are made when they are first needed, which for many patterns and inputs is never.
import { LIMITS, MIB } from '../../../base/limits.js';
import { endOfWholeCharacters, LF } from '../../../base/utf8.js';
import { flatten, lengthOf, type Part } from '../syntax/tree.js';
import type { Layout, TextWindow } from '../window.js';
import type { Alphabet, CharacterClass } from './alphabet.js';
import { DEAD, Dfa, MATCHED, ROW } from './dfa.js';
import { Program } from './program.js';

const VARIES = -1;
// The automaton reads so many bytes back in the time of one call into Node.
const SHORT_MATCH = 32;
// Looking back for what must be held costs as much as is held. New bytes pay for that, so it is linear.
const BUDGET_PER_BYTE = 8;
const MOST_BUDGET = 4 * MIB;
// For a larger program, a state with all of its threads costs more than to hold the longest match back.
const LARGE_PROGRAM = 2000;

/** The rules that are in use, and the DFA that reads back for just those. */
export interface RuleSet {
  readonly rules: readonly number[];
  toStart: Dfa | undefined;
}

function beginsWithLineStart(tree: Part): boolean {
  const [first] = flatten(tree);
  return first?.kind === 'assertion' && first.assertion.type === 'line-start';
}

export class StartFinder {
  private backwards: Program | undefined;
  /** It starts from every place in the pattern at once. */
  private toOpenStart: Dfa | undefined;
  private readonly fixedBytes: number;
  private readonly fixedCharacters: number;
  private readonly mostBytes: number;
  /** Every match begins a line, and lies within it. */
  private readonly beginsLine: boolean;
  private budget = MOST_BUDGET;
  /** Where the last `readBack` stopped. */
  private readBackTo = 0;

  constructor(
    private readonly trees: readonly Part[],
    private readonly alphabet: Alphabet,
    private readonly window: TextWindow,
    private readonly programSize: number,
    layout: Layout,
  ) {
    const bytes = lengthOf({ kind: 'choice', parts: trees });
    const characters = lengthOf({ kind: 'choice', parts: trees }, 'characters');
    this.fixedBytes = bytes.min === bytes.max ? bytes.min : VARIES;
    this.fixedCharacters = characters.min === characters.max ? characters.min : VARIES;
    this.mostBytes = bytes.max;
    this.beginsLine = layout === 'lines' && trees.every(beginsWithLineStart);
  }

  noteNewBytes(count: number): void {
    this.budget = Math.min(MOST_BUDGET, this.budget + BUDGET_PER_BYTE * count);
  }

  /** The start, at `floor` or later, of the match that ends at `end`, before the character `following`. */
  ofMatch(end: number, following: CharacterClass, floor: number, inUse: RuleSet): number {
    // If all matches are equally long, in bytes or in characters, or begin a line, no automaton need read back.
    if (this.fixedBytes !== VARIES) return end - this.fixedBytes;
    const { bytes } = this.window;
    let start = end;
    if (this.beginsLine && end - floor > SHORT_MATCH) return bytes.lastIndexOf(LF, end - 1) + 1;
    if (this.fixedCharacters === VARIES)
      return this.readBack((inUse.toStart ??= this.dfaFor(inUse.rules)), end, following, floor);
    for (let left = this.fixedCharacters; left > 0; left--)
      start -= bytes[start - 1]! < 0x80 ? 1 : this.alphabet.lengthBefore(bytes, start);
    return start;
  }

  /** A position, at `floor` or later, before which no match starts that is still open at `position`. */
  ofOpenMatch(position: number, floor: number): number {
    if (this.programSize > LARGE_PROGRAM && this.mostBytes < MIB) {
      const earliest = position - this.mostBytes;
      return earliest <= floor ? floor : endOfWholeCharacters(this.window.bytes, floor, earliest);
    }
    const { program, alphabet } = this;
    this.toOpenStart ??= new Dfa(
      program,
      alphabet,
      new Int32Array(program.size).map((_, index) => index),
      false,
    );
    const isTooLong = position - floor > LIMITS.pendingMatchBytes;
    const lowest = isTooLong ? floor : Math.max(floor, position - this.budget);
    const start = this.readBack(this.toOpenStart, position, alphabet.edge, lowest);
    this.budget = Math.max(0, this.budget - (position - this.readBackTo));
    const wasCutShort = lowest > floor && this.readBackTo <= lowest;
    return wasCutShort ? floor : start;
  }

  private get program(): Program {
    return (this.backwards ??= new Program(this.trees, this.alphabet, true));
  }

  private dfaFor(rules: readonly number[]): Dfa {
    const { program } = this;
    const entries = Int32Array.from(rules, (rule) => program.entries[rule]!);
    return new Dfa(program, this.alphabet, entries, false);
  }

  /** The lowest position, down to `lowest`, at which a reversed DFA that starts at `end` has a match. */
  private readBack(dfa: Dfa, end: number, following: CharacterClass, lowest: number): number {
    const { bytes, to, origin } = this.window;
    const { alphabet } = this;
    const { byByte } = alphabet;
    let row = dfa.enter(following);
    let start = end;
    let position = end;
    for (;;) {
      const { table } = dfa;
      for (; position > lowest; position--) {
        const entry = table[row + byByte[bytes[position - 1]!]!]!;
        if ((entry & DEAD) !== 0) break;
        if ((entry & MATCHED) !== 0) start = position;
        row = entry & ROW;
      }
      const previous = position === origin ? alphabet.edge : alphabet.before(bytes, position, to);
      const entry = dfa.next(row, previous);
      if ((entry & MATCHED) !== 0) start = position;
      if ((entry & DEAD) !== 0 || position <= lowest) break;
      position -= alphabet.length;
      row = entry & ROW;
    }
    this.readBackTo = position;
    return start;
  }
}

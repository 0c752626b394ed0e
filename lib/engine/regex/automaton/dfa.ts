// A deterministic automaton (DFA) that is built while it runs. A state is a list of threads, and each
// step from it is worked out once and then looked up in a table. When the cache is full it starts anew.
import { MIB } from '../../../base/limits.js';
import type { Alphabet, CharacterClass } from './alphabet.js';
import type { Instruction, Program, StepResult } from './program.js';

/** An entry of the table is the offset of the next state's row, with these flags in its low bits. */
export const MATCHED = 1;
/** No thread is left, and no new one will start. */
export const DEAD = 2;
/** No thread is left, so the search could as well start afresh. */
export const IDLE = 4;
export const ROW = ~7;
/** A step that has not been worked out. It has all the flags, so any test for one stops at it. */
export const UNKNOWN = -1;

const CACHE_BYTES = 4 * MIB;
// What a state takes beside its row: its object and its key, and more for each thread.
const STATE_BYTES = 200;
const THREAD_BYTES = 16;
const FIRST_ROWS = 16;

export interface State {
  readonly threads: readonly Instruction[];
  /** What assertions need to know of the character that was read last. */
  readonly context: CharacterClass;
  /** Whether a new thread starts at each character. That ends with the first match. */
  readonly isSearching: boolean;
}

export class Dfa {
  /** Any call of `enter` or `next` may replace it, and make all other rows invalid. */
  table = new Int32Array(0);
  private rowLength = 8;
  private states: State[] = [];
  private rows = new Map<string, number>();
  private bytes = 0;
  /** By the class of the character before: the row in which to begin. */
  private firstRows: (number | undefined)[] = [];
  /** The step of the threads that start anew is the same in every state, and long for many words. */
  private freshSteps = new Map<string, StepResult>();

  /** Without `isSearching`, only the threads in `entries` run, from the first character on. */
  constructor(
    private readonly program: Program,
    private readonly alphabet: Alphabet,
    private readonly entries: readonly Instruction[],
    private readonly isSearching: boolean,
  ) {}

  stateAt(row: number): State {
    return this.states[row / this.rowLength]!;
  }

  enter(previous: CharacterClass): number {
    const known = this.firstRows[previous.id];
    if (known !== undefined) return known;
    const { isSearching } = this;
    const row = this.rowOf({
      threads: isSearching ? [] : this.entries,
      context: previous.context,
      isSearching,
    });
    this.firstRows[previous.id] = row;
    return row;
  }

  /** The entry for a step, whether it is in the table yet or not. */
  next(row: number, character: CharacterClass): number {
    const known = character.id < this.rowLength ? this.table[row + character.id]! : UNKNOWN;
    return known === UNKNOWN ? this.learn(this.stateAt(row), character) : known;
  }

  private learn(from: State, character: CharacterClass): number {
    let { threads, match } = this.program.step(from.threads, from.context, character);
    if (from.isSearching && !match) {
      const fresh = this.freshStep(from.context, character);
      threads = threads.concat(fresh.threads);
      match = fresh.match;
    }
    threads = [...new Set(threads)];
    // Backwards the order means nothing, and one order makes for fewer states.
    if (this.program.backwards) threads.sort((a, b) => a.id - b.id);
    const isSearching = from.isSearching && !match;
    if (this.bytes > CACHE_BYTES) this.clear();
    const row = this.rowOf(from);
    const flags = (match ? MATCHED : 0) | (threads.length > 0 ? 0 : isSearching ? IDLE : DEAD);
    const entry = this.rowOf({ threads, context: character.context, isSearching }) | flags;
    this.table[row + character.id] = entry;
    return entry;
  }

  private freshStep(context: CharacterClass, character: CharacterClass): StepResult {
    const key = `${context.id} ${character.id}`;
    const result = this.freshSteps.get(key) ?? this.program.step(this.entries, context, character);
    this.freshSteps.set(key, result);
    return result;
  }

  private rowOf(state: State): number {
    if (this.alphabet.classes.length > this.rowLength) this.clear();
    const key = `${state.context.id}${state.isSearching ? '+' : ' '}${state.threads.map(({ id }) => id).join()}`;
    const known = this.rows.get(key);
    if (known !== undefined) return known;
    const row = this.states.length * this.rowLength;
    if (row === this.table.length) {
      const larger = new Int32Array(Math.max(2 * row, FIRST_ROWS * this.rowLength)).fill(UNKNOWN);
      larger.set(this.table);
      this.table = larger;
    }
    this.states.push(state);
    this.rows.set(key, row);
    this.bytes += STATE_BYTES + 4 * this.rowLength + THREAD_BYTES * state.threads.length;
    return row;
  }

  private clear(): void {
    // Classes outside ASCII turn up as the text is read, so a row has some room to spare.
    const rowLength = (this.alphabet.classes.length * 1.25 + 8) & ROW;
    if (this.alphabet.classes.length > this.rowLength) {
      this.rowLength = rowLength;
      this.table = new Int32Array(0);
    }
    this.table.fill(UNKNOWN);
    this.states = [];
    this.rows = new Map();
    this.firstRows = [];
    this.freshSteps = new Map();
    this.bytes = 0;
  }
}

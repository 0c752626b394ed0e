// A deterministic automaton (DFA) that is built while it runs.
//
// A state is a list of the NFA's threads. Each step from it is worked out once, and after that it is one
// look-up in a table, with a row for each state and a column for each class of characters. A pattern can
// have exponentially many states, so the cache of states is bounded, and starts anew when it is full. At
// worst, each character then costs one step of the NFA and the hash of its threads: that is slower by a
// factor that depends on the pattern, and still linear in the input. To keep that factor small, the states
// lie in typed arrays, and none is an object.
//
// A list of Chinese words tells thousands of characters apart, and rows that long would leave room for
// few states. So only the classes that are met first get a column. The steps for all others share one
// small hash table, in which a newer step takes the place of an older one. Most of those steps end all
// of a state's threads, and so lead where the step from the state without threads leads. They are looked
// up there, which keeps the hash table from filling with every pair of letters.
import { MIB } from '../../../base/limits.js';
import type { Alphabet, CharacterClass } from './alphabet.js';
import { ALL_ATOMS, NO_MATCH, type Program } from './program.js';

/** An entry of the table is the offset of the next state's row, with these flags in its low bits. */
export const MATCHED = 1;
/** No thread is left, and no new one will start. */
export const DEAD = 2;
/** No thread is left, so the search could as well start afresh. */
export const IDLE = 4;
export const ROW = ~7;
/** A step that has not been worked out. It has all the flags, so any test for one stops at it. */
export const UNKNOWN = -1;

// A list of words needs about a state for each instruction, so a large pattern gets a larger cache.
const CACHE_BYTES = { least: 4 * MIB, most: 48 * MIB, perInstruction: 256 };
const FIRST_STATES = 16;
// That is more than ASCII can need.
const MOST_COLUMNS = 192;
const SHARED_BITS = 16;

function withRoom(
  array: Int32Array<ArrayBuffer>,
  length: number,
  filler = 0,
): Int32Array<ArrayBuffer> {
  if (length <= array.length) return array;
  const larger = new Int32Array(Math.max(length, 2 * array.length));
  if (filler !== 0) larger.fill(filler, array.length);
  larger.set(array);
  return larger;
}

/**
 * What a state knows beside its threads, in one number: the class that stands for the last character in
 * assertions, and whether new threads start at the next one. In a search they do until the first match.
 */
const headOf = (previous: CharacterClass, isSearching: boolean): number =>
  2 * previous.context.id + Number(isSearching);

function hashOf(head: number, threads: Int32Array, from: number, to: number): number {
  let hash = head;
  for (let at = from; at < to; at++)
    hash = (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + threads[at]! + 1) | 0;
  return Math.imul(hash ^ (hash >>> 15), 0x297a2d39) >>> 8;
}

const sharedSlot = (row: number, id: number): number =>
  3 * (Math.imul(Math.imul(row, 0x2c1b3c6d) + id, 0x9e3779b1) >>> (32 - SHARED_BITS));

export class Dfa {
  /** Any call of `enter` or `next` may replace it, and make all other rows invalid. */
  table = new Int32Array(0);
  rowLength = 8;
  /** The states one after another, each as its head and its threads. State N lies from `starts[N]` to `starts[N + 1]`. */
  private pool = new Int32Array(0);
  private starts = new Int32Array(1);
  private count = 0;
  /** A hash table with open addressing. It holds the number of a state plus one. */
  private buckets = new Int32Array(4 * FIRST_STATES);
  private readonly mostBytes: number;
  private otherBytes = 0;
  private freshBytes = 0;
  /** For the classes without a column: a row, a class and their entry, over and over. */
  private shared: Int32Array | undefined;
  /** Also for those, by state: the atoms that its threads may take, and the row of that state without threads. */
  private wanted = new Int32Array(0);
  private bareRows = new Int32Array(0);
  /** By the class of the character before: the row in which to begin. */
  private firstRows: (number | undefined)[] = [];
  /** The step of the threads that start anew is the same in every state, and long for many rules. */
  private freshSteps: { threads: Int32Array; isMatch: boolean }[][] = [];
  private readonly sets = new Map<number, bigint>();

  /** Without `isSearching`, only the threads in `entries` run, from the first character on. */
  constructor(
    private readonly program: Program,
    private readonly alphabet: Alphabet,
    private readonly entries: Int32Array,
    private readonly isSearching: boolean,
  ) {
    const { least, most, perInstruction } = CACHE_BYTES;
    this.mostBytes = Math.min(most, least + perInstruction * program.size);
  }

  /** In the order of their rank. Good until the next call of `enter` or `next`. */
  threadsAt(row: number): Int32Array {
    const state = row / this.rowLength;
    return this.pool.subarray(this.starts[state]! + 1, this.starts[state + 1]);
  }

  /** The same threads, as one bit for each instruction. */
  threadSetAt(row: number): bigint {
    let set = this.sets.get(row);
    if (set !== undefined) return set;
    set = this.threadsAt(row).reduce((bits, thread) => bits | (1n << BigInt(thread)), 0n);
    this.sets.set(row, set);
    this.otherBytes += 64 + (this.program.size >> 3);
    return set;
  }

  enter(previous: CharacterClass): number {
    const known = this.firstRows[previous.id];
    if (known !== undefined) return known;
    if (this.needsClearing) this.clear();
    return (this.firstRows[previous.id] = this.rowOf(headOf(previous, true), this.entries, 0));
  }

  /** The entry for a step, whether it is in the table yet or not. */
  next(row: number, character: CharacterClass): number {
    const { id } = character;
    const known = id < this.rowLength ? this.table[row + id]! : this.withoutColumn(row, character);
    return known === UNKNOWN ? this.learn(this.standIn(row, character), character) : known;
  }

  /** Like a look-up in the table, for a class that lies beyond the end of a row. */
  withoutColumn(from: number, character: CharacterClass): number {
    const { shared } = this;
    if (!shared) return UNKNOWN;
    const row = this.standIn(from, character);
    const slot = sharedSlot(row, character.id);
    return shared[slot] === row && shared[slot + 1] === character.id ? shared[slot + 2]! : UNKNOWN;
  }

  /** The row under which a step from `row` is kept. */
  private standIn(row: number, { id, bits }: CharacterClass): number {
    const state = (row / this.rowLength) | 0;
    const endsAll = id >= this.rowLength && (this.wanted[state]! & bits) === 0;
    return endsAll ? this.bareRows[state]! : row;
  }

  private get needsClearing(): boolean {
    const { count, rowLength } = this;
    const bytes = 4 * (count * (rowLength + 6) + this.starts[count]!) + this.otherBytes;
    return (
      bytes > this.mostBytes || Math.min(this.alphabet.classes.length, MOST_COLUMNS) > rowLength
    );
  }

  private learn(row: number, character: CharacterClass): number {
    const { program } = this;
    const head = this.pool[this.starts[row / this.rowLength]!]!;
    if (this.needsClearing) {
      const threads = this.threadsAt(row).slice();
      this.clear();
      row = this.rowOf(head, threads, threads.length);
    }
    const state = (row / this.rowLength) | 0;
    const context = this.alphabet.classes[head >> 1]!;
    const fresh = (head & 1) === 1 ? this.freshStep(context, character) : undefined;
    program.step(this.pool, this.starts[state]! + 1, this.starts[state + 1]!, context, character);
    let isMatch = program.matchedRule !== NO_MATCH;
    if (fresh && !isMatch) {
      for (let index = 0; index < fresh.threads.length; index++)
        program.reach(fresh.threads[index]!);
      isMatch = fresh.isMatch;
    }
    const { moved, movedCount } = program;
    // Backwards the order means nothing, and one order makes for fewer states.
    if (program.backwards && movedCount > 1) moved.subarray(0, movedCount).sort();
    const isSearching = this.isSearching && fresh !== undefined && !isMatch;
    const flags = (isMatch ? MATCHED : 0) | (movedCount > 0 ? 0 : isSearching ? IDLE : DEAD);
    const entry = this.rowOf(headOf(character, isSearching), moved, movedCount) | flags;
    if (character.id < this.rowLength) return (this.table[row + character.id] = entry);
    if (this.bareRows[state] === UNKNOWN) {
      this.wanted[state] = program.atomsAfter(this.threadsAt(row));
      // A new state may replace `bareRows`, so the row is found before the array is named.
      const bareRow = this.rowOf(head, moved, 0);
      this.bareRows[state] = bareRow;
    }
    const shared = (this.shared ??= new Int32Array(3 << SHARED_BITS));
    const slot = sharedSlot(row, character.id);
    shared[slot] = row;
    shared[slot + 1] = character.id;
    return (shared[slot + 2] = entry);
  }

  private freshStep(
    context: CharacterClass,
    character: CharacterClass,
  ): { threads: Int32Array; isMatch: boolean } {
    const known = this.freshSteps[context.id]?.[character.id];
    if (known) return known;
    if (this.freshBytes > CACHE_BYTES.least) [this.freshSteps, this.freshBytes] = [[], 0];
    const steps = (this.freshSteps[context.id] ??= []);
    const { program, entries } = this;
    program.step(entries, 0, entries.length, context, character);
    this.freshBytes += 128 + 4 * program.movedCount;
    const threads = program.moved.slice(0, program.movedCount);
    return (steps[character.id] = { threads, isMatch: program.matchedRule !== NO_MATCH });
  }

  private rowOf(head: number, threads: Int32Array, length: number): number {
    const { pool, starts, buckets } = this;
    const mask = buckets.length - 1;
    let bucket = hashOf(head, threads, 0, length) & mask;
    for (; buckets[bucket] !== 0; bucket = (bucket + 1) & mask) {
      const state = buckets[bucket]! - 1;
      const start = starts[state]! + 1;
      if (pool[start - 1] !== head || starts[state + 1] !== start + length) continue;
      let same = 0;
      while (same < length && pool[start + same] === threads[same]) same++;
      if (same === length) return state * this.rowLength;
    }
    buckets[bucket] = this.count + 1;
    return this.addState(head, threads, length) * this.rowLength;
  }

  private addState(head: number, threads: Int32Array, length: number): number {
    const state = this.count++;
    const start = this.starts[state]! + 1;
    const pool = (this.pool = withRoom(this.pool, start + length));
    this.starts = withRoom(this.starts, state + 2);
    this.table = withRoom(this.table, Math.max(FIRST_STATES, state + 1) * this.rowLength, UNKNOWN);
    this.wanted = withRoom(this.wanted, state + 1);
    this.bareRows = withRoom(this.bareRows, state + 1);
    this.wanted[state] = ALL_ATOMS;
    this.bareRows[state] = UNKNOWN;
    pool[start - 1] = head;
    for (let index = 0; index < length; index++) pool[start + index] = threads[index]!;
    this.starts[state + 1] = start + length;
    if (2 * this.count > this.buckets.length) this.growBuckets();
    return state;
  }

  private growBuckets(): void {
    const { pool, starts } = this;
    const buckets = (this.buckets = new Int32Array(2 * this.buckets.length));
    const mask = buckets.length - 1;
    for (let state = 0; state < this.count; state++) {
      const start = starts[state]!;
      let bucket = hashOf(pool[start]!, pool, start + 1, starts[state + 1]!) & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = state + 1;
    }
  }

  private clear(): void {
    const { length } = this.alphabet.classes;
    // Classes outside ASCII turn up as the text is read, so a row has some room to spare.
    if (length > this.rowLength)
      this.rowLength = Math.min(MOST_COLUMNS, (length * 1.125 + 8) & ROW);
    this.table.fill(UNKNOWN);
    this.buckets.fill(0);
    this.sets.clear();
    this.count = this.otherBytes = 0;
    this.firstRows = [];
    this.shared?.fill(0);
  }
}

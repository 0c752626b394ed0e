// Works out the groups of a match whose start and end are known. It reads the match once more, notes
// the steps at which a thread changes its rank or a slot, and follows the winning thread back.
import { defined } from '../../../base/assert.js';
import type { TextWindow } from '../window.js';
import type { Alphabet, CharacterClass } from './alphabet.js';
import type { Origin, Program, SlotTrail, Trace } from './program.js';

interface TracedState {
  readonly threads: Int32Array;
  readonly context: CharacterClass;
  /** By the class of the next character. */
  readonly moves: (Transition | undefined)[];
  /** 1 for each byte that is known to leave all as it is, as the letters do in the middle of `(\w+)`. */
  stays: Uint8Array;
}

interface Transition {
  readonly origins: readonly Origin[];
  readonly match: Origin | undefined;
  readonly rule: number;
  readonly to: TracedState;
  /** Each thread keeps its rank and its slots, so the way back need not know of this move. */
  readonly isPlain: boolean;
}

/** The slot of a group that took no part in the match. */
export const UNSET = -1;
const UNSEEN = -2;
const NO_BYTES = new Uint8Array(256);
const LONGEST_TRACE = 1024;
// Threads, changes of slots and places for moves, each of which takes some tens of bytes.
const MOST_CACHED = 100_000;

export class GroupTracer {
  /** The rule of the match that was traced last. */
  rule = 0;
  private states = new Map<string, TracedState>();
  private firstStates: (TracedState | undefined)[] = [];
  private cached = 0;
  private readonly moves: Transition[] = [];
  private readonly positions = new Int32Array(LONGEST_TRACE);
  private traced = 0;
  /** For a long match: the slots of each thread where the trace now begins. */
  private earlierSlots: Int32Array[] | undefined;

  constructor(
    private readonly program: Program,
    private readonly alphabet: Alphabet,
    private readonly entries: Int32Array,
  ) {}

  /** `previous` and `following` are the characters on either side of the match. */
  trace(
    window: TextWindow,
    start: number,
    end: number,
    previous: CharacterClass,
    following: CharacterClass,
    slots: Int32Array,
  ): void {
    const { bytes, to } = window;
    const { alphabet, moves, positions } = this;
    const { byByte } = alphabet;
    let state = (this.firstStates[previous.id] ??= this.stateOf(this.entries, previous.context));
    this.traced = 0;
    this.earlierSlots = undefined;
    for (let at = start; at < end;) {
      let move = state.moves[byByte[bytes[at]!]!];
      let length = 1;
      if (move === undefined) {
        move = this.moveOf(state, alphabet.at(bytes, at, to));
        length = alphabet.length;
      }
      if (!move.isPlain) {
        moves[this.traced] = move;
        positions[this.traced++] = at;
        if (this.traced === LONGEST_TRACE) this.shorten(slots.length);
      }
      state = move.to;
      at += length;
      // No turn of this loop waits for the one before, which makes it several times as fast.
      const { stays } = state;
      while (at < end && stays[bytes[at]!] === 1) at++;
    }
    const last = this.moveOf(state, following);
    const match = defined(last.match);
    this.rule = last.rule;
    for (let slot = 2; slot < slots.length; slot++) slots[slot] = UNSEEN;
    applyTrail(match.trail, end, slots);
    this.followBack(match.parent, slots);
  }

  /** Fills the slots that are still unseen with what the thread of that rank has in them. */
  private followBack(thread: number, slots: Int32Array): void {
    for (let index = this.traced - 1; index >= 0; index--) {
      const { parent, trail } = this.moves[index]!.origins[thread]!;
      applyTrail(trail, this.positions[index]!, slots);
      thread = parent;
    }
    const earlier = this.earlierSlots?.[thread];
    for (let slot = 2; slot < slots.length; slot++)
      if (slots[slot] === UNSEEN) slots[slot] = earlier?.[slot] ?? UNSET;
  }

  /** Sums the trace up, so that memory does not grow with the match. */
  private shorten(slotCount: number): void {
    this.earlierSlots = this.moves[this.traced - 1]!.origins.map((_, thread) => {
      const slots = new Int32Array(slotCount).fill(UNSEEN);
      this.followBack(thread, slots);
      return slots;
    });
    this.traced = 0;
  }

  private moveOf(state: TracedState, character: CharacterClass): Transition {
    const known = state.moves[character.id];
    if (known) return known;
    const { program } = this;
    const trace: Trace = { origins: [], changes: 0 };
    program.step(state.threads, 0, state.threads.length, state.context, character, trace);
    const { origins, match, changes } = trace;
    const threads = program.moved.slice(0, program.movedCount);
    const isPlain = origins.every(({ parent, trail }, thread) => parent === thread && !trail);
    this.cached += threads.length + changes + this.alphabet.classes.length / 4 + 4;
    if (this.cached > MOST_CACHED) {
      // The trace still holds some of the moves, which must not keep all the other states alive.
      for (const { moves } of this.states.values()) moves.length = 0;
      this.states = new Map();
      this.firstStates = [];
      this.cached = 0;
    }
    const move = {
      to: this.stateOf(threads, character.context),
      origins,
      match,
      rule: program.matchedRule,
      isPlain,
    };
    while (state.moves.length <= character.id) state.moves.push(undefined);
    state.moves[character.id] = move;
    if (isPlain && move.to === state) {
      const { byByte } = this.alphabet;
      if (state.stays === NO_BYTES) state.stays = new Uint8Array(256);
      for (let byte = 0; byte < 0x80; byte++)
        if (byByte[byte] === character.id) state.stays[byte] = 1;
    }
    return move;
  }

  private stateOf(threads: Int32Array, context: CharacterClass): TracedState {
    const key = `${context.id} ${threads.join()}`;
    const state = this.states.get(key) ?? {
      threads,
      context,
      moves: this.alphabet.classes.map(() => undefined),
      stays: NO_BYTES,
    };
    this.states.set(key, state);
    return state;
  }
}

/** The way is followed backwards, so the first change of a slot that is met is the one that counts. */
function applyTrail(trail: SlotTrail | undefined, position: number, slots: Int32Array): void {
  for (; trail; trail = trail.earlier) {
    const { change } = trail;
    if (change.op === 'save') {
      if (slots[change.slot] === UNSEEN) slots[change.slot] = position;
    } else {
      for (const slot of change.slots) if (slots[slot] === UNSEEN) slots[slot] = UNSET;
    }
  }
}

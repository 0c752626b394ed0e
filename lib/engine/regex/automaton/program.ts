// Compiles patterns to a nondeterministic automaton (NFA), and takes one step of it.
//
// The NFA is a program, and an instruction is known by its number. A thread is a place in the program
// that the text so far can have led to. Threads are kept in the order in which a backtracking engine would
// try them, which is what makes the results JavaScript's. A step visits each instruction at most twice, so
// it costs at most the size of the pattern. The DFA remembers steps, so that most cost one look-up instead.
import { assert } from '../../../base/assert.js';
import { allParts, canBeEmpty, type Assertion, type Part, type Repeat } from '../syntax/tree.js';
import { atomBit, type Alphabet, type CharacterClass } from './alphabet.js';
import { factored } from './factor.js';

// Each instruction has one of these operations, the instruction that follows, and an argument.
/** Takes one character of the atom with that number. */
const CHARACTER = 0;
/** Goes on both ways: first to the one that follows, and then to the argument. */
const SPLIT = 1;
const ASSERT = 2;
const CHANGE_SLOTS = 3;
/** JavaScript rejects an optional round of a repeat that has taken no text. */
const BEGIN_ROUND = 4;
const END_ROUND = 5;
/** The argument is the rule. */
const MATCH = 6;

export const NO_MATCH = -1;
export const ALL_ATOMS = -1;

/** Group N starts in slot 2N and ends in slot 2N + 1. */
export type SlotChange =
  | { readonly op: 'save'; readonly slot: number }
  | { readonly op: 'clear'; readonly slots: readonly number[] };

/** The changes of slots on a thread's way from one character to the next, the latest first. */
export interface SlotTrail {
  readonly change: SlotChange;
  readonly earlier: SlotTrail | undefined;
}

/** How a thread came about. */
export interface Origin {
  /** The index of the thread that it continues. */
  readonly parent: number;
  readonly trail: SlotTrail | undefined;
}

/** What a step notes for a caller that wants the groups. */
export interface Trace {
  readonly origins: Origin[];
  match?: Origin;
  /** The number of slot changes in all of the trails. */
  changes: number;
}

export class Program {
  /** For each rule, where its pattern starts. */
  readonly entries: readonly number[];
  /** The threads after the last step, and the rule of a match that ended before its character. */
  readonly moved: Int32Array;
  movedCount = 0;
  matchedRule = NO_MATCH;
  private readonly ops: number[] = [];
  private readonly nexts: number[] = [];
  private readonly args: number[] = [];
  private readonly assertions: Assertion[] = [];
  private readonly changes: SlotChange[] = [];
  /** The number of the last step that has been at an instruction, in or outside an empty round, or moved to it. */
  private readonly visited: Int32Array;
  private readonly reached: Int32Array;
  private steps = 0;
  /** The ways that are still to be followed. */
  private readonly stack: Int32Array;
  private readonly trails: (SlotTrail | undefined)[] = [];

  /** A program that runs `backwards` reads a match from its end, and finds its start. */
  constructor(
    trees: readonly Part[],
    private readonly alphabet: Alphabet,
    readonly backwards = false,
  ) {
    this.entries = trees.map((tree, rule) =>
      this.compile(factored(tree, backwards), this.add(MATCH, 0, rule)),
    );
    this.moved = new Int32Array(this.size);
    this.reached = new Int32Array(this.size);
    this.visited = new Int32Array(2 * this.size);
    this.stack = new Int32Array(2 * this.size + 1);
  }

  get size(): number {
    return this.ops.length;
  }

  /** Whether a thread has a match whatever comes next. */
  isAtMatch(thread: number): boolean {
    const { ops, nexts } = this;
    while (ops[thread] === CHANGE_SLOTS || ops[thread] === END_ROUND) thread = nexts[thread]!;
    return ops[thread] === MATCH;
  }

  /** The bits of the atoms that the threads may take next. If they may match, no character can be ruled out. */
  atomsAfter(threads: Int32Array): number {
    const { ops, nexts, args } = this;
    const places = new Set(threads);
    let bits = 0;
    for (const at of places) {
      if (ops[at] === MATCH) return ALL_ATOMS;
      if (ops[at] === CHARACTER) bits |= atomBit(args[at]!);
      else places.add(nexts[at]!);
      if (ops[at] === SPLIT) places.add(args[at]!);
    }
    return bits;
  }

  /** Moves the threads from `from` to `to` over the character `next`. `previous` is the one that they have just read. */
  step(
    threads: Int32Array,
    from: number,
    to: number,
    previous: CharacterClass,
    next: CharacterClass,
    trace?: Trace,
  ): void {
    const { ops, nexts, args, visited, stack, trails, backwards } = this;
    const { takes } = next;
    const step = this.beginStep();
    for (let index = from; index < to; index++) {
      // A way is twice an instruction, plus one while the round that it is in has taken no text.
      let way = 2 * threads[index]!;
      let trail: SlotTrail | undefined;
      for (let depth = 0; ;) {
        const at = way >> 1;
        const op = ops[at]!;
        // Whoever comes second to a place can only repeat what the first does, and ranks below it.
        if (op === CHARACTER) {
          if (takes[args[at]!] === 1 && this.reach(nexts[at]!))
            trace?.origins.push({ parent: index - from, trail });
        } else if (visited[way] !== step) {
          visited[way] = step;
          const isRoundEmpty = way & 1;
          way = 2 * nexts[at]! + isRoundEmpty;
          if (op === SPLIT) {
            if (trace) trails[depth] = trail;
            stack[depth++] = 2 * args[at]! + isRoundEmpty;
            continue;
          }
          if (op === MATCH) {
            if (this.matchedRule === NO_MATCH) this.matchedRule = args[at]!;
            if (trace) trace.match = { parent: index - from, trail };
            // Forwards, all that rank below a match have lost. Backwards, the longest way is wanted.
            if (!backwards) return;
          } else if (op === ASSERT) {
            const assertion = this.assertions[args[at]!]!;
            if (
              this.alphabet.holds(
                assertion,
                backwards ? next : previous,
                backwards ? previous : next,
              )
            )
              continue;
          } else if (op === CHANGE_SLOTS) {
            if (trace) trace.changes++;
            if (trace) trail = { change: this.changes[args[at]!]!, earlier: trail };
            continue;
          } else if (op === BEGIN_ROUND) {
            way |= 1;
            continue;
          } else if (isRoundEmpty === 0) {
            // One flag serves nested repeats: no way leads out of an empty round.
            continue;
          }
        }
        if (depth === 0) break;
        way = stack[--depth]!;
        if (trace) trail = trails[depth];
      }
    }
  }

  /** Adds a thread to the result of the last step, unless it is there already. */
  reach(thread: number): boolean {
    if (this.reached[thread] === this.steps) return false;
    this.reached[thread] = this.steps;
    this.moved[this.movedCount++] = thread;
    return true;
  }

  private beginStep(): number {
    this.movedCount = 0;
    this.matchedRule = NO_MATCH;
    if (this.steps === 2 ** 30 - 1) {
      this.visited.fill(0);
      this.reached.fill(0);
      this.steps = 0;
    }
    return ++this.steps;
  }

  private add(op: number, next: number, argument = 0): number {
    this.nexts.push(next);
    this.args.push(argument);
    return this.ops.push(op) - 1;
  }

  private changing(change: SlotChange, next: number): number {
    return this.add(CHANGE_SLOTS, next, this.changes.push(change) - 1);
  }

  /** Returns the first instruction of code that matches `part` and then goes on to `next`. */
  private compile(part: Part, next: number): number {
    switch (part.kind) {
      case 'character':
        return this.add(CHARACTER, next, this.alphabet.numberOf(part.atom));
      case 'assertion':
        return this.add(ASSERT, next, this.assertions.push(part.assertion) - 1);
      case 'sequence': {
        const before = (rest: number, item: Part): number => this.compile(item, rest);
        return this.backwards
          ? part.parts.reduce(before, next)
          : part.parts.reduceRight(before, next);
      }
      case 'choice':
        return part.parts
          .map((option) => this.compile(option, next))
          .reduceRight((others, option) => this.add(SPLIT, option, others));
      case 'group': {
        if (this.backwards) return this.compile(part.body, next);
        const body = this.compile(
          part.body,
          this.changing({ op: 'save', slot: 2 * part.number + 1 }, next),
        );
        return this.changing({ op: 'save', slot: 2 * part.number }, body);
      }
      default:
        assert(
          part.kind === 'repeat',
          'only V8 gets a pattern with a back-reference or look-around',
        );
        return this.compileRepeat(part, next);
    }
  }

  private compileRepeat({ body, min, max, greedy }: Repeat, exit: number): number {
    // JavaScript forgets the groups of the round before.
    const slots = this.backwards
      ? []
      : allParts(body).flatMap((part) =>
          part.kind === 'group' ? [2 * part.number, 2 * part.number + 1] : [],
        );
    const mayBeEmpty = !this.backwards && canBeEmpty(body);
    const round = (next: number): number => {
      const first = this.compile(body, next);
      return slots.length > 0 ? this.changing({ op: 'clear', slots }, first) : first;
    };
    const optionalRound = (next: number): number =>
      mayBeEmpty ? this.add(BEGIN_ROUND, round(this.add(END_ROUND, next))) : round(next);
    const ranked = (more: number): [number, number] => (greedy ? [more, exit] : [exit, more]);

    let start = exit;
    let required = min;
    if (max === Infinity) {
      const loop = (start = this.add(SPLIT, exit));
      const again = optionalRound(loop);
      [this.nexts[loop], this.args[loop]] = ranked(again);
      // The last required round can be the loop's own code, or `((a+)+)+` would double with each level.
      if (required > 0) {
        required--;
        start = mayBeEmpty ? round(loop) : again;
      }
    } else {
      for (let count = min; count < max; count++)
        start = this.add(SPLIT, ...ranked(optionalRound(start)));
    }
    for (; required > 0; required--) start = round(start);
    return start;
  }
}

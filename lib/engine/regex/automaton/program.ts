// Compiles patterns to a nondeterministic automaton (NFA), and takes one step of it. A thread is a
// place in the program. Threads are kept in the order in which a backtracking engine would try
// them, which is what makes the results JavaScript's.
import { assert } from '../../../base/assert.js';
import {
  allParts,
  canBeEmpty,
  type Assertion,
  type Atom,
  type Part,
  type Repeat,
} from '../syntax/tree.js';
import type { Alphabet, CharacterClass } from './alphabet.js';

interface Numbered {
  readonly id: number;
}

/** Group N starts in slot 2N and ends in slot 2N + 1. */
export type SlotChange =
  | { readonly op: 'save'; readonly slot: number }
  | { readonly op: 'clear'; readonly slots: readonly number[] };

type Linear =
  | SlotChange
  | { readonly op: 'character'; readonly atom: Atom }
  | { readonly op: 'assert'; readonly assertion: Assertion }
  /** JavaScript rejects an optional round of a repeat that has taken no text. */
  | { readonly op: 'begin-round' | 'end-round' };

type Unnumbered =
  | (Linear & { readonly next: Instruction })
  | { readonly op: 'split'; readonly options: Instruction[] }
  | { readonly op: 'match'; readonly rule: number };

export type Instruction = Numbered & Unnumbered;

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

export interface StepResult {
  readonly threads: Instruction[];
  readonly origins: Origin[];
  /** Set if a match ends before the character. */
  readonly match: (Origin & { readonly rule: number }) | undefined;
}

export class Program {
  readonly instructions: Instruction[] = [];
  /** For each rule, where its pattern starts. */
  readonly entries: readonly Instruction[];
  private readonly visited: Uint32Array;
  private visit = 0;

  /** A program that runs `backwards` reads a match from its end, and finds its start. */
  constructor(
    trees: readonly Part[],
    private readonly alphabet: Alphabet,
    readonly backwards = false,
  ) {
    this.entries = trees.map((tree, rule) => this.compile(tree, this.add({ op: 'match', rule })));
    this.visited = new Uint32Array(2 * this.instructions.length);
  }

  /** Moves threads over the character `next`. `previous` is the one that they have just read. */
  step(
    threads: readonly Instruction[],
    previous: CharacterClass,
    next: CharacterClass,
  ): StepResult {
    const [before, after] = this.backwards ? [next, previous] : [previous, next];
    const moved: Instruction[] = [];
    const origins: Origin[] = [];
    let match: StepResult['match'];
    if (++this.visit === 2 ** 32) {
      this.visited.fill(0);
      this.visit = 1;
    }

    for (const [parent, thread] of threads.entries()) {
      const stack = [
        { at: thread, isRoundEmpty: false, trail: undefined as SlotTrail | undefined },
      ];
      for (let item; (item = stack.pop());) {
        const { at, isRoundEmpty, trail } = item;
        // Whoever comes second to a place can only repeat what the first does, and ranks below it.
        const mark = 2 * at.id + Number(isRoundEmpty && at.op !== 'character');
        if (this.visited[mark] === this.visit) continue;
        this.visited[mark] = this.visit;
        switch (at.op) {
          case 'character':
            if (!next.atoms.has(at.atom)) break;
            moved.push(at.next);
            origins.push({ parent, trail });
            break;
          case 'match':
            match ??= { parent, trail, rule: at.rule };
            // Forwards, all that rank below a match have lost. Backwards, the longest way is wanted.
            if (!this.backwards) return { threads: moved, origins, match };
            break;
          case 'split':
            for (const option of at.options.toReversed())
              stack.push({ at: option, isRoundEmpty, trail });
            break;
          case 'assert':
            if (this.alphabet.holds(at.assertion, before, after))
              stack.push({ at: at.next, isRoundEmpty, trail });
            break;
          case 'begin-round':
          case 'end-round':
            // One flag serves nested repeats: no way leads out of an empty round.
            if (at.op === 'begin-round' || !isRoundEmpty)
              stack.push({ at: at.next, isRoundEmpty: at.op === 'begin-round', trail });
            break;
          default:
            stack.push({ at: at.next, isRoundEmpty, trail: { change: at, earlier: trail } });
        }
      }
    }
    return { threads: moved, origins, match };
  }

  private add<Fields extends Unnumbered>(fields: Fields): Fields & Numbered {
    const instruction = { id: this.instructions.length, ...fields };
    this.instructions.push(instruction);
    return instruction;
  }

  /** Returns the first instruction of code that matches `part` and then goes on to `next`. */
  private compile(part: Part, next: Instruction): Instruction {
    switch (part.kind) {
      case 'character':
        return this.add({ op: 'character', atom: part.atom, next });
      case 'assertion':
        return this.add({ op: 'assert', assertion: part.assertion, next });
      case 'sequence':
        return (this.backwards ? part.parts : part.parts.toReversed()).reduce(
          (rest, item) => this.compile(item, rest),
          next,
        );
      case 'choice':
        return this.add({
          op: 'split',
          options: part.parts.map((option) => this.compile(option, next)),
        });
      case 'group': {
        if (this.backwards) return this.compile(part.body, next);
        const body = this.compile(
          part.body,
          this.add({ op: 'save', slot: 2 * part.number + 1, next }),
        );
        return this.add({ op: 'save', slot: 2 * part.number, next: body });
      }
      default:
        assert(
          part.kind === 'repeat',
          'only V8 gets a pattern with a back-reference or look-around',
        );
        return this.compileRepeat(part, next);
    }
  }

  private compileRepeat({ body, min, max, greedy }: Repeat, exit: Instruction): Instruction {
    // JavaScript forgets the groups of the round before.
    const slots = this.backwards
      ? []
      : allParts(body).flatMap((part) =>
          part.kind === 'group' ? [2 * part.number, 2 * part.number + 1] : [],
        );
    const mayBeEmpty = !this.backwards && canBeEmpty(body);
    const round = (next: Instruction): Instruction => {
      const first = this.compile(body, next);
      return slots.length > 0 ? this.add({ op: 'clear', slots, next: first }) : first;
    };
    const optionalRound = (next: Instruction): Instruction =>
      mayBeEmpty
        ? this.add({ op: 'begin-round', next: round(this.add({ op: 'end-round', next })) })
        : round(next);
    const ranked = (more: Instruction): Instruction[] => (greedy ? [more, exit] : [exit, more]);

    let start = exit;
    let required = min;
    if (max === Infinity) {
      const loop = this.add({ op: 'split', options: [] as Instruction[] });
      const again = optionalRound(loop);
      loop.options.push(...ranked(again));
      start = loop;
      // The last required round can be the loop's own code, or `((a+)+)+` would double with each level.
      if (required > 0) {
        required--;
        start = again.op === 'begin-round' ? round(loop) : again;
      }
    } else {
      for (let count = min; count < max; count++)
        start = this.add({ op: 'split', options: ranked(optionalRound(start)) });
    }
    for (; required > 0; required--) start = round(start);
    return start;
  }
}

/** Whether a thread has a match whatever comes next. */
export function isAtMatch(thread: Instruction | undefined): boolean {
  while (thread?.op === 'save' || thread?.op === 'end-round') thread = thread.next;
  return thread?.op === 'match';
}

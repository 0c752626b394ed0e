// Turns a choice among words into a tree of their common beginnings, a trie: `cat|car|dog` becomes
// `ca(?:t|r)|dog`. The automaton then has one thread for all the words that begin alike, and not one for
// each. With thousands of words, that is the difference between a search and a standstill.
//
// JavaScript takes the first option that matches, so the order matters. Two options that begin with
// different letters can never match at one place, and may pass each other. Any other option, such as an
// empty one, keeps its place among them: `abc|ab|abd` becomes `ab(?:c||d)`.
import { defined } from '../../../base/assert.js';
import type { Part } from '../syntax/tree.js';

// Each level costs stack, here and in the compiler. Few lists have words that branch so often.
const MOST_LEVELS = 50;

type Items = readonly Part[];

const itemsOf = (part: Part): Items => (part.kind === 'sequence' ? part.parts : [part]);

/** Equal for two parts if they are the same letter; missing for a part that is no letter. */
const letterOf = (part: Part | undefined): string | undefined =>
  part?.kind === 'character' ? part.atom.letter : undefined;

/** With `fromEnd`, for a program that runs backwards, common endings are drawn out instead. */
export function factored(tree: Part, fromEnd: boolean): Part {
  const sequence = (parts: Part[]): Part => ({
    kind: 'sequence',
    parts: fromEnd ? parts.reverse() : parts,
  });

  /** The options, all of which have the same items before `at`. */
  function choice(options: readonly Items[], at: number, level: number): Part {
    const branches: Items[][] = [];
    const byLetter = new Map<string, Items[]>();
    for (const option of options) {
      const letter = level < MOST_LEVELS ? letterOf(option[at]) : undefined;
      if (letter === undefined) byLetter.clear();
      if (letter !== undefined && byLetter.get(letter)?.push(option)) continue;
      const branch = [option];
      branches.push(branch);
      if (letter !== undefined) byLetter.set(letter, branch);
    }
    return { kind: 'choice', parts: branches.map((branch) => shared(branch, at, level)) };
  }

  function shared(options: readonly Items[], at: number, level: number): Part {
    const first = defined(options[0]);
    if (options.length === 1) return sequence(first.slice(at).map(visit));
    let end = at;
    const isShared = (letter: string | undefined): boolean =>
      letter !== undefined && options.every((option) => letterOf(option[end]) === letter);
    while (isShared(letterOf(first[end]))) end++;
    return sequence([...first.slice(at, end), choice(options, end, level + 1)]);
  }

  function visit(part: Part): Part {
    if (part.kind === 'choice')
      return choice(
        part.parts.map((option) => (fromEnd ? itemsOf(option).toReversed() : itemsOf(option))),
        0,
        0,
      );
    if (part.kind === 'sequence') return { ...part, parts: part.parts.map(visit) };
    return 'body' in part ? { ...part, body: visit(part.body) } : part;
  }

  return visit(tree);
}

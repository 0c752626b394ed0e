// Works out on how long a text a backtracking search is certain to be quick. Such a search needs no time limit,
// for which Node would start and stop a thread each time.
import type { AST } from '@eslint-community/regexpp';
import * as load from '../../base/lazy.js';
import { LIMITS } from '../../base/limits.js';

// At about a nanosecond for a step, this is well within the time that a `Deadline` allows for each byte.
const MOST_STEPS_AT_A_POSITION = 10_000;

/** Upper bounds for a part of a pattern, at one position: the ways in which it can match, and the steps to try all. */
interface Cost {
  readonly ways: number;
  readonly steps: number;
}

function costOfChoice(alternatives: readonly AST.Alternative[], length: number): Cost {
  let [allWays, steps] = [0, 1];
  for (const { elements } of alternatives) {
    let ways = 1;
    for (const element of elements) {
      const next = costOf(element, length);
      steps += ways * next.steps;
      ways *= next.ways;
    }
    allWays += ways;
  }
  return { ways: allWays, steps };
}

function costOfRepeat({ element, min, max }: AST.Quantifier, length: number): Cost {
  const body = costOf(element, length);
  // Only the required rounds may take no text.
  const rounds = Math.min(max, min + length);
  const tries = body.ways === 1 ? rounds + 1 : (body.ways + 1) ** rounds;
  return { ways: body.ways === 1 ? tries - min : tries, steps: tries * body.steps };
}

function costOf(node: AST.Element, length: number): Cost {
  if (node.type === 'Quantifier') return costOfRepeat(node, length);
  if (node.type === 'Backreference') return { ways: 1, steps: length + 1 };
  if (!('alternatives' in node)) return { ways: 1, steps: 1 };
  const cost = costOfChoice(node.alternatives, length);
  // The search does not go back into a look-around.
  return node.type === 'Assertion' ? { ways: 1, steps: cost.steps } : cost;
}

/** The length of a text on which all these patterns together are quick, whatever it holds. It is -1 if there is none. */
export function longestQuickText(patterns: readonly RegExp[]): number {
  const parser = new (load.regexpp().RegExpParser)();
  const choices = patterns.map(
    ({ source }) => parser.parsePattern(source, 0, source.length, { unicode: true }).alternatives,
  );
  for (let length = LIMITS.recordBytes; length > 0; length >>= 1) {
    const steps = choices.reduce((sum, choice) => sum + costOfChoice(choice, length).steps, 0);
    if (steps <= MOST_STEPS_AT_A_POSITION) return length;
  }
  return -1;
}

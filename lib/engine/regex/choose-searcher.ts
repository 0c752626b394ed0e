// Chooses what finds the matches of a pass of regular expressions.
import { defined } from '../../base/assert.js';
import { debug } from '../../base/debug.js';
import type { Workspace } from '../kernels/workspace.js';
import type { StageOptions } from '../stage.js';
import { AutomatonSearcher } from './automaton/automaton-searcher.js';
import { MixedSearcher } from './mixed-searcher.js';
import { Prefilter } from './prefilter/prefilter.js';
import type { Searcher, SearchSetup } from './searcher.js';
import { V8Searcher } from './v8-searcher.js';
import { WordListSearcher } from './word-list-searcher.js';

export interface RegexOptions extends StageOptions {
  /** Use the prefilter even on an input that is too small to gain by it. */
  readonly forcesPrefilter?: boolean;
  /** An input whose lines end in CR comes with CRs and LFs swapped, and the output is swapped back. */
  readonly swapsCrLines?: boolean;
  /** The pattern is not a rule's, and only says in which lines the rules search. */
  readonly choosesLines?: boolean;
}

export function searcherFor(
  space: Workspace,
  setup: Omit<SearchSetup, 'prefilter'>,
  { chunkBytes, forcesPrefilter = false }: RegexOptions,
): Searcher {
  const { patterns, window, layout, aliases } = setup;
  const setupFor = (isForV8: boolean): SearchSetup | undefined => {
    const trees = patterns
      .filter(({ needsV8For }) => (needsV8For !== undefined) === isForV8)
      .map(({ tree }) => tree);
    if (trees.length === 0) return undefined;
    const prefilter = new Prefilter(space, window, trees, layout, {
      chunkBytes,
      // Each line that V8 is spared may be one on which it would never end.
      isForced: forcesPrefilter || isForV8,
      needsAnchor: isForV8,
      hasAliases: Boolean(aliases?.size),
    });
    return { ...setup, prefilter };
  };
  const wordList = WordListSearcher.for(space, setup, chunkBytes);
  if (debug.enabled)
    for (const { typed, needsV8For } of patterns) {
      const linear = wordList ? 'the search for plain strings' : 'the automaton';
      debug(
        'the searcher for %s is %s',
        typed.slice(0, 80),
        needsV8For ? `V8, for ${needsV8For}` : linear,
      );
    }
  if (wordList) return wordList;
  const [linear, others] = [setupFor(false), setupFor(true)];
  if (!linear) return new V8Searcher(defined(others));
  const automaton = new AutomatonSearcher(linear);
  return others ? new MixedSearcher(automaton, new V8Searcher(others), window) : automaton;
}

// Searches for a pattern that is nothing but a long list of words, with the search for plain strings. The
// automaton for such a list is larger than the processor's cache, and would read each match twice more.
import { defined } from '../../base/assert.js';
import { plainRule } from '../../rules/rule.js';
import { MATCH_BYTES } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import { Matcher } from '../literal/matcher.js';
import { Spellings } from '../literal/spellings.js';
import type { SpanWriter } from '../span-writer.js';
import type { Searcher, SearchSetup } from './searcher.js';
import { flatten, type Atom, type Part } from './syntax/tree.js';

// For fewer, the prefilter may find an anchor that is rare in all of them.
const FEWEST_WORDS = 65;
// A line end is no part of a record, and a lone surrogate stands for a byte that is not UTF-8.
const NOT_PLAIN = /[\0\n\r\ud800-\udfff]/u;

type Setup = Omit<SearchSetup, 'prefilter'>;

/** The letters of a part that is one plain word. */
function lettersOf(part: Part): Atom[] | undefined {
  const letters: Atom[] = [];
  for (const item of flatten(part)) {
    if (item.kind !== 'character' || NOT_PLAIN.test(item.atom.letter ?? '\n')) return undefined;
    letters.push(item.atom);
  }
  return letters.length > 0 ? letters : undefined;
}

/**
 * JavaScript takes the first word that matches, and the plain search the longest. They agree once the words
 * are left out that can never match, because an earlier word is a beginning of them.
 */
function wordsOf(options: readonly Part[]): string[] | undefined {
  const words = new Set<string>();
  for (const option of options) {
    const letters = lettersOf(option);
    if (!letters) return undefined;
    let word = '';
    // All letters that match the same characters have the same first one.
    const isHidden = letters.some(({ letter = '' }) => {
      word += String.fromCodePoint(letter.codePointAt(0) ?? 0);
      return words.has(word);
    });
    if (!isHidden) words.add(word);
  }
  return [...words];
}

export class WordListSearcher implements Searcher {
  start = 0;
  end = 0;
  readonly rule = 0;
  /** The address of the next match in the matcher's list, and of the list's end. */
  private nextMatch = 0;
  private listEnd = 0;
  private decided = 0;

  private constructor(
    private readonly space: Workspace,
    private readonly matcher: Matcher,
    private readonly setup: Setup,
  ) {}

  /** Undefined unless there is one rule, which is such a list and needs none of its groups. */
  static for(space: Workspace, setup: Setup, chunkBytes: number): WordListSearcher | undefined {
    const { patterns, usedGroups, aliases } = setup;
    const [pattern, other] = patterns;
    if (!pattern || other || aliases?.size || usedGroups.flat().some(Boolean)) return undefined;
    const [list, rest] = flatten(pattern.tree);
    if (list?.kind !== 'choice' || rest || list.parts.length < FEWEST_WORDS) return undefined;
    const words = wordsOf(list.parts);
    // What is held back must fit the workspace. A character has up to four bytes, and one more may be cut.
    if (!words || words.some(({ length }) => 4 * (length + 1) > chunkBytes)) return undefined;
    const ignoreCase = pattern.atoms.some(({ test }) => test.ignoreCase);
    const options = { chunkBytes, countOnly: true, ignoreCase };
    const spellings = new Spellings(
      words.map((word) => plainRule(word, '')),
      options,
    );
    return new WordListSearcher(space, new Matcher(space, spellings, options), setup);
  }

  reset(): void {
    this.restart();
  }

  restart(): void {
    this.nextMatch = this.listEnd = 0;
  }

  resume(last: boolean): void {
    const { matcher } = this;
    const { window, counts } = this.setup;
    const searches = window.from < window.to && !counts.areAllUsedUp;
    this.decided = searches ? matcher.decide(window.from, window.to, last, 0) : window.to;
    this.nextMatch = matcher.matches;
    this.listEnd = searches ? matcher.matchesEnd : matcher.matches;
  }

  next(): boolean {
    if (this.nextMatch >= this.listEnd) return false;
    const { ints } = this.space;
    this.start = defined(ints[this.nextMatch >> 2]);
    this.end = defined(ints[(this.nextMatch >> 2) + 1]);
    this.nextMatch += MATCH_BYTES;
    return true;
  }

  dropUsedUpRules(): void {
    this.listEnd = this.nextMatch;
    this.decided = this.setup.window.to;
  }

  undecidedFrom(): number {
    return this.decided;
  }

  shift(): void {
    // Each search starts afresh at the window's first byte, so no position has to move.
  }

  textOf(): string {
    return this.setup.window.bytes.toString('utf8', this.start, this.end);
  }

  writeGroup(_group: number, writer: SpanWriter): void {
    writer.addText(this.setup.window.bytes, this.start, this.end);
  }
}

// What a pass of regular expressions needs from the thing that finds its matches.
import type { MatchCounts } from '../match-counts.js';
import type { SpanWriter } from '../span-writer.js';
import type { StageOptions } from '../stage.js';
import type { Prefilter } from './prefilter/prefilter.js';
import type { Pattern } from './syntax/parse.js';
import type { Layout, TextWindow } from './window.js';

/** Finds one match after another in a window. The automaton is the usual kind. */
export interface Searcher {
  /** Of the match that `next` found: its start and end in the window, and the index of its rule. */
  readonly start: number;
  readonly end: number;
  readonly rule: number;
  /** Starts on another input, at the window's `from`. */
  reset(): void;
  /** Like `reset`, but the matches so far still count. */
  restart(): void;
  /** To be called when the window has more bytes. `last` says that the input ends with them. */
  resume(last: boolean): void;
  /** False if no further match is certain yet. */
  next(): boolean;
  /** The last `next` has stopped only because it took long, and is to be called again. */
  readonly isPaused?: boolean;
  /** To be called when the last match has used up its rule. */
  dropUsedUpRules?(): void;
  /** Once `next` is false: the first byte that could still belong to a match. */
  undecidedFrom(): number;
  /** The window's bytes have moved by this much. */
  shift(distance: number): void;
  /** Undefined for a group that took no part in the match. */
  textOf(group: number): string | undefined;
  writeGroup(group: number, writer: SpanWriter): void;
}

/** What a searcher is built from. */
export interface SearchSetup {
  readonly patterns: readonly Pattern[];
  /** For each pattern, the groups that will be asked for. */
  readonly usedGroups: readonly (readonly number[])[];
  readonly layout: Layout;
  /** The stage adds each match that `next` gives. A searcher leaves out the rules that are used up. */
  readonly counts: MatchCounts;
  readonly window: TextWindow;
  readonly prefilter: Prefilter;
  readonly aliases: StageOptions['aliases'];
}

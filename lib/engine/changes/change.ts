// The stream of changes: what an engine tells about single matches, to those who ask for it. Diffs, checks,
// questions and reports are all sinks of this one stream.
import { areSame } from '../../base/utf8.js';
import type { BuiltIn } from '../../rules/rule.js';

/** One match. `before` and `after` are valid only during the call that gets it. */
export interface Change {
  /** The place of its rule among the rules, from 0. */
  readonly rule: number;
  /** The option that has added its rule, if any. */
  readonly builtIn: BuiltIn | undefined;
  /**
   * The lines of the input, counted from 1, that hold its first byte and the byte after it. Text that an
   * earlier rule has written is in the line where the match of that rule began.
   */
  readonly line: number;
  readonly lastLine: number;
  /** Passes are numbered in the order in which they run. The offset is in the input of that pass. */
  readonly pass: number;
  readonly offset: number;
  /** In UTF-8, if the input has another encoding. */
  readonly text: Buffer;
  /** What is written. It may be the same as the text. */
  readonly replacement: Buffer;
  /** What the rule would write. Only an inspector makes that differ. */
  readonly proposed: Buffer;
  /** The neighbouring text in the input of its pass: as much as any sink has asked for. */
  readonly before: Buffer;
  readonly after: Buffer;
}

/** Gets the changes of one input after another, by line, and within a line by pass. */
export interface ChangeSink {
  readonly contextBytes?: number;
  onChange(change: Change): void;
  /** Another input begins. */
  reset?(): void;
  /** The bytes as they go into the engine, and as they come out. */
  onInput?(chunk: Buffer): void;
  onOutput?(piece: Buffer): void;
  /** The lines of this input end in CR alone. It comes before the first change, whose lines are counted by those. */
  onCrLines?(): void;
  /** No further change will begin before this line. */
  onSettled?(line: number): void;
  /** The input has ended, and all its changes have come. */
  onEnd?(): void;
}

export function changesText({ text, replacement }: Pick<Change, 'text' | 'replacement'>): boolean {
  return !areSame(text, replacement);
}

// Finds out how much of a chunk must be held back for the next one.
import type { Trie } from '../finder/trie.js';

/** The positions near the end of a text at which more input could still decide a match. */
export class OpenStarts {
  private node = 0;
  private end = 0;

  /** With `wholeStaysOpen`, a complete search at the very end is undecided too, as for words. */
  constructor(
    private readonly trie: Trie,
    private readonly longest: number,
    private readonly wholeStaysOpen: boolean,
  ) {}

  scan(text: Uint8Array, from: number, to: number, last: boolean): void {
    this.node = 0;
    this.end = to;
    if (last) return;
    const { fallbacks } = this.trie;
    for (let at = Math.max(from, to - this.longest); at < to; at++) {
      this.node = this.trie.step(this.node, text[at]!, fallbacks);
    }
  }

  /** The first open start at or after `position`, else the text's end. Positions must not decrease. */
  from(position: number): number {
    const { depths, continues } = this.trie;
    for (; this.node !== 0; this.node = this.trie.fallbacks[this.node]!) {
      const start = this.end - depths[this.node]!;
      if (start >= position && (this.wholeStaysOpen || continues[this.node])) return start;
    }
    return this.end;
  }
}

// Proves that some rules cannot affect each other, so that they may share one pass.
import { continuesLetter, otherForms } from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';

// These bound the cost of the proof, which grows with their squares.
const LONGEST_TEXT = 64;
const MOST_RULES = 1024;
// Not a byte, so no search can match across it.
const SEPARATOR = '\u0100';

/**
 * A sequence of rules that give the same result in one pass as one after another. That is so when no
 * search can overlap an earlier search (which would take its bytes first) or an earlier replacement
 * (which would make a match), and when no earlier rule deletes (which would join two texts).
 */
export class IndependentRules {
  private size = 0;
  private closed = false;
  private joined = '';
  private readonly wholes = new Set<string>();
  private readonly prefixes = new Set<string>();
  private readonly suffixes = new Set<string>();

  /** Adds a rule, or returns false if that could change the result. */
  add({ search, replacement, anyLineEnd, anyForm }: Rule): boolean {
    if (this.closed || anyLineEnd || search.length > LONGEST_TEXT) return false;
    // An accent that comes or goes decides whether the letter before it matches in its other form.
    if ([search, replacement].some((side) => continuesLetter(side, 0, side.length))) return false;
    const forms = anyForm ? otherForms(search.toString()).map((form) => Buffer.from(form)) : [];
    const searches = [search, ...forms].map((text) => text.toString('latin1'));
    if (searches.some((text) => this.overlaps(text))) return false;
    this.closed =
      ++this.size === MOST_RULES || replacement.length === 0 || replacement.length > LONGEST_TEXT;
    if (!this.closed)
      for (const text of [...searches, replacement.toString('latin1')]) this.remember(text);
    return true;
  }

  private overlaps(search: string): boolean {
    for (let cut = 0; cut < search.length; cut++) {
      if (this.suffixes.has(search.slice(0, cut + 1)) || this.prefixes.has(search.slice(cut)))
        return true;
      for (let end = cut + 1; end < search.length; end++) {
        if (this.wholes.has(search.slice(cut, end))) return true;
      }
    }
    return this.joined.includes(search);
  }

  private remember(text: string): void {
    this.wholes.add(text);
    this.joined += text + SEPARATOR;
    for (let cut = 0; cut < text.length; cut++) {
      this.prefixes.add(text.slice(0, cut + 1));
      this.suffixes.add(text.slice(cut));
    }
  }
}

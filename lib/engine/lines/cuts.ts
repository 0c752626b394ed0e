// Proves that rules cannot match across a line end, so that an input may be cut there.
import { LF } from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';
import type { MatchOptions } from '../../options/option-table.js';
import { isExact, usesRegex } from '../../options/options.js';

/** For options that allow a cut. A pattern then sees each line by itself. */
export function areWithinLines(rules: readonly Rule[], options: MatchOptions): boolean {
  if (usesRegex(options)) return true;
  let mayJoinLines = false;
  for (const { search, replacement } of rules) {
    const lineEnd = search.indexOf(LF);
    // A search may end with a line end, as long as nothing depends on what follows it.
    if (lineEnd >= 0 && (lineEnd < search.length - 1 || !isExact(options))) return false;
    if (mayJoinLines && search.length > 1) return false;
    mayJoinLines ||= lineEnd >= 0 && replacement.at(-1) !== LF && !options.simultaneous;
  }
  // The conversion of line ends follows the rules, and must see the LFs at which the input was cut.
  return !(options.eol && rules.some(({ search }) => search.includes(LF)));
}

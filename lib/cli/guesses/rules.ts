// Guesses about rules with delimiters that are valid, and probably not what was meant.
import { shellQuote } from '../../base/wording.js';
import { looksLikeAddress, readEscapes } from '../../rules/escapes.js';
import { flagToken } from '../command-line.js';
import type { Guess } from './guess.js';

/** A rule as it was typed. One from a control file has its place there, as `file:line`. */
export interface RuleText {
  readonly text: string;
  readonly place?: string;
}

// An escape letter and what follows it, where that could be the start of an English word or a package's name.
const RUNS_INTO_WORD =
  /^(?:l[aeiouy][a-z]|lts\b|t[aeiouyhrw][a-z]|ts[a-z-]|c[aeiouyhlrsdk][a-z]|e[a-z]{2}|z[aeiou][a-z]|h[aef][a-z]{2}|x[ae][g-z][a-z])[a-z]*/i;
const ESCAPE = /@(?:[xh][0-9a-f]{1,2}|d\d{1,3}|.)/gis;
const ESCAPE_NAMES: Readonly<Record<string, string>> = {
  c: 'a carriage return',
  l: 'a line end',
  t: 'a tab',
  e: 'ESC',
  z: 'Ctrl-Z',
};

function isCasedAsWord(word: string): boolean {
  return word === word.toUpperCase() || word.slice(1) === word.slice(1).toLowerCase();
}

/** In `/x/@latest/`, the `@l` is a line end. */
export const escapeRunsIntoWord: Guess<readonly RuleText[]> = (rules, call) => {
  for (const { text, place } of rules) {
    if (!text.includes('@')) continue;
    const delimiter = text.charAt(0);
    // What follows the third delimiter is a remark.
    const rule = delimiter === '@' ? '' : text.split(delimiter).slice(0, 3).join(delimiter);
    let escapeEnd = -1;
    for (const { 0: escape, index } of rule.matchAll(ESCAPE)) {
      // After another escape, as in `@c@lnext`, it is plain that the writer knows them.
      const word =
        index === escapeEnd
          ? undefined
          : RUNS_INTO_WORD.exec(rule.slice(index + 1).split(delimiter)[0] ?? '')?.[0];
      escapeEnd = index + escape.length;
      if (!word || !isCasedAsWord(word) || looksLikeAddress(rule, index)) continue;
      const hex = `@x${readEscapes(escape).bytes.toString('hex').toUpperCase()}`;
      const meant = `${text.slice(0, index)}@${text.slice(index)}`;
      const name = ESCAPE_NAMES[escape.slice(1).toLowerCase()] ?? `the byte ${hex.slice(2)}`;
      return {
        says: `${place ? `${place}: ` : ''}in @${word}, ${escape} is read as ${name}; for an @, write @@; if the byte is meant, write ${hex}`,
        suggests: place
          ? meant
          : call.changing((token) => ({ ...token, text: token.text?.replace(text, () => meant) })),
      };
    }
  }
  return undefined;
};

/** `-f pairs.csv` reads the row `cat,dog` as a rule whose delimiter is `c`. */
export const tableAsControlFile: Guess<readonly RuleText[]> = ([first], call) => {
  const file = first?.place?.replace(/:\d+$/, '');
  if (!first || !file) return undefined;
  const isQuotedPair = /^"[^"]*"[,;\t](?:"[^"]+"|[^"]+)$/.test(first.text);
  const isBarePair = /^[\p{L}\p{N}][^,;\t]*[,;\t][^,;\t]*$/u.test(first.text);
  // A letter may be a delimiter, so that alone shows no table where the line is a whole rule.
  const isWholeRule =
    !/\.[ct]sv$/i.test(file) &&
    first.text.split(first.text.charAt(0)).length === 4 &&
    first.text.endsWith(first.text.charAt(0));
  if (!isQuotedPair && !(isBarePair && !isWholeRule)) return undefined;
  return {
    says: `${first.place}: this looks like a row of a table, and is read as a rule whose delimiter is ${first.text.charAt(0)}; for a table, use --pairs; if the rule is meant, give it another delimiter`,
    suggests:
      call.command === 'mulch'
        ? call.changing((token) =>
            token.flag === 'control-file' && token.text === file
              ? flagToken('--pairs', file)
              : token,
          )
        : `mulch --pairs ${shellQuote(file)}`,
  };
};

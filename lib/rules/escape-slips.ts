// Finds the escapes in a rule that were probably meant as plain text, and rewrites them either way.
import type { Finding } from '../base/findings.js';
import { looksLikeAddress, readEscapes } from './escapes.js';

// An escape letter and what follows it, where that could be the start of an English word or a package's name.
const RUNS_INTO_WORD =
  /^(?:l[aeiouy][a-z]|lts\b|t[aeiouyhrw][a-z]|ts[a-z-]|c[aeiouyhlrsdk][a-z]|e[a-z]{2}|z[aeiou][a-z]|h[aef][a-z]{2}|x[ae][g-z][a-z])[a-z]*/i;
const ESCAPE_NAMES: Readonly<Record<string, string>> = {
  c: 'a carriage return',
  l: 'a line end',
  t: 'a tab',
  e: 'ESC',
  z: 'Ctrl-Z',
};
const LONGEST_WORD = 64;
const ESCAPE = /@(?:[xh][0-9a-f]{1,2}|d\d{1,3}|.)/gis;

function isCasedAsWord(word: string): boolean {
  return word === word.toUpperCase() || word.slice(1) === word.slice(1).toLowerCase();
}

/** An escape that was probably meant as plain text. */
export interface Slip {
  readonly escape: string;
  readonly index: number;
  /** The word that it starts. Missing for an escape in the middle of a value, such as a password. */
  readonly word?: string;
}

export function slipsIn(text: string): Slip[] {
  const delimiter = text.charAt(0);
  if (delimiter === '@' || !text.includes('@')) return [];
  // What follows the third delimiter is a remark.
  const rule = text.split(delimiter).slice(0, 3).join(delimiter);
  const isAlphanumeric = (at: number): boolean =>
    rule[at] !== delimiter && /[\p{L}\p{N}]/u.test(rule.charAt(at));
  const slips: Slip[] = [];
  let escapeEnd = -1;
  for (const { 0: escape, index } of rule.matchAll(ESCAPE)) {
    // After another escape, as in `@c@lnext`, it is clear that the writer knows them.
    const followsEscape = index === escapeEnd;
    escapeEnd = index + escape.length;
    if (followsEscape || looksLikeAddress(rule, index)) continue;
    const word = RUNS_INTO_WORD.exec(
      rule.slice(index + 1, index + LONGEST_WORD).split(delimiter, 1)[0] ?? '',
    )?.[0];
    if (/@[cez]/i.test(escape) && isAlphanumeric(index - 1) && isAlphanumeric(escapeEnd))
      slips.push({ escape, index });
    else if (word && isCasedAsWord(word)) slips.push({ escape, index, word });
  }
  return slips;
}

/** The same byte as `@xNN`, which is never taken for a slip. */
function inHex(escape: string): string {
  return `@x${readEscapes(escape).bytes.toString('hex').toUpperCase()}`;
}

/** What the first slip of a rule would be read as. */
export function firstSlipIn(rule: string): Finding | undefined {
  const slips = slipsIn(rule);
  const { escape, word } = slips.find(({ word }) => !word) ?? slips[0] ?? {};
  if (escape === undefined) return undefined;
  const hex = inHex(escape);
  const meaning = ESCAPE_NAMES[escape.slice(1).toLowerCase()] ?? `the byte ${hex.slice(2)}`;
  return { kind: 'escape-in-text', escape, word, meaning, inHex: hex };
}

function rewritten(rule: string, spell: (escape: string) => string): string {
  let [result, done] = ['', 0];
  for (const { escape, index } of slipsIn(rule)) {
    result += rule.slice(done, index) + spell(escape);
    done = index + escape.length;
  }
  return result + rule.slice(done);
}

/** The rule with the `@` of each slip doubled. */
export function withAtSignsMeant(rule: string): string {
  return rewritten(rule, (escape) => `@${escape}`);
}

/** The rule with the same bytes, written so that nothing looks like a slip. */
export function withBytesMeant(rule: string): string {
  return rewritten(rule, inHex);
}

// The sentences about rules that cannot be read, or can be read in several ways.
import { inWords, type Rewrite, type RuleFacts } from '../base/findings.js';
import { clauses, type Sentences, type Terms } from './terms.js';

function described({ meaning, text, option }: Rewrite, terms: Terms): string {
  const ways = [
    text !== undefined && `write ${terms.quote(text)}`,
    option && `add ${terms.option(option)}`,
  ];
  return `for ${meaning}, ${ways.filter(Boolean).join(' and ')}`;
}

export const ABOUT_RULES: Sentences<RuleFacts> = {
  'unclear-rule': ({ cause, rewrites }, terms) =>
    clauses(inWords(cause), ...rewrites.map((rewrite) => described(rewrite, terms))),
  'pattern-across-lines': ({ typed, choosesLines }, { option }) =>
    `${typed.replaceAll('\n', '\\n')} can never match, because ${choosesLines ? 'a pattern that chooses lines' : option('regex')} sees each line without its line end`,
  'escape-across-lines': ({ letter }, { option }) =>
    `\\${letter} works across lines, so it needs ${option('multiline')}`,
  'escape-in-text': ({ escape, word, meaning, inHex }, { advice }) =>
    clauses(
      word
        ? `in @${word}, ${escape} stands for ${meaning}; for an @, write @@`
        : `${escape} between letters or digits stands for ${meaning}; for an @, write @@, or give plain strings with ${advice.givePair}`,
      `if the byte is meant, write ${inHex}`,
    ),
  'word-as-delimiter': ({ rule, other, isCounting }, { advice }) =>
    clauses(
      'the first character of a rule is its delimiter, and cannot be a letter or digit',
      /^[A-Z]:\//.test(rule) && advice.keepLeadingSlash,
      isCounting
        ? advice.countPlainString(rule)
        : `write ${other}OLD${other}NEW${other}, or ${advice.givePlainStrings}`,
    ),
  'reversed-twice': (_, { option }) =>
    `the header already puts NEW before OLD, so ${option('reverse')} may mean either direction; leave it out to change old into new, or leave ${option('header')} out to change new into old`,
  'too-many-passes': (_, { option }) => `with ${option('simultaneous')} all rules share one pass`,
  'styles-of-bytes': (_, { option }) =>
    `${option('caseStyles')} needs rules that are text, in UTF-8`,
  'case-of-bytes': (_, { option }) =>
    `one pass cannot ignore the case of letters outside ASCII and also search for bytes that are not UTF-8; leave out ${option('simultaneous')}`,
  'append-with-group': (_, { option }) =>
    `${option('orAppend')} writes NEW where there is no match, so NEW cannot refer to the match or to a group; for a plain $, add ${option('verbatim')}`,
  'reserved-characters': ({ ranges }, { option }) =>
    `a rule with a character ${ranges} works only on UTF-8; give its bytes, with ${option('encoding', 'bytes')}`,
  'partial-characters': ({ encoding }, { option }) =>
    `the raw bytes of a rule are not whole characters of ${encoding}; use ${option('encoding', 'bytes')}`,
  'neither-switch-nor-file': ({ given }, { advice }) =>
    `${given} is neither a switch nor a control file; ${advice.knownSwitches}`,
};

// The sentences about options that cannot be used, or not together.
import { defined } from '../base/assert.js';
import type { OptionFacts } from '../base/findings.js';
import { clauses, type Sentences, type Terms } from './terms.js';

/** Why an option excludes another. */
const CONFLICTS: Readonly<Record<string, (other: string, option: Terms['option']) => string>> = {
  caseStyles: (other, option) =>
    other === 'regex' || other === 'multiline'
      ? 'splits a plain OLD into words, so it cannot take a regular expression'
      : `follows the letter case of each match, so it cannot be combined with ${option('ignoreCase')} or ${option('preserveCase')}`,
  multiline: (other, option) =>
    other === 'nullData'
      ? `matches in the whole input, so it has no records for ${option(other)}; give one of them`
      : `matches across lines, so ${option('onlyLines')} and ${option('skipLines')} cannot choose lines for it`,
  finalNewline: () => 'acts on the end of the input, so no lines can be chosen',
  stripBom: () => 'acts on the start of the input, so no lines can be chosen',
  orAppend: () =>
    'adds NEW at the end of the input, which may lie outside the chosen lines, so it would be added again by each call; choose no lines',
};

export const ABOUT_OPTIONS: Sentences<OptionFacts> = {
  'conflicting-options': ({ option: name, other }, { option }) =>
    `${option(name)} ${defined(CONFLICTS[name])(other, option)}`,
  'not-a-range': ({ option: name, given }, { option }) =>
    `${option(name)} takes N, N.. or N..M with whole numbers, not '${given}'`,
  'empty-range': ({ option: name, given }, { option }) =>
    `${option(name)} ${given} is empty, because it ends before it starts`,
  'not-a-count': ({ option: name, least }, { option }) =>
    `${option(name)} takes a whole number, ${least} or more`,
  'unknown-style': ({ given, known }, { option }) =>
    `${option('styles')} knows no '${given}'; there are ${known.join(', ')}`,
  'unknown-line-end': ({ given }, { option }) =>
    `${option('eol')} takes lf, crlf or auto, not '${given}'`,
  'bad-placeholder-form': ({ given }, { option, quote }) =>
    `${option('env')} takes a form with one * for the name and some text before it, such as '\${*}' or '{{*}}', or a list of names such as '$HOST $PORT', and not ${quote(given)}`,
  'values-without-form': ({ option: name }, { option }) =>
    `${option(name)} only gives values to placeholders, so it needs ${option('env')}`,
  'no-own-rules': ({ option: name }, { option, advice }) =>
    `${option(name)} applies only to rules of your own, and there is none; leave it out, or ${advice.giveRule}`,
  'no-bom-in-encoding': ({ encoding }, { option }) =>
    `${option('stripBom')} removes the BOM of UTF-8, which an input in ${encoding} does not have`,
  'unreachable-expectation': ({ because }, { option }) =>
    because === 'maxCount'
      ? `${option(because)} stops before there are as many matches as ${option('expectEach')} asks for`
      : `${option('expectEach')} asks for more matches in one file than ${option(because)} allows in all`,
  'empty-not-in': (_, { option }) => `the text for ${option('notIn')} is empty`,
  'records-without-pattern': (_, { option, advice }) =>
    clauses(
      `${option('nullData')} only sets the records for ${option('regex')}`,
      advice.listWithNuls,
    ),
  'line-zero': (_, { option }) => `${option('lines')} counts from 1, so there is no line 0`,
  'auto-without-file': (_, { option }) =>
    `${option('eol', 'auto')} looks at what is declared for a file, so it needs files and cannot read a stream; give lf or crlf`,
  'no-rule-for-names': (_, { option }) =>
    `options such as ${option('eol')} change only contents, so there is no rule for ${option('rename')} or ${option('move')} to apply to names`,
  'about-contents-only': ({ what }, { option }) =>
    `${option('renameOnly')} leaves the contents alone, ${
      {
        lines: 'so there are no lines to choose',
        'added-rules': `and options such as ${option('eol')} change only contents`,
        expectations: `and only their matches count for ${option('expect')}`,
      }[what]
    }`,
};

// The flag of each option that says how rules match.
import type { OptionName } from '../../options/option-table.js';
import { STYLE_NAMES } from '../../options/styles.js';
import type { Option, Options } from './table.js';

interface MatchFlagEntry extends Option {
  readonly flag: string;
  /** The part of `--help` that shows it. The default is `matching`. */
  readonly group?: 'checking' | 'rules';
}

export const MATCH_FLAGS = {
  ignoreCase: { flag: 'ignore-case', short: 'I', help: 'match in any letter case' },
  word: { flag: 'word', short: 'w', help: 'match only whole words' },
  preserveCase: {
    flag: 'preserve-case',
    help: 'like -I; the replacement follows the case',
    isRare: true,
  },
  caseStyles: { flag: 'case-styles', help: 'OLD in each style: data_grid, DataGrid, ...' },
  styles: {
    flag: 'styles',
    value: 'LIST',
    offer: STYLE_NAMES,
    help: 'only these styles, or the set code or all',
    isRare: true,
  },
  maxCount: {
    flag: 'max-count',
    short: 'm',
    value: 'N',
    help: 'at most N matches per rule and input',
    isRare: true,
  },
  notIn: { flag: 'not-in', value: 'TEXT', help: 'leave the matches that lie within TEXT; repeats' },
  simultaneous: {
    flag: 'simultaneous',
    short: 's',
    help: 'all rules in one pass, longest match first',
    isRare: true,
  },
  regex: { flag: 'regex', short: 'E', help: 'search by regular expression, line by line' },
  multiline: { flag: 'multiline', short: 'U', help: 'like -E, across lines' },
  verbatim: { flag: 'verbatim', help: 'with -E or -U: NEW is plain text', isRare: true },
  nullData: { flag: 'null-data', short: 'z', help: 'with -E: records end in NUL', isRare: true },
  onlyLines: { flag: 'only-lines', value: 'RE', help: 'only in the lines that match the regex RE' },
  skipLines: {
    flag: 'skip-lines',
    value: 'RE',
    help: 'not in the lines that match the regex RE',
    isRare: true,
  },
  lines: { flag: 'lines', value: 'RANGE', help: 'only in the lines N, N.. or N..M', isRare: true },
  after: { flag: 'after', value: 'RE', help: 'only after a line that matches RE', isRare: true },
  before: { flag: 'before', value: 'RE', help: 'only up to a line that matches RE', isRare: true },
  anyEol: { flag: 'any-eol', help: 'even a CRLF or @l in a rule means any line end', isRare: true },
  encoding: {
    flag: 'encoding',
    value: 'NAME',
    offer: 'bytes utf-8 utf-16le utf-16be windows-1252 latin1 cp850 shift_jis'.split(' '),
    help: "the input's encoding; bytes ignores a BOM too",
    isRare: true,
  },
  env: {
    flag: 'env',
    value: 'FORM',
    offer: ['${*}', '{{*}}', '__*__', '@*@'],
    help: "fill placeholders from variables: '${*}'",
    group: 'rules',
  },
  eol: {
    flag: 'eol',
    value: 'KIND',
    offer: ['lf', 'crlf', 'auto'],
    help: 'convert line ends to lf, crlf or auto',
    group: 'rules',
  },
  finalNewline: {
    flag: 'final-newline',
    help: 'end a last line that has no line end',
    group: 'rules',
    isRare: true,
  },
  stripBom: {
    flag: 'strip-bom',
    help: 'remove a UTF-8 BOM at the start',
    group: 'rules',
    isRare: true,
  },
  orAppend: {
    flag: 'or-append',
    help: 'without a match, add NEW as the last line',
    group: 'rules',
    isRare: true,
  },
  expect: {
    flag: 'expect',
    value: 'RANGE',
    help: 'fail unless each rule matches that often',
    group: 'checking',
  },
  expectEach: {
    flag: 'expect-each',
    value: 'RANGE',
    help: 'fail unless each file has that many matches',
    group: 'checking',
    isRare: true,
  },
} as const satisfies Record<OptionName, MatchFlagEntry>;

export type MatchFlag = (typeof MATCH_FLAGS)[OptionName]['flag'];

export function matchFlagsIn(group: MatchFlagEntry['group']): Options<MatchFlag> {
  const entries = Object.values<MatchFlagEntry>(MATCH_FLAGS).filter(
    (entry) => entry.group === group,
  );
  return Object.fromEntries(entries.map((entry) => [entry.flag, entry])) as Options;
}

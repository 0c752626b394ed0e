// The options that say how rules match. Each has one entry here, from which come its flag, its help, the
// check of its value in the commands and in the library, and the shortcuts that a run may take with it.
import { usageError } from '../base/errors.js';
import { parseRange, type RangeInput } from './range.js';
import { byCaller, worded } from '../base/vocabulary.js';
import { parseForm } from './placeholder-form.js';
import { STYLE_NAMES, stylesNamed } from './styles.js';

/** How rules match. Each option is the `mulch` flag of the same name. */
export interface MatchOptions {
  /** All rules in one pass: leftmost match, then longest (not for a regex), then first given. */
  readonly simultaneous?: boolean;
  readonly ignoreCase?: boolean;
  /** Only matches that are not next to a letter, mark, digit or `_`. */
  readonly word?: boolean;
  /** Ignore case, and give the replacement the case of the match. */
  readonly preserveCase?: boolean;
  /** At most this many matches for each rule in each input. */
  readonly maxCount?: number;
  /** Searches are JavaScript regular expressions, applied to each line. */
  readonly regex?: boolean;
  /** Searches are regular expressions, applied to the whole input. It implies `regex`. */
  readonly multiline?: boolean;
  /** With `regex`: records end in NUL instead of a line end. */
  readonly nullData?: boolean;
  /** A search matches in each style of identifier, such as `data_grid` and `DataGrid`, and the replacement follows. */
  readonly caseStyles?: boolean;
  /** The styles for `caseStyles`, which this implies: names such as `snake`, or the sets `code`, `default` and `all`. */
  readonly styles?: string | readonly string[];
  /** Each line end in a rule stands for one of any kind, also a CRLF and one that is given as bytes. */
  readonly anyEol?: boolean;
  /** A regular expression. Only the lines in which it matches are searched. */
  readonly onlyLines?: string;
  /** A regular expression. The lines in which it matches are not searched. */
  readonly skipLines?: string;
  /** Only the lines with these numbers are searched: `N`, `N..` or `N..M`. The first is 1. */
  readonly lines?: RangeInput;
  /** A regular expression. Only the lines after one in which it matches are searched, up to one for `before`. */
  readonly after?: string;
  /** A regular expression. A line in which it matches ends the stretch that is searched. */
  readonly before?: string;
  /** A match that lies within an occurrence of one of these texts is left. They follow `ignoreCase` and `caseStyles`. */
  readonly notIn?: string | readonly string[];
  /** Nothing in a replacement is special, even for a regular expression. */
  readonly verbatim?: boolean;
  /** Where a rule has no match in an input, its replacement is added as the last line. */
  readonly orAppend?: boolean;
  /** Fills placeholders of these forms from the environment. `*` stands for the name, as in `${*}`. */
  readonly env?: string | readonly string[];
  /** Removes a UTF-8 BOM at the start. */
  readonly stripBom?: boolean;
  /** Ends a last line that has no line end. */
  readonly finalNewline?: boolean;
  /** Converts line ends. `auto` takes the kind that is declared for a file, or else its most common one. */
  readonly eol?: 'lf' | 'crlf' | 'auto';
  /** Each rule must have this many matches in all: `N`, `N..` or `N..M`. If not, the call fails, and no file is written. */
  readonly expect?: RangeInput;
  /** Like `expect`, for each file. */
  readonly expectEach?: RangeInput;
  /** The input's encoding; `bytes` also turns off the reading of a UTF-16 or UTF-32 BOM. */
  readonly encoding?: string;
}

export type OptionName = keyof MatchOptions;

/** The form of a value. The commands and the library each know how to read every type. */
export type ValueType = 'switch' | 'number' | 'range' | 'text' | 'pattern' | 'list';

type TypeFor<Value> = [Value] extends [boolean]
  ? 'switch'
  : [Value] extends [number]
    ? 'number'
    : [Value] extends [string]
      ? 'text' | 'pattern'
      : [Value] extends [RangeInput]
        ? 'range'
        : 'list';

/** The shortcuts that give the same result as the plain way while an option is set. */
export interface Shortcuts {
  /** Inputs may be searched as one, with a line end after each: if that has no match, none of them has. */
  readonly mayJoin: boolean;
  /** An input may be cut at its line ends, and each part be changed by itself. */
  readonly mayCut: boolean;
}

/** What the option does to a line depends on that line alone. */
const LINE_BY_LINE: Shortcuts = { mayJoin: true, mayCut: true };
/** It depends on earlier lines, but it never makes a match that the line alone would not have. */
const LOOKS_BACK: Shortcuts = { mayJoin: true, mayCut: false };
const WHOLE_INPUT: Shortcuts = { mayJoin: false, mayCut: false };

export interface OptionEntry<Value = never> {
  readonly flag: string;
  readonly short?: string;
  readonly type: ValueType;
  /** What `--help` calls the value, and what a shell offers for it. */
  readonly value?: string;
  readonly offer?: readonly string[];
  readonly help: string;
  /** The part of `--help` that shows it. The default is `matching`. Those of `rules` add to the rules, and apply only to contents. */
  readonly group?: 'checking' | 'rules';
  /** Where `--help` would grow too long, it gives only the name of such a flag. */
  readonly isRare?: boolean;
  readonly shortcuts: Shortcuts | ((value: Value) => Shortcuts);
  readonly implies?: OptionName;
  /** It says how the caller's own rules match, and has no effect on those that options add. */
  readonly needsOwnRules?: true | ((options: MatchOptions) => boolean);
  /** The options that cannot be set along with it, and the message that says why. */
  readonly conflicts?: readonly (readonly [readonly OptionName[], () => string])[];
  /** Throws if the value, which has the right type, cannot be used. */
  readonly check?: (value: Value, options: MatchOptions) => void;
}

function refuseIf(isWrong: boolean, reason: string): void {
  if (isWrong) throw usageError(reason);
}

/** The options that choose the lines in which to search. */
export const LINE_CHOOSERS = ['onlyLines', 'skipLines', 'lines', 'after', 'before'] as const;

const LINE_PATTERN = {
  type: 'pattern',
  value: 'RE',
  check: (pattern: string): void =>
    refuseIf(pattern === '', 'the pattern that chooses lines is empty'),
} as const;

export const OPTION_TABLE = {
  ignoreCase: {
    flag: 'ignore-case',
    short: 'I',
    type: 'switch',
    help: 'match in any letter case',
    needsOwnRules: true,
    shortcuts: LINE_BY_LINE,
  },
  word: {
    flag: 'word',
    short: 'w',
    type: 'switch',
    help: 'match only whole words',
    needsOwnRules: true,
    shortcuts: LINE_BY_LINE,
  },
  preserveCase: {
    flag: 'preserve-case',
    type: 'switch',
    help: 'like -I; the replacement follows the case',
    needsOwnRules: true,
    isRare: true,
    shortcuts: LINE_BY_LINE,
  },
  caseStyles: {
    flag: 'case-styles',
    type: 'switch',
    help: 'OLD in each style: data_grid, DataGrid, ...',
    needsOwnRules: true,
    shortcuts: LINE_BY_LINE,
    conflicts: [
      [
        ['regex', 'multiline'],
        (): string =>
          worded`--case-styles splits a plain OLD into words, so it cannot take a regular expression`,
      ],
      [
        ['ignoreCase', 'preserveCase'],
        (): string =>
          worded`--case-styles follows the letter case of each match, so it cannot be combined with -I or --preserve-case`,
      ],
    ],
  },
  styles: {
    flag: 'styles',
    type: 'list',
    value: 'LIST',
    offer: STYLE_NAMES,
    help: 'only these styles, or the set code or all',
    needsOwnRules: true,
    isRare: true,
    shortcuts: LINE_BY_LINE,
    implies: 'caseStyles',
    check: (names): void => void stylesNamed(names),
  },
  maxCount: {
    flag: 'max-count',
    short: 'm',
    type: 'number',
    value: 'N',
    help: 'at most N matches per rule and input',
    needsOwnRules: true,
    isRare: true,
    shortcuts: LOOKS_BACK,
    check: (count): void =>
      refuseIf(
        !(count >= 0 && Math.floor(count) === count),
        `${byCaller('the maximum count', 'maxCount')} must be a whole number, 0 or more`,
      ),
  },
  notIn: {
    flag: 'not-in',
    type: 'list',
    value: 'TEXT',
    help: 'leave the matches that lie within TEXT; repeats',
    needsOwnRules: ({ env }): boolean => env === undefined,
    shortcuts: (texts): Shortcuts =>
      /[\r\n]/.test([texts].flat().join()) ? WHOLE_INPUT : LINE_BY_LINE,
    check: (texts): void =>
      refuseIf([texts].flat().includes(''), worded`the text for --not-in is empty`),
  },
  simultaneous: {
    flag: 'simultaneous',
    short: 's',
    type: 'switch',
    help: 'all rules in one pass, longest match first',
    needsOwnRules: true,
    isRare: true,
    shortcuts: LINE_BY_LINE,
  },
  regex: {
    flag: 'regex',
    short: 'E',
    type: 'switch',
    help: 'search by regular expression, line by line',
    // A pattern that chooses lines is what it asks for already.
    needsOwnRules: ({ onlyLines, skipLines, after, before }): boolean =>
      (onlyLines ?? skipLines ?? after ?? before) === undefined,
    shortcuts: LINE_BY_LINE,
  },
  multiline: {
    flag: 'multiline',
    short: 'U',
    type: 'switch',
    help: 'like -E, across lines',
    needsOwnRules: true,
    shortcuts: WHOLE_INPUT,
    conflicts: [
      [
        ['nullData'],
        (): string =>
          worded`-U matches in the whole input, so it has no records for -z; give one of them`,
      ],
      [
        ['onlyLines', 'skipLines'],
        (): string =>
          worded`-U matches across lines, so --only-lines and --skip-lines cannot choose lines for it`,
      ],
    ],
  },
  verbatim: {
    flag: 'verbatim',
    type: 'switch',
    help: 'with -E or -U: NEW is plain text',
    needsOwnRules: true,
    isRare: true,
    shortcuts: LINE_BY_LINE,
  },
  nullData: {
    flag: 'null-data',
    short: 'z',
    type: 'switch',
    help: 'with -E: records end in NUL',
    isRare: true,
    shortcuts: WHOLE_INPUT,
    check: (_, options): void =>
      refuseIf(
        !options.regex && LINE_CHOOSERS.every((name) => options[name] === undefined),
        worded`-z only sets the records for --regex` +
          byCaller('; for a NUL-delimited file list, use -0', ''),
      ),
  },
  onlyLines: {
    ...LINE_PATTERN,
    flag: 'only-lines',
    help: 'only in the lines that match the regex RE',
    shortcuts: LINE_BY_LINE,
  },
  skipLines: {
    ...LINE_PATTERN,
    flag: 'skip-lines',
    help: 'not in the lines that match the regex RE',
    isRare: true,
    shortcuts: LINE_BY_LINE,
  },
  lines: {
    flag: 'lines',
    type: 'range',
    value: 'RANGE',
    help: 'only in the lines N, N.. or N..M',
    isRare: true,
    shortcuts: WHOLE_INPUT,
    check: (range): void =>
      refuseIf(
        parseRange(range, worded`--lines`).min === 0,
        worded`--lines counts from 1, so there is no line 0`,
      ),
  },
  after: {
    ...LINE_PATTERN,
    flag: 'after',
    help: 'only after a line that matches RE',
    isRare: true,
    shortcuts: WHOLE_INPUT,
  },
  before: {
    ...LINE_PATTERN,
    flag: 'before',
    help: 'only up to a line that matches RE',
    isRare: true,
    shortcuts: WHOLE_INPUT,
  },
  anyEol: {
    flag: 'any-eol',
    type: 'switch',
    help: 'even a CRLF or @l in a rule means any line end',
    needsOwnRules: true,
    isRare: true,
    shortcuts: LOOKS_BACK,
  },
  encoding: {
    flag: 'encoding',
    type: 'text',
    value: 'NAME',
    offer: 'bytes utf-8 utf-16le utf-16be windows-1252 latin1 cp850 shift_jis'.split(' '),
    help: "the input's encoding; bytes ignores a BOM too",
    isRare: true,
    shortcuts: WHOLE_INPUT,
  },
  env: {
    flag: 'env',
    type: 'list',
    value: 'FORM',
    offer: ['${*}', '{{*}}', '__*__', '@*@'],
    help: "fill placeholders from variables: '${*}'",
    group: 'rules',
    // It notes the line of each name that has no value.
    shortcuts: WHOLE_INPUT,
    check: (forms): void => [forms].flat().forEach(parseForm),
  },
  eol: {
    flag: 'eol',
    type: 'text',
    value: 'KIND',
    offer: ['lf', 'crlf', 'auto'],
    help: 'convert line ends to lf, crlf or auto',
    group: 'rules',
    // Whether a lone CR is a line end depends on the input having no LF, which one that was cut at an LF has.
    // The engine joins only inputs that have no CR, and are to have none.
    shortcuts: (kind): Shortcuts => ({ mayJoin: kind !== 'crlf', mayCut: kind !== 'auto' }),
    check: (kind): void =>
      refuseIf(
        !['lf', 'crlf', 'auto'].includes(kind),
        worded`--eol takes lf, crlf or auto, not '${kind}'`,
      ),
  },
  finalNewline: {
    flag: 'final-newline',
    type: 'switch',
    help: 'end a last line that has no line end',
    group: 'rules',
    isRare: true,
    shortcuts: WHOLE_INPUT,
    conflicts: [
      [
        LINE_CHOOSERS,
        (): string =>
          worded`--final-newline acts on the end of the input, so no lines can be chosen`,
      ],
    ],
  },
  stripBom: {
    flag: 'strip-bom',
    type: 'switch',
    help: 'remove a UTF-8 BOM at the start',
    group: 'rules',
    isRare: true,
    // An input with a BOM is never joined.
    shortcuts: LINE_BY_LINE,
    conflicts: [
      [
        LINE_CHOOSERS,
        (): string => worded`--strip-bom acts on the start of the input, so no lines can be chosen`,
      ],
    ],
    check: (_, { encoding = 'bytes' }): void =>
      refuseIf(
        !/^(bytes|utf[-_]?8)$/i.test(encoding),
        worded`--strip-bom removes the BOM of UTF-8, which an input in ${encoding} does not have`,
      ),
  },
  orAppend: {
    flag: 'or-append',
    type: 'switch',
    help: 'without a match, add NEW as the last line',
    needsOwnRules: true,
    group: 'rules',
    isRare: true,
    shortcuts: WHOLE_INPUT,
    conflicts: [
      [
        LINE_CHOOSERS,
        (): string =>
          worded`--or-append adds NEW at the end of the input, which may lie outside the chosen lines, so it would be added again by each call; choose no lines`,
      ],
    ],
  },
  expect: {
    flag: 'expect',
    type: 'range',
    value: 'RANGE',
    help: 'fail unless each rule matches that often',
    group: 'checking',
    shortcuts: LINE_BY_LINE,
    check: (range): void => void parseRange(range, worded`--expect`),
  },
  expectEach: {
    flag: 'expect-each',
    type: 'range',
    value: 'RANGE',
    help: 'fail unless each file has that many matches',
    group: 'checking',
    isRare: true,
    shortcuts: LINE_BY_LINE,
    check(range, { maxCount = Infinity, expect = '0..' }): void {
      const { min } = parseRange(range, worded`--expect-each`);
      refuseIf(
        min > maxCount,
        worded`--max-count stops before there are as many matches as --expect-each asks for`,
      );
      refuseIf(
        min > parseRange(expect, worded`--expect`).max,
        worded`--expect-each asks for more matches in one file than --expect allows in all`,
      );
    },
  },
} as const satisfies {
  readonly [Name in OptionName]: OptionEntry<Required<MatchOptions>[Name]> & {
    readonly type: TypeFor<Required<MatchOptions>[Name]>;
  };
};

export const OPTION_ENTRIES = Object.entries(OPTION_TABLE) as [OptionName, OptionEntry][];

// The options that say how rules match. Each has one entry here, from which come the check of its value
// in the commands and in the library, and the shortcuts that a run may take with it.
import { usageError } from '../base/errors.js';
import type { Message } from '../base/findings.js';
import { parseRange, type RangeInput } from './range.js';
import { parseForms } from './placeholder-form.js';
import { stylesNamed } from './styles.js';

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
  /** Fills placeholders of these forms from the environment. `*` stands for the name, as in `${*}`. A list such as `$HOST $PORT` fills only those. */
  readonly env?: string | readonly string[];
  /** The variables for `env`, in place of the environment. */
  readonly values?: Readonly<Record<string, string | number | Uint8Array | undefined>>;
  /** With `env`: where `NAME` is not set, its value is the content of the file that `NAME_FILE` names. */
  readonly secretFiles?: boolean;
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

/** Those two only say where values come from, so no engine sees them. */
export type OptionName = Exclude<keyof MatchOptions, 'values' | 'secretFiles'>;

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
  readonly type: ValueType;
  /** It adds to the rules, and applies only to contents. */
  readonly addsRule?: true;
  readonly shortcuts: Shortcuts | ((value: Value) => Shortcuts);
  readonly implies?: OptionName;
  /** It says how the caller's own rules match, and has no effect on those that options add. */
  readonly needsOwnRules?: true | ((options: MatchOptions) => boolean);
  /** The options that cannot be set along with it. */
  readonly conflicts?: readonly OptionName[];
  /** Throws if the value, which has the right type, cannot be used. */
  readonly check?: (value: Value, options: MatchOptions) => void;
}

function refuseIf(isWrong: boolean, reason: Message): void {
  if (isWrong) throw usageError(reason);
}

/** The options that choose the lines in which to search. */
export const LINE_CHOOSERS = ['onlyLines', 'skipLines', 'lines', 'after', 'before'] as const;

const LINE_PATTERN = {
  type: 'pattern',
  check: (pattern: string): void =>
    refuseIf(pattern === '', 'the pattern that chooses lines is empty'),
} as const;

export const OPTION_TABLE = {
  ignoreCase: {
    type: 'switch',
    needsOwnRules: true,
    shortcuts: LINE_BY_LINE,
  },
  word: {
    type: 'switch',
    needsOwnRules: true,
    shortcuts: LINE_BY_LINE,
  },
  preserveCase: {
    type: 'switch',
    needsOwnRules: true,
    shortcuts: LINE_BY_LINE,
  },
  caseStyles: {
    type: 'switch',
    needsOwnRules: true,
    shortcuts: LINE_BY_LINE,
    conflicts: ['regex', 'multiline', 'ignoreCase', 'preserveCase'],
  },
  styles: {
    type: 'list',
    needsOwnRules: true,
    shortcuts: LINE_BY_LINE,
    implies: 'caseStyles',
    check: (names): void => void stylesNamed(names),
  },
  maxCount: {
    type: 'number',
    needsOwnRules: true,
    shortcuts: LOOKS_BACK,
    check: (count): void =>
      refuseIf(!(count >= 0 && Math.floor(count) === count), {
        kind: 'not-a-count',
        option: 'maxCount',
        least: 0,
      }),
  },
  notIn: {
    type: 'list',
    needsOwnRules: ({ env }): boolean => env === undefined,
    shortcuts: (texts): Shortcuts =>
      /[\r\n]/.test([texts].flat().join()) ? WHOLE_INPUT : LINE_BY_LINE,
    check: (texts): void => refuseIf([texts].flat().includes(''), { kind: 'empty-not-in' }),
  },
  simultaneous: {
    type: 'switch',
    needsOwnRules: true,
    shortcuts: LINE_BY_LINE,
  },
  regex: {
    type: 'switch',
    // A pattern that chooses lines is what it asks for already.
    needsOwnRules: ({ onlyLines, skipLines, after, before }): boolean =>
      (onlyLines ?? skipLines ?? after ?? before) === undefined,
    shortcuts: LINE_BY_LINE,
  },
  multiline: {
    type: 'switch',
    needsOwnRules: true,
    shortcuts: WHOLE_INPUT,
    conflicts: ['nullData', 'onlyLines', 'skipLines'],
  },
  verbatim: {
    type: 'switch',
    needsOwnRules: true,
    shortcuts: LINE_BY_LINE,
  },
  nullData: {
    type: 'switch',
    shortcuts: WHOLE_INPUT,
    check: (_, options): void =>
      refuseIf(!options.regex && LINE_CHOOSERS.every((name) => options[name] === undefined), {
        kind: 'records-without-pattern',
      }),
  },
  onlyLines: {
    ...LINE_PATTERN,
    shortcuts: LINE_BY_LINE,
  },
  skipLines: {
    ...LINE_PATTERN,
    shortcuts: LINE_BY_LINE,
  },
  lines: {
    type: 'range',
    shortcuts: WHOLE_INPUT,
    check: (range): void => refuseIf(parseRange(range, 'lines').min === 0, { kind: 'line-zero' }),
  },
  after: {
    ...LINE_PATTERN,
    shortcuts: WHOLE_INPUT,
  },
  before: {
    ...LINE_PATTERN,
    shortcuts: WHOLE_INPUT,
  },
  anyEol: {
    type: 'switch',
    needsOwnRules: true,
    shortcuts: LOOKS_BACK,
  },
  encoding: {
    type: 'text',
    shortcuts: WHOLE_INPUT,
  },
  env: {
    type: 'list',
    addsRule: true,
    // It notes the line of each name that has no value.
    shortcuts: WHOLE_INPUT,
    check(forms): void {
      for (const form of [forms].flat()) parseForms(form);
    },
  },
  eol: {
    type: 'text',
    addsRule: true,
    // Whether a lone CR is a line end depends on the input having no LF, which one that was cut at an LF has.
    // The engine joins only inputs that have no CR, and are to have none.
    shortcuts: (kind): Shortcuts => ({ mayJoin: kind !== 'crlf', mayCut: kind !== 'auto' }),
    check: (kind): void =>
      refuseIf(!['lf', 'crlf', 'auto'].includes(kind), { kind: 'unknown-line-end', given: kind }),
  },
  finalNewline: {
    type: 'switch',
    addsRule: true,
    shortcuts: WHOLE_INPUT,
    conflicts: LINE_CHOOSERS,
  },
  stripBom: {
    type: 'switch',
    addsRule: true,
    // An input with a BOM is never joined.
    shortcuts: LINE_BY_LINE,
    conflicts: LINE_CHOOSERS,
    check: (_, { encoding = 'bytes' }): void =>
      refuseIf(!/^(bytes|utf[-_]?8)$/i.test(encoding), { kind: 'no-bom-in-encoding', encoding }),
  },
  orAppend: {
    type: 'switch',
    needsOwnRules: true,
    addsRule: true,
    shortcuts: WHOLE_INPUT,
    conflicts: LINE_CHOOSERS,
  },
  expect: {
    type: 'range',
    shortcuts: LINE_BY_LINE,
    check: (range): void => void parseRange(range, 'expect'),
  },
  expectEach: {
    type: 'range',
    shortcuts: LINE_BY_LINE,
    check(range, { maxCount = Infinity, expect = '0..' }): void {
      const { min } = parseRange(range, 'expectEach');
      refuseIf(min > maxCount, { kind: 'unreachable-expectation', because: 'maxCount' });
      refuseIf(min > parseRange(expect, 'expect').max, {
        kind: 'unreachable-expectation',
        because: 'expect',
      });
    },
  },
} as const satisfies {
  readonly [Name in OptionName]: OptionEntry<Required<MatchOptions>[Name]> & {
    readonly type: TypeFor<Required<MatchOptions>[Name]>;
  };
};

export const OPTION_ENTRIES = Object.entries(OPTION_TABLE) as [OptionName, OptionEntry][];

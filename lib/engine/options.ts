// The options that say how rules match, and which of them cannot go together.
import { usageError } from '../base/errors.js';
import { parseRange, type RangeInput } from '../base/range.js';
import { byCaller, worded } from '../base/vocabulary.js';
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
  /** A line end in a search matches LF or CRLF. One in a replacement is written as the input's first. */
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
  /** Each rule must have this many matches in all: `N`, `N..` or `N..M`. If not, the call fails, and no file is written. */
  readonly expect?: RangeInput;
  /** Like `expect`, for each file. */
  readonly expectEach?: RangeInput;
  /** The input's encoding; `bytes` also turns off the reading of a UTF-16 or UTF-32 BOM. */
  readonly encoding?: string;
}

export function usesRegex({ regex, multiline }: MatchOptions): boolean {
  return Boolean(regex || multiline);
}

export function hasExpectations({ expect, expectEach }: MatchOptions): boolean {
  return (expect ?? expectEach) !== undefined;
}

const ALL_LINES = {
  onlyLines: undefined,
  skipLines: undefined,
  lines: undefined,
  after: undefined,
  before: undefined,
} as const;

/** The same options without their choice of lines. */
export function onAllLines<Options extends MatchOptions>(options: Options): Options {
  return { ...options, ...ALL_LINES, nullData: options.nullData && options.regex };
}

export function selectsLines(options: MatchOptions): boolean {
  return (Object.keys(ALL_LINES) as (keyof typeof ALL_LINES)[]).some(
    (name) => options[name] !== undefined,
  );
}

/** Whether a match is nothing but the search's own bytes, wherever they stand. */
export function isExact(options: MatchOptions): boolean {
  const { ignoreCase, preserveCase, word, caseStyles, anyEol } = options;
  return !(usesRegex(options) || ignoreCase || preserveCase || word || caseStyles || anyEol);
}

function refuse(reason: string): never {
  throw usageError(reason);
}

export function checkOptions(options: MatchOptions): void {
  const { maxCount = Infinity } = options;
  if (!(maxCount >= 0 && Math.floor(maxCount) === maxCount)) {
    refuse(`${byCaller('the maximum count', 'maxCount')} must be a whole number, 0 or more`);
  }
  if (options.expect !== undefined) parseRange(options.expect, worded`--expect`);
  const each = parseRange(options.expectEach ?? '0..', worded`--expect-each`);
  if (each.min > maxCount)
    refuse(worded`--max-count stops before there are as many matches as --expect-each asks for`);
  if (each.min > parseRange(options.expect ?? '0..', worded`--expect`).max)
    refuse(worded`--expect-each asks for more matches in one file than --expect allows in all`);
  if (options.nullData && options.multiline)
    refuse(worded`-U matches in the whole input, so it has no records for -z; give one of them`);
  if (options.styles !== undefined) stylesNamed(options.styles);
  if (options.caseStyles && usesRegex(options))
    refuse(
      worded`--case-styles splits a plain OLD into words, so it cannot take a regular expression`,
    );
  if (options.caseStyles && (options.ignoreCase || options.preserveCase))
    refuse(
      worded`--case-styles goes by the letter case of each match, so -I and --preserve-case cannot go with it`,
    );
  if (options.multiline && (options.onlyLines ?? options.skipLines) !== undefined)
    refuse(
      worded`-U matches across lines, so --only-lines and --skip-lines cannot choose lines for it`,
    );
  if (options.lines !== undefined && parseRange(options.lines, worded`--lines`).min === 0)
    refuse(worded`--lines counts from 1, so there is no line 0`);
  if ([options.onlyLines, options.skipLines, options.after, options.before].includes(''))
    refuse('the pattern that chooses lines is empty');
  if (options.nullData && !options.regex && !selectsLines(options)) {
    refuse(
      worded`-z only sets the records for --regex` +
        byCaller('; for a NUL-delimited file list, use -0', ''),
    );
  }
}

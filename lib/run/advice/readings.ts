// The one table of reasons why a search has missed. Each row is another reading of the call.
// The narrowest comes first, because it says the most.
import type { ReadingName } from '../../base/findings.js';
import type { MatchOptions } from '../../options/option-table.js';
import { onAllLines, selectsLines, usesRegex } from '../../options/options.js';
import { fromBasic } from '../../rules/sed.js';

/** The call that has missed. */
export interface MissedSearch {
  readonly options: MatchOptions;
  /** Its searches, with a NUL between them. */
  readonly searches: string;
  readonly hasOtherRules: boolean;
  /** It had some matches, but too few. */
  readonly hasMatches: boolean;
  /** The searches were given as `RegExp` objects, whose syntax is not in doubt. */
  readonly areRegExps: boolean;
}

export interface OtherReading {
  readonly applies: boolean | undefined;
  /** What differs from the call. */
  readonly options?: MatchOptions;
  readonly search?: (typed: string) => string;
  readonly name: ReadingName;
  /** One more option would make it the call's own reading. */
  readonly canIgnoreCase?: boolean;
}

const OPERATOR = /[\\^$[(|*+?{]/;
const CONTROLS: Readonly<Record<string, string>> = { r: '\r', n: '\n', t: '\t' };

export function unescaped(text: string): string {
  return text.replace(/\\([rnt])/g, (_, letter: string) => CONTROLS[letter] ?? '');
}

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

/** The search as a pattern that takes any white space between its words, and at an anchor. */
function withAnySpace(text: string, isPattern: boolean): string {
  if (!isPattern) return (text.match(/[\p{L}\p{M}\p{N}_]+|\S/gu) ?? []).map(escaped).join('\\s*');
  return text
    .replace(/(?<!\\)(?: |\t|\\t|\\u\{20\})+(?![*+?{])(?![^[]*\])/g, '\\s*')
    .replace(/^\^/, '^[ \\t]*')
    .replace(/(?<!\\)\$$/, '[ \\t]*$$');
}

const PLAIN_CASE = { caseStyles: false, styles: undefined, preserveCase: false };
const ANY_CASE = { ...PLAIN_CASE, ignoreCase: true };
const ACROSS_LINES = {
  multiline: true,
  nullData: false,
  onlyLines: undefined,
  skipLines: undefined,
};

export function readingsOf(miss: MissedSearch): OtherReading[] {
  const { options, searches, hasOtherRules, hasMatches, areRegExps } = miss;
  const isPattern = usesRegex(options);
  const ignoresCase = options.ignoreCase || options.preserveCase;
  const anySpace = (typed: string): string => withAnySpace(typed, isPattern);
  const inForm = (form: string): OtherReading => ({
    applies: searches.normalize(form) !== searches,
    search: (typed) => typed.normalize(form),
    name: 'other-normal-form',
  });
  const readings: OtherReading[] = [
    // The first four find the very text of a true match, so they tell something only if there is none.
    {
      applies: !hasMatches && hasOtherRules,
      name: 'without-other-rules',
    },
    {
      applies: !hasMatches && selectsLines(options),
      options: onAllLines(options),
      name: 'all-lines',
    },
    {
      applies: !hasMatches && options.word,
      options: { word: false },
      name: 'within-words',
    },
    {
      applies: !hasMatches && options.notIn !== undefined,
      options: { notIn: undefined },
      name: 'within-exceptions',
    },
    {
      applies: !isPattern && unescaped(searches) !== searches,
      search: unescaped,
      name: 'with-escapes',
    },
    {
      applies: /\n|\\n/.test(searches),
      options: { anyEol: true },
      search: (typed: string): string => typed.replaceAll('\r\n', '\n'),
      name: 'any-line-end',
    },
    {
      applies: !options.multiline && (options.regex || searches.includes('\\n')),
      options: { ...PLAIN_CASE, ...ACROSS_LINES },
      name: 'across-lines',
    },
    inForm('NFC'),
    inForm('NFD'),
    {
      applies: !ignoresCase,
      options: ANY_CASE,
      name: 'any-case',
      canIgnoreCase: !options.caseStyles && !areRegExps,
    },
    {
      applies: !isPattern && OPERATOR.test(searches),
      options: { regex: true },
      name: 'as-pattern',
    },
    {
      applies: isPattern && !areRegExps && OPERATOR.test(searches),
      options: { regex: false, multiline: false },
      name: 'as-plain-string',
    },
    {
      applies: !areRegExps && /\\[({+?|]/.test(searches),
      options: { regex: true },
      search: fromBasic,
      name: 'as-basic-pattern',
    },
    {
      applies: true,
      options: { ...PLAIN_CASE, ...ACROSS_LINES, ignoreCase: ignoresCase },
      search: anySpace,
      name: 'any-space',
    },
    {
      applies: !ignoresCase,
      options: { ...ANY_CASE, ...ACROSS_LINES },
      search: anySpace,
      name: 'any-space-and-case',
    },
    {
      applies: selectsLines(options),
      options: { ...onAllLines(options), ...ANY_CASE },
      name: 'any-case-in-all-lines',
    },
  ];
  return readings.filter(({ applies }) => applies);
}

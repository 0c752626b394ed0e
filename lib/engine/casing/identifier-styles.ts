// The spellings of one name in each style of identifier, for `--case-styles`.
import { isUtf8 } from 'node:buffer';
import { usageError } from '../../base/errors.js';
import type { Rule } from '../../rules/rule.js';

/** One way to write a search, and what it becomes. */
export interface Spelling {
  readonly search: Buffer;
  /** Just one; or, for a single word, one for each of JOINTS. */
  readonly replacements: readonly Buffer[];
}

type Casing = (word: string, index: number) => string;

interface Style {
  readonly separator: string;
  readonly casing: Casing;
}

/** Separators at either end, as in `__init__`, stay the same in every style. */
interface Name {
  readonly typed: string;
  readonly before: string;
  readonly words: readonly string[];
  readonly after: string;
}

const lower = (word: string): string => word.toLowerCase();
const upper = (word: string): string => word.toUpperCase();
const title = (word: string): string => lower(word).replace(/^./u, upper);
const camel: Casing = (word, index) => (index === 0 ? lower : title)(word);
const sentence: Casing = (word, index) => (index === 0 ? title : lower)(word);

const CASINGS_BY_SEPARATOR: readonly [string, Casing[]][] = [
  ['_', [lower, upper]],
  ['', [camel, title]],
  ['-', [lower, title]],
  [' ', [lower, sentence, title]],
];
const IDENTIFIER_STYLES = CASINGS_BY_SEPARATOR.flatMap(([separator, casings]) =>
  casings.map((casing) => ({ separator, casing })),
);

function parseName(typed: string): Name {
  // It stands here, and not at the top, because to build it would cost every command a millisecond.
  const wordBreak =
    /[-_ \t]+|(?<=[\p{Ll}\p{Nd}]\p{M}*)(?=\p{Lu})|(?<=\p{Lu}\p{M}*)(?=\p{Lu}\p{M}*\p{Ll})/u;

  const [, before = '', core = '', after = ''] = /^([-_ \t]*)(.*?)([-_ \t]*)$/s.exec(typed) ?? [];
  return { typed, before, after, words: core.split(wordBreak) };
}

function written({ before, words, after }: Name, { separator, casing }: Style): string {
  return before + words.map(casing).join(separator) + after;
}

/** `XMLParser` is nearest to `XmlParser`, and `parseXML` to `parseXml`. */
function nearestStyle({ typed, before, after, words }: Name): Style {
  const separator =
    /[-_ \t]/.exec(typed.slice(before.length, typed.length - after.length))?.[0] ?? '';
  const [first = '', ...rest] = words;
  const hasCapital = (word: string): boolean => word !== lower(word);
  if (hasCapital(typed) && typed === upper(typed)) return { separator, casing: upper };
  if (!hasCapital(first))
    return { separator, casing: separator === '' || rest.some(hasCapital) ? camel : lower };
  return { separator, casing: separator === '' || rest.some(hasCapital) ? title : sentence };
}

function ofSeveralWords(old: Name, replacement: Name): [string, string[]][] {
  const [style, newStyle] = [nearestStyle(old), nearestStyle(replacement)];
  // Where both are typed in one style, the capitals of an acronym in NEW are meant.
  const isSameStyle = style.separator === newStyle.separator && style.casing === newStyle.casing;
  return [
    [old.typed, [isSameStyle ? replacement.typed : written(replacement, style)]],
    ...IDENTIFIER_STYLES.map((style): [string, string[]] => [
      written(old, style),
      [written(replacement, style)],
    ]),
  ];
}

function ofOneWord(old: Name, replacement: Name): [string, string[]][] {
  const as = (separator: string, casing: Casing): string =>
    written(replacement, { separator, casing });
  const spell = (casing: Casing): string => written(old, { separator: '', casing });
  const { separator } = nearestStyle(replacement);
  // In `Grid` to `TableView`, the capital belongs to OLD's style, and a bare `grid` must not get it.
  const bare =
    old.typed === spell(lower)
      ? replacement.typed
      : as(separator, separator === '' ? camel : lower);
  const isPascal = separator === '' && nearestStyle(replacement).casing === title;
  const pascal = isPascal && old.typed === spell(title) ? replacement.typed : as('', title);
  return [
    [spell(lower), [bare, as('', camel), as('_', lower), as('-', lower)]],
    [spell(title), [pascal, pascal, as('_', title), as('-', title)]],
    [spell(upper), [as('_', upper), as('', upper), as('_', upper), as('-', upper)]],
    [old.typed, [replacement.typed]],
  ];
}

/** Where two styles spell OLD alike, the first has it. */
export function styledSpellings({ search, replacement, replace }: Rule): Spelling[] {
  if (replace)
    throw usageError(
      'caseStyles must split the replacement into words, so that cannot be a function',
    );
  if (!isUtf8(search) || !isUtf8(replacement))
    throw usageError('--case-styles needs rules that are text, in UTF-8');
  const [old, newName] = [parseName(search.toString()), parseName(replacement.toString())];
  const pairs = old.words.length > 1 ? ofSeveralWords(old, newName) : ofOneWord(old, newName);
  return pairs
    .filter(([text], index) => pairs.findIndex(([other]) => other === text) === index)
    .map(([text, replacements]) => ({
      search: Buffer.from(text),
      replacements: replacements.map((text) => Buffer.from(text)),
    }));
}

// The spellings of one name in each style of identifier, for `--case-styles`, and what each becomes.
//
// A word may also stand in capitals, as in `UserID`. Such a word gets no capitals in NEW, unless NEW has
// that very word, or was typed with an acronym of its own.
import { isUtf8 } from 'node:buffer';
import { usageError } from '../../base/errors.js';
import type { Rule } from '../../rules/rule.js';
import {
  continuesWordAfter,
  continuesWordBefore,
  isIdentifierEdge,
  isInMixedIdentifier,
  isInsideSmallLetters,
  jointAround,
  JOINTS,
} from './identifier-edges.js';
import {
  camel,
  lower,
  sentence,
  title,
  upper,
  type Casing,
  type Style,
} from '../../options/styles.js';

/** Which of a spelling's replacements fits the text around a match; -1 if it is no match there. */
export type Choice = (bytes: Buffer, start: number, end: number, to: number) => number;

/** One way to write a search, and what it becomes. */
export interface Spelling {
  readonly search: Buffer;
  readonly replacements: readonly Buffer[];
  /** Missing if there is just one replacement, which always fits. */
  readonly choose?: Choice;
  readonly style?: Style;
  /** It is another spelling with some of its words in capitals. */
  readonly isVariant?: boolean;
}

interface SpellingDraft extends Omit<Spelling, 'search' | 'replacements'> {
  readonly text: string;
  readonly replacements: readonly string[];
}

// Each word may be in capitals or not, which doubles the spellings. Beyond so many words, only one at a time is.
const MOST_WORDS_COMBINED = 6;

/** Separators at either end, as in `__init__`, stay the same in every style. */
export interface Name {
  readonly typed: string;
  readonly before: string;
  readonly words: readonly string[];
  readonly after: string;
}

export function parseName(typed: string): Name {
  // It stands here, and not at the top, because to build it would cost every command a millisecond.
  // In `userIDs`, the `s` is the plural of the acronym, and starts no word with the `D`.
  const wordBreak =
    /[-_ \t]+|(?<=[\p{Ll}\p{Nd}]\p{M}*)(?=\p{Lu})|(?<=\p{Lu}\p{M}*)(?=\p{Lu}\p{M}*\p{Ll})(?!\p{Lu}s(?!\p{Ll}))/u;

  const [, before = '', core = '', after = ''] = /^([-_ \t]*)(.*?)([-_ \t]*)$/s.exec(typed) ?? [];
  return { typed, before, after, words: core.split(wordBreak) };
}

export function written({ before, words, after }: Name, { separator, casing }: Style): string {
  return before + words.map(casing).join(separator) + after;
}

/** `XMLParser` is nearest to `XmlParser`, and `parseXML` to `parseXml`. */
export function nearestStyle({ typed, before, after, words }: Name): Style {
  const separator =
    /[-_ \t]/.exec(typed.slice(before.length, typed.length - after.length))?.[0] ?? '';
  const [first = '', ...rest] = words;
  const hasCapital = (word: string): boolean => word !== lower(word);
  if (hasCapital(typed) && typed === upper(typed)) return { separator, casing: upper };
  if (!hasCapital(first))
    return { separator, casing: separator === '' || rest.some(hasCapital) ? camel : lower };
  return { separator, casing: separator === '' || rest.some(hasCapital) ? title : sentence };
}

const isCapitals = (word: string): boolean => word === upper(word) && word !== lower(word);

/** The words that were typed in capitals for their own sake, and not because the whole name is in that style. */
function acronymsOf({ typed, words }: Name): Set<string> {
  return new Set(
    words.length > 1 && isCapitals(typed)
      ? []
      : words.filter((word) => isCapitals(word) && word.length > 1),
  );
}

/** For each word, whether it is in capitals: each way in which at least one is. */
function capitalisations(words: number): boolean[][] {
  const ways = words > MOST_WORDS_COMBINED ? words : 2 ** words - 1;
  return Array.from({ length: ways }, (_, way) =>
    Array.from({ length: words }, (_, index) =>
      words > MOST_WORDS_COMBINED ? index === way : ((way + 1) & (1 << index)) !== 0,
    ),
  );
}

/** NEW for a match whose words are `found`, of which some are in capitals. */
function afterCapitals(
  old: Name,
  found: readonly string[],
  replacement: Name,
  style: Style,
): string {
  const acronyms = acronymsOf(replacement);
  const casing: Casing = (word, index) => {
    const plain = style.casing(word, index);
    const shared = old.words.findIndex((other) => lower(other) === lower(word));
    // From `userID` to `userId`, the spelling of the shared word is the very thing to change.
    const isRespelled =
      isCapitals(old.words[shared] ?? '') && !isCapitals(word) && !isCapitals(old.typed);
    const staysInCapitals = acronyms.has(word) || (isCapitals(found[shared] ?? '') && !isRespelled);
    return staysInCapitals && !(index === 0 && style.casing === camel) ? upper(word) : plain;
  };
  return written(replacement, { ...style, casing });
}

/** `userID` is no part of `userIDLE`. */
const ifWordEnds: Choice = (bytes, _, end, to) =>
  end < to && isCapitals(String.fromCharCode(bytes[end] ?? 0)) && !isIdentifierEdge(bytes, end, to)
    ? -1
    : 0;

function withCapitals(
  old: Name,
  replacement: Name,
  style: Style,
  styles: readonly Style[],
): SpellingDraft[] {
  if (
    style.casing === upper ||
    (style.separator === '' && style.casing !== camel && style.casing !== title)
  )
    return [];
  return capitalisations(old.words.length).flatMap((inCapitals): SpellingDraft[] => {
    // In a style that starts small, a first word in capitals would make it another style.
    if (inCapitals[0] && style.casing === camel) return [];
    const found = old.words.map((word, index) =>
      inCapitals[index] ? upper(word) : style.casing(word, index),
    );
    const text = old.before + found.join(style.separator) + old.after;
    const replacements = [afterCapitals(old, found, replacement, style)];
    if (!isCapitals(text))
      return [{ text, replacements, style, choose: inCapitals.at(-1) ? ifWordEnds : undefined }];
    if (style.separator !== '') return [];
    // A run of capitals is a style of its own only if its whole identifier is one.
    const flat = styles.find((other) => other.separator === '' && other.casing === upper);
    const choose: Choice = (...place) =>
      isInMixedIdentifier(...place) ? ifWordEnds(...place) : flat || text === old.typed ? 1 : -1;
    return [
      {
        text,
        replacements: [...replacements, written(replacement, { separator: '', casing: upper })],
        style: flat,
        choose,
      },
    ];
  });
}

function ofSeveralWords(old: Name, replacement: Name, styles: readonly Style[]): SpellingDraft[] {
  const [style, newStyle] = [nearestStyle(old), nearestStyle(replacement)];
  // Where both are typed in one style, the capitals of an acronym in NEW are meant.
  const isSameStyle = style.separator === newStyle.separator && style.casing === newStyle.casing;
  const hasAcronym = acronymsOf(old).size > 0;
  const asTyped = isSameStyle
    ? replacement.typed
    : hasAcronym
      ? afterCapitals(old, old.words, replacement, style)
      : written(replacement, style);
  const plain = styles.map((style) => ({
    text: written(old, style),
    replacements: [written(replacement, style)],
    style,
  }));
  const variants = styles
    .flatMap((style) => withCapitals(old, replacement, style, styles))
    .map((draft) => ({ ...draft, isVariant: true }));
  const [allCapitals, others] = [
    variants.filter(({ text }) => isCapitals(text)),
    variants.filter(({ text }) => !isCapitals(text)),
  ];
  return [{ text: old.typed, replacements: [asTyped] }, ...allCapitals, ...plain, ...others];
}

const byJoint: Choice = jointAround;
const forSmallLetters: Choice = (...place) =>
  isInsideSmallLetters(...place) ? JOINTS.letters : jointAround(...place);
// After the replacements for an identifier in capitals come those for one that has small letters too.
const FIRST_FOR_MIXED = 4;
const forCapitals: Choice = (...place) =>
  jointAround(...place) + (isInMixedIdentifier(...place) ? FIRST_FOR_MIXED : 0);

function ofOneWord(old: Name, replacement: Name, styles: readonly Style[]): SpellingDraft[] {
  const as = (separator: string, casing: Casing): string =>
    written(replacement, { separator, casing });
  const spell = (casing: Casing): string => written(old, { separator: '', casing });
  const asWord = (separator: string): string =>
    afterCapitals(old, [upper(old.words[0] ?? '')], replacement, { separator, casing: title });
  const { separator } = nearestStyle(replacement);
  // In `Grid` to `TableView`, the capital belongs to OLD's style, and a bare `grid` must not get it.
  const bare =
    old.typed === spell(lower)
      ? replacement.typed
      : as(separator, separator === '' ? camel : lower);
  const isPascal = separator === '' && nearestStyle(replacement).casing === title;
  const pascal = isPascal && old.typed === spell(title) ? replacement.typed : as('', title);
  const alone = old.typed === spell(upper) ? replacement.typed : as('_', upper);
  const isChosen = (casing: Casing): boolean =>
    old.typed === spell(casing) ||
    styles.some((style) => [0, 1].some((index) => style.casing('ab', index) === casing('ab', 0)));
  const inCapitals = isChosen(upper)
    ? forCapitals
    : (...place: Parameters<Choice>): number =>
        isInMixedIdentifier(...place) ? forCapitals(...place) : -1;
  return [
    isChosen(lower) && {
      text: spell(lower),
      replacements: [bare, as('', camel), as('_', lower), as('-', lower), as('', lower)],
      choose: forSmallLetters,
    },
    isChosen(title) && {
      text: spell(title),
      replacements: [pascal, pascal, as('_', title), as('-', title)],
      choose: byJoint,
    },
    (isChosen(upper) || isChosen(title)) && {
      text: spell(upper),
      replacements: [
        alone,
        as('', upper),
        as('_', upper),
        as('-', upper),
        asWord(''),
        asWord(''),
        asWord('_'),
        asWord('-'),
      ],
      choose: inCapitals,
    },
    { text: old.typed, replacements: [replacement.typed] },
  ].filter((draft) => draft !== false);
}

/** In prose, the words of a name are whole words: `superuser idle` holds no `user id`. */
export function asWholeWordsInProse(text: string, choose: Choice | undefined): Choice | undefined {
  if (!/\S[ \t]+\S/.test(text)) return choose;
  const [startsWord, endsWord] = [/^\p{L}/u.test(text), /\p{L}$/u.test(text)];
  return (bytes, start, end, to) =>
    (startsWord && continuesWordBefore(bytes, start)) ||
    (endsWord && continuesWordAfter(bytes, end, to))
      ? -1
      : (choose?.(bytes, start, end, to) ?? 0);
}

/** Where two styles spell OLD alike, the first has it. */
export function styledSpellings(
  { search, replacement, replace }: Rule,
  styles: readonly Style[],
): Spelling[] {
  if (replace)
    throw usageError(
      'caseStyles must split the replacement into words, so that cannot be a function',
    );
  if (!isUtf8(search) || !isUtf8(replacement)) throw usageError({ kind: 'styles-of-bytes' });
  const [old, newName] = [parseName(search.toString()), parseName(replacement.toString())];
  const byText = new Map<string, SpellingDraft>();
  for (const draft of (old.words.length > 1 ? ofSeveralWords : ofOneWord)(old, newName, styles))
    if (!byText.has(draft.text)) byText.set(draft.text, draft);
  return Array.from(byText.values(), ({ text, replacements, ...rest }) => ({
    ...rest,
    choose: asWholeWordsInProse(text, rest.choose),
    search: Buffer.from(text),
    replacements: replacements.map((text) => Buffer.from(text)),
  }));
}

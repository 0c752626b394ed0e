// Looks for the cause when a rule has matched too often, or too seldom.
import { defined } from '../../base/assert.js';
import { attempt } from '../../base/errors.js';
import { native, pathText, type BytePath } from '../../base/paths.js';
import { EMPTY } from '../../base/utf8.js';
import { worded } from '../../base/vocabulary.js';
import { disk } from '../../disk/calls.js';
import { contentOf, openRegular } from '../../disk/content.js';
import { withDescriptor } from '../../disk/descriptor.js';
import { realPath } from '../../disk/lookup.js';
import type { CoreEngine } from '../../engine/engine.js';
import { onAllLines, selectsLines, usesRegex } from '../../engine/options.js';
import type { EngineOptions } from '../../engine/passes.js';
import { plainRule } from '../../rules/rule.js';
import { PlaceSearch } from '../places.js';

export interface Input {
  readonly name: string;
  /** Stops when `isDone` says so. */
  read(take: (chunk: Buffer) => void, isDone: () => boolean): void;
}

/** Another way to read a rule, and what a match of it shows. */
interface Reading {
  readonly search: string;
  readonly options: EngineOptions;
  readonly but: string;
}

const MOST_PLACES = 5;
/** Another reading may make a rule invalid, or too costly for an input. */
export const UNUSABLE = ['BAD_RULE', 'BAD_OPTION', 'LIMIT', 'ENCODING'] as const;

export function fileInput(path: BytePath): Input {
  return {
    name: pathText(path),
    read(take, isDone): void {
      if (!disk.stat(native(path)).isFile()) return;
      withDescriptor(openRegular(realPath(path)), (fd) => {
        for (const chunk of contentOf(fd)) {
          if (isDone()) return;
          take(chunk);
        }
      });
    },
  };
}

function search(input: Input, searches: readonly PlaceSearch[], isDone: () => boolean): void {
  attempt(
    () => {
      for (const each of searches) each.reset();
      input.read((chunk) => searches.forEach((each) => each.push(chunk)), isDone);
      for (const each of searches) each.end();
    },
    ...UNUSABLE,
  );
}

/** The first matches of one rule, as `path:line`. */
export function placesOf(engine: CoreEngine, wanted: number, inputs: Iterable<Input>): string[] {
  const places = new Set<string>();
  const isDone = (): boolean => places.size >= MOST_PLACES;
  let name = '';
  const finder = new PlaceSearch(engine, engine.rules, engine.options, ({ rule, line }) => {
    if (rule === wanted && !isDone()) places.add(`${name}:${line}`);
  });
  for (const input of inputs) {
    name = input.name;
    search(input, [finder], isDone);
  }
  return [...places];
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

/** The narrowest reading comes first, because it says the most. */
function readingsOf(text: string, options: EngineOptions, count: number): Reading[] {
  const reading = (but: string, changed: EngineOptions, search = text): Reading => ({
    search,
    options: { ...options, ...changed },
    but,
  });
  const everywhere = onAllLines(options);
  const anyCase = { caseStyles: false, styles: undefined, preserveCase: false, ignoreCase: true };
  const acrossLines = {
    multiline: true,
    nullData: false,
    onlyLines: undefined,
    skipLines: undefined,
  };
  const anySpace = { ...anyCase, ...acrossLines, ignoreCase: options.ignoreCase };
  const loose = withAnySpace(text, usesRegex(options));
  const forms = ['NFC', 'NFD'].map((form) => text.normalize(form)).filter((form) => form !== text);
  return [
    // These find the very text of a true match, so they tell something only if there is none.
    ...(count > 0
      ? []
      : [
          reading('another rule takes or changes it first', {}),
          selectsLines(options) && reading('outside the chosen lines', everywhere),
          options.word && reading('as a part of a word', { word: false }),
        ]),
    reading('for its line ends', { anyEol: true }, text.replaceAll('\r\n', '\n')),
    options.regex &&
      !options.multiline &&
      reading(worded`across lines, which needs -U`, acrossLines),
    ...forms.map((form) => reading('for its Unicode form', {}, form)),
    reading('for letter case', anyCase),
    reading('for white space', anySpace, loose),
    reading('for white space and letter case', { ...anySpace, ignoreCase: true }, loose),
    selectsLines(options) &&
      reading('for letter case, and outside the chosen lines', { ...everywhere, ...anyCase }),
  ].filter((each) => typeof each === 'object');
}

/** What the inputs hold in place of the matches that a rule lacks. */
export function reasonsAgainst(
  engine: CoreEngine,
  index: number,
  count: number,
  inputs: Iterable<Input>,
): string[] {
  const rule = defined(engine.rules[index]);
  const options = {
    ...engine.options,
    maxCount: undefined,
    expectEach: undefined,
    ...(rule.regExp && {
      multiline: true,
      nullData: false,
      word: false,
      ignoreCase: rule.regExp.ignoreCase,
    }),
  };
  const itself = engine.another([{ ...rule, replace: undefined }], {
    ...onAllLines(options),
    word: false,
    countOnly: true,
    isInspected: false,
  });
  let name = '';
  const finder = (
    text: string,
    changed: EngineOptions,
    note: (place: string, match: Buffer) => void,
  ): PlaceSearch[] =>
    attempt(
      () => [
        new PlaceSearch(
          engine,
          [plainRule(text, EMPTY)],
          { ...options, ...changed },
          ({ line, text }) => note(`${name}:${line}`, text),
        ),
      ],
      ...UNUSABLE,
    ) ?? [];

  const nearly: string[] = [];
  const finders = readingsOf(rule.search.toString(), options, count).flatMap((reading, rank) =>
    finder(reading.search, reading.options, (place, match) => {
      if (match.length > 0 && (count === 0 || itself.countIn(match) === 0))
        nearly[rank] ??= `the text stands at ${place}, but ${reading.but}`;
    }),
  );
  let done: string | undefined;
  const becomes = rule.replacement.toString();
  const isInMatches = count > 0 && rule.search.includes(becomes);
  if (becomes.trim() !== '' && !isInMatches && !(usesRegex(options) && /[$\\]/.test(becomes)))
    finders.push(
      ...finder(becomes, { regex: false, multiline: false, nullData: false }, (place) => {
        done ??= `its replacement is there already, at ${place}`;
      }),
    );

  const isDone = (): boolean => nearly.length > 0;
  for (const input of inputs) {
    name = input.name;
    search(input, finders, isDone);
    if (isDone()) break;
  }
  return [nearly.find(Boolean), done].filter((reason) => reason !== undefined);
}

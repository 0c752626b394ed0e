// Searches the inputs again for the cause, when a rule has matched too often, too seldom or not at all.
import { isUtf8 } from 'node:buffer';
import { attempt } from '../../base/errors.js';
import { inWords } from '../../base/findings.js';
import { EMPTY } from '../../base/utf8.js';
import type { Change } from '../../engine/changes/change.js';
import type { CoreEngine } from '../../engine/engine.js';
import { onAllLines, usesRegex, withoutAddedRules } from '../../options/options.js';
import type { EngineOptions } from '../../engine/passes.js';
import { drain } from '../../engine/stage.js';
import { plainRule, textRule, type Rule } from '../../rules/rule.js';
import { readingsOf, type OtherReading } from './readings.js';
import type { Sample } from './samples.js';

/** Gets each match with its place, as `path:line`. */
type OnMatch = (place: string, change: Change) => void;

interface SampleSearch {
  readonly engine: CoreEngine;
  readonly onMatch: OnMatch;
}

const MOST_PLACES = 5;
// A shorter replacement is evidence only if it is as long as the search, and never if it is one character.
const TELLING_LENGTH = 4;
/** Another reading may make a rule invalid, or too costly for an input. */
const UNUSABLE = ['BAD_RULE', 'BAD_OPTION', 'LIMIT', 'ENCODING'] as const;

function searchFor(
  like: CoreEngine,
  rules: readonly Rule[],
  options: EngineOptions,
  onMatch: OnMatch,
): SampleSearch[] {
  return attempt(() => [{ engine: like.another(rules, options), onMatch }], ...UNUSABLE) ?? [];
}

function searchSamples(
  samples: Iterable<Sample>,
  all: SampleSearch[],
  isDone: () => boolean,
): void {
  for (const { name, chunks } of samples) {
    let searches = all;
    const step = (work: (engine: CoreEngine) => void): void => {
      searches = searches.filter(({ engine }) => attempt(() => (work(engine), true), ...UNUSABLE));
    };
    for (const { engine, onMatch } of searches)
      engine.reset([{ onChange: (change): void => onMatch(`${name}:${change.line}`, change) }]);
    attempt(() => {
      for (const chunk of chunks) {
        step((engine) => drain(engine.push(chunk)));
        if (isDone()) break;
      }
    });
    step((engine) => drain(engine.end()));
    if (isDone()) return;
  }
}

/** The first matches of one rule, as `path:line`. */
export function placesOf(engine: CoreEngine, wanted: number, samples: Iterable<Sample>): string[] {
  const places = new Set<string>();
  const isDone = (): boolean => places.size >= MOST_PLACES;
  // A caller's function has been called for each match already. Here the match stays as it is.
  const rules = engine.rules.map((rule): Rule =>
    rule.replace ? { ...rule, replace: (match) => match } : rule,
  );
  const search = searchFor(
    engine,
    rules,
    { ...engine.options, eol: engine.options.eol === 'auto' ? undefined : engine.options.eol },
    (place, { rule }) => {
      if (rule === wanted && !isDone()) places.add(place);
    },
  );
  searchSamples(samples, search, isDone);
  return [...places];
}

/** The options under which a rule's search can be tried by itself, and without a limit. */
function trialOptions({ options }: CoreEngine, { regExp }: Rule): EngineOptions {
  const flags = regExp && { multiline: true, nullData: false, word: false };
  return {
    ...withoutAddedRules(options),
    ...flags,
    ...(regExp && { ignoreCase: regExp.ignoreCase }),
    maxCount: undefined,
    expectEach: undefined,
    simultaneous: true,
  };
}

export interface NearMiss {
  readonly reading: OtherReading;
  /** A whole sentence, which starts with the place. */
  readonly message: string;
}

/** The first text that some of the engine's rules would match in another reading. `count` is of their true matches. */
export function nearMiss(
  engine: CoreEngine,
  rules: readonly Rule[],
  count: number,
  samples: Iterable<Sample>,
): NearMiss | undefined {
  const [first] = rules;
  if (!first || engine.options.maxCount === 0) return undefined;
  const options = trialOptions(engine, first);
  const plain = rules.map((rule) => ({ ...rule, replace: undefined }));
  let itself: CoreEngine | undefined;
  const isTrueMatch = (text: Buffer): boolean => {
    itself ??= engine.another(plain, { ...onAllLines(options), word: false, countOnly: true });
    return itself.countIn(text) > 0;
  };
  const found: NearMiss[] = [];
  const readings = readingsOf({
    options,
    searches: rules.map(({ search }) => search.toString()).join('\0'),
    hasOtherRules: engine.rules.length > rules.length,
    hasMatches: count > 0,
    areRegExps: first.regExp !== undefined,
  });
  const searches = readings.flatMap((reading, rank) => {
    const reread = rules.map(({ search, rawAt, anyLineEnd, anyForm }): Rule => {
      const changed = isUtf8(search) ? reading.search?.(search.toString()) : undefined;
      const raw = rawAt && changed === undefined && { rawAt: { ...rawAt, replacement: [] } };
      return { ...plainRule(changed ?? search, EMPTY), anyLineEnd, anyForm, ...raw };
    });
    return searchFor(engine, reread, { ...options, ...reading.options }, (place, { text }) => {
      if (found[rank] || text.length === 0 || (count > 0 && isTrueMatch(text))) return;
      found[rank] = {
        reading,
        message: `${place} has it ${inWords({ kind: 'would-match', reading: reading.name, canIgnoreCase: reading.canIgnoreCase })}`,
      };
    });
  });
  searchSamples(samples, searches, () => found.length > 0);
  return found.find(Boolean);
}

/**
 * Says so if the rule seems to have been applied already. That takes a replacement which is not likely to be
 * there by chance: it is long enough, stands as whole words, and is there no more often than `missing` allows.
 */
export function doneAlready(
  engine: CoreEngine,
  rule: Rule,
  { count, missing }: { count: number; missing: number },
  samples: Iterable<Sample>,
): string | undefined {
  const options = trialOptions(engine, rule);
  const becomes = rule.replacement.toString();
  const isTelling =
    becomes.trim().length >= Math.max(2, Math.min(TELLING_LENGTH, rule.search.length));
  const isInMatches = count > 0 && rule.search.includes(becomes);
  if (!isTelling || isInMatches || (usesRegex(options) && /[$\\]/.test(becomes))) return undefined;
  let [first, times] = ['', 0];
  const word = /^\w/.test(becomes) && /\w$/.test(becomes);
  const asText = { ...options, regex: false, multiline: false, nullData: false, word };
  const search = searchFor(engine, [textRule(becomes, EMPTY)], asText, (place) => {
    first ||= place;
    times++;
  });
  searchSamples(samples, search, () => times > (missing === Infinity ? 0 : missing));
  return first && times <= missing ? `its replacement is there already, at ${first}` : undefined;
}

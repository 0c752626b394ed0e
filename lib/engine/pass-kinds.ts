// Chooses the kind of stage that serves a pass, and the stages that must stand around it.
import { defined } from '../base/assert.js';
import { usageError } from '../base/errors.js';
import { LF } from '../base/utf8.js';
import { textRule, type Rule } from '../rules/rule.js';
import { BomStage } from './built-in/bom.js';
import { FinalNewlineStage } from './built-in/endings.js';
import { LineEndStage } from './built-in/line-ends.js';
import type { Variables } from './built-in/placeholders/fill.js';
import { PlaceholderStage } from './built-in/placeholders/stage.js';
import { swappingCrLines, unswapping } from './eol/cr-lines.js';
import { EolDetector } from './eol/detector.js';
import type { Workspace } from './kernels/workspace.js';
import { seeksEolBytes, withLeewaySettled } from './leeway.js';
import { LiteralStage } from './literal/literal-stage.js';
import { excluding } from './literal/occurrences.js';
import { ByteTable, TableStage } from './literal/table-stage.js';
import { usesRegex } from '../options/options.js';
import { halfJoiner, halfSplitter, joinedSize, split } from './regex/halves.js';
import { RegexStage } from './regex/regex-stage.js';
import type { InputFacts, Match, Stage, StageOptions } from './stage.js';

export interface Pass {
  /** The stage that searches, and all that the text goes through for it. */
  readonly pass: Stage;
  readonly stages: readonly Stage[];
}

export function alone(pass: Stage): Pass {
  return { pass, stages: [pass] };
}

/** The flags of a `RegExp` decide how it matches, and the options do not. */
function optionsOfRegExps(
  rules: readonly Rule[],
  { maxCount, caseStyles }: StageOptions,
): Partial<StageOptions> {
  const traits = rules.map(({ regExp }) => regExp);
  if (caseStyles)
    throw usageError('caseStyles splits a plain search into words, so it cannot take a RegExp');
  if (
    traits.length > 1 &&
    !traits.every((each) => each?.isGlobal && each.isUnicode === traits[0]?.isUnicode)
  )
    throw usageError(
      'to share one pass with a RegExp, all rules must be RegExps with the flag g, and all or none with u',
    );
  return {
    multiline: true,
    nullData: false,
    word: false,
    preserveCase: false,
    maxCount: traits[0]?.isGlobal ? maxCount : Math.min(1, maxCount ?? 1),
  };
}

/** The texts of `notIn`, as the rules of a search of their own. */
function exclusionsOf(options: StageOptions, convert = (text: string): string => text): Rule[] {
  const texts = [options.notIn ?? []].flat().map(convert);
  return withLeewaySettled(
    texts.map((text) => textRule(text, text)),
    { ...options, regex: false, multiline: false },
  );
}

const presentOf = (...stages: (Stage | undefined)[]): Stage[] =>
  stages.filter((stage) => stage !== undefined);

const seeksLineEnd = ({ anyLineEnd, search }: Rule): boolean => !!anyLineEnd && search.includes(LF);

function passForRegExps(space: Workspace, rules: readonly Rule[], given: StageOptions): Pass {
  const splitter = rules.some(({ regExp }) => regExp?.seesHalves) ? halfSplitter() : undefined;
  const guard = excluding(space, exclusionsOf(given, splitter && split), given);
  const { onMatch } = given;
  const unsplit = (match: Match): Match =>
    splitter
      ? { ...match, offset: splitter.offsetBefore(match.offset), sizeOf: joinedSize }
      : match;
  const pass = new RegexStage(space, rules, {
    ...given,
    ...optionsOfRegExps(rules, given),
    exclusions: guard?.exclusions,
    onMatch: onMatch && ((match: Match): Buffer => onMatch(unsplit(match))),
  });
  return { pass, stages: presentOf(splitter, guard?.stage, pass, splitter && halfJoiner()) };
}

function passForPatterns(space: Workspace, rules: readonly Rule[], given: StageOptions): Pass {
  const writes = rules.some(
    ({ anyLineEnd, replacement }) =>
      anyLineEnd && (replacement.includes(LF) || replacement.includes('\\n')),
  );
  const worksOnLines = !given.nullData && !seeksEolBytes(rules, given);
  const inputEol = writes || worksOnLines ? new EolDetector(given.inputEol, { writes }) : undefined;
  const swaps = worksOnLines ? inputEol : undefined;
  const guard = excluding(space, exclusionsOf(given), { ...given, inputEol });
  const { onMatch } = given;
  const pass = new RegexStage(space, rules, {
    ...given,
    inputEol,
    swapsCrLines: worksOnLines,
    exclusions: guard?.exclusions,
    onMatch: onMatch && swaps ? unswapping(onMatch, swaps) : onMatch,
  });
  const swap = swaps && swappingCrLines(swaps);
  return { pass, stages: presentOf(inputEol, guard?.stage, swap, pass, swap) };
}

function passForStrings(space: Workspace, rules: readonly Rule[], given: StageOptions): Pass {
  const texts = exclusionsOf(given);
  const writes = rules.some(
    ({ anyLineEnd, replacement }) => anyLineEnd && replacement.includes(LF),
  );
  const seeks = rules.some(seeksLineEnd) || texts.some(seeksLineEnd);
  const inputEol = writes || seeks ? new EolDetector(given.inputEol, { writes, seeks }) : undefined;
  const guard = excluding(space, texts, { ...given, inputEol });
  const pass = new LiteralStage(space, rules, {
    ...given,
    inputEol,
    exclusions: guard?.exclusions,
  });
  return { pass, stages: presentOf(inputEol, guard?.stage, pass) };
}

export function passForRules(
  space: Workspace,
  rules: readonly Rule[] | ByteTable,
  options: StageOptions,
): Pass {
  if (rules instanceof ByteTable) return alone(new TableStage(space, rules, options.chunkBytes));
  if (rules.some(({ regExp }) => regExp)) return passForRegExps(space, rules, options);
  return (usesRegex(options) ? passForPatterns : passForStrings)(space, rules, options);
}

/** The rules are all of one kind. */
export function builtInPass(
  space: Workspace,
  rules: readonly Rule[],
  options: StageOptions,
  { facts, variables }: { readonly facts?: InputFacts; readonly variables?: Variables },
): Pass {
  switch (defined(rules[0]?.builtIn)) {
    case 'env': {
      const inputEol = new EolDetector(options.inputEol);
      const guard = excluding(space, exclusionsOf(options), { ...options, inputEol });
      const own = { ...options, inputEol, exclusions: guard?.exclusions };
      const pass = new PlaceholderStage(space, rules, own, variables);
      return { pass, stages: presentOf(inputEol, guard?.stage, pass) };
    }
    case 'stripBom':
      return alone(new BomStage(space, rules, options, defined(facts)));
    case 'finalNewline':
      return alone(new FinalNewlineStage(rules, options, defined(facts)));
    case 'eol': {
      const inputEol = new EolDetector(options.inputEol);
      const pass = new LineEndStage(space, rules, { ...options, inputEol }, defined(facts));
      return { pass, stages: [inputEol, pass] };
    }
  }
}

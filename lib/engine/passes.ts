// Decides how many passes a list of rules takes, and puts their stages in a row.
import { CHUNK_BYTES, KIB, LIMITS, MIB, overLimit } from '../base/limits.js';
import type { Rule } from '../rules/rule.js';
import { AppendStage } from './built-in/endings.js';
import type { Variables } from './built-in/placeholders/fill.js';
import { builtInRules } from './built-in/rules.js';
import { EolDetector } from './eol/detector.js';
import { Workspace } from './kernels/workspace.js';
import { LineSelector } from './lines/line-selector.js';
import { IndependentRules } from './literal/independence.js';
import type { LiteralOptions } from './literal/matcher.js';
import { ByteTable } from './literal/table-stage.js';
import type { MatchOptions } from '../options/option-table.js';
import { hasExpectations, isExact, selectsLines } from '../options/options.js';
import { alone, builtInPass, passForRules, type Pass } from './pass-kinds.js';
import {
  watching,
  type InputEol,
  type InputFacts,
  type Match,
  type Stage,
  type StageOptions,
} from './stage.js';

export interface EngineOptions
  extends MatchOptions, Pick<StageOptions, 'anySpelling' | 'wholeDottedNames'> {
  /** The values for `env`. Without them, each text that may be a placeholder is a match. */
  readonly variables?: Variables;
  /** Whether a file would give the variable a value, if secret files were read. */
  readonly hasUnreadFile?: (name: string) => boolean;
  /** The input is known to be UTF-8, so nothing at its start announces another encoding or a compressed format. */
  readonly isUtf8?: boolean;
  /** Binary data is meant to be searched as it is. */
  readonly binary?: boolean;
  /** Only the count is wanted, so the last pass need not write. */
  readonly countOnly?: boolean;
  /** False asks for the plain kernels. */
  readonly simd?: boolean;
  readonly chunkBytes?: number;
  /** True uses a regular expression's prefilter even on an input that is too small to gain by it. */
  readonly forcesPrefilter?: boolean;
}

/** What an Engine adds to its caller's options. */
export interface PassOptions extends EngineOptions, Pick<LiteralOptions, 'unit' | 'aliases'> {
  readonly facts?: InputFacts;
  /** `onMatch` may give another replacement than the rule's, so no proof that rules are independent holds. */
  readonly altersReplacements?: boolean;
  /** Both are given the number of the pass. The output of the last pass is the input of one more. */
  readonly onMatch?: (match: Match, pass: number) => Buffer;
  readonly onInput?: (text: Buffer, pass: number) => void;
}

export interface Plan {
  /** The stages that search. */
  readonly passes: readonly Stage[];
  /** What an input goes through: the passes, with all that the options put around them. */
  readonly stages: readonly Stage[];
  /** Set if lines are chosen or numbered. */
  readonly inputEol: InputEol | undefined;
}

// A shared pass costs about as much as this many passes for one rule each.
const FEWEST_FOR_TABLE = 4;
const FEWEST_FOR_SET = 8;
// The windows of all passes together.
const WINDOW_BUDGET = 4 * MIB;

/** How many rules from `first` on `group` accepts. */
function acceptedCount(
  rules: readonly Rule[],
  first: number,
  group: { add(rule: Rule): boolean },
): number {
  let end = first;
  for (let rule = rules[end]; rule && group.add(rule); rule = rules[end]) end++;
  return end - first;
}

/** Rules that run one after another, sharing a pass where the result is provably the same. */
function* sequentialPasses(
  rules: readonly Rule[],
  options: PassOptions,
): Generator<readonly Rule[] | ByteTable> {
  const exact =
    isExact(options) &&
    !rules.some(({ regExp }) => regExp) &&
    !options.altersReplacements &&
    !options.orAppend &&
    !options.aliases?.size;
  for (let first = 0; first < rules.length;) {
    const mayShare = exact && rules.length - first >= FEWEST_FOR_TABLE;
    // A table does not tell its rules apart.
    const countsEach =
      options.maxCount !== undefined || hasExpectations(options) || options.onMatch;
    if (mayShare && !countsEach && rules[first]?.search.length === 1) {
      const table = new ByteTable();
      const length = acceptedCount(rules, first, table);
      if (length >= FEWEST_FOR_TABLE) {
        yield table;
        first += length;
        continue;
      }
    }
    const independent = mayShare ? acceptedCount(rules, first, new IndependentRules()) : 1;
    const length = independent >= FEWEST_FOR_SET ? independent : 1;
    yield rules.slice(first, first + length);
    first += length;
  }
}

function groupsOf(rules: readonly Rule[], options: PassOptions): (readonly Rule[] | ByteTable)[] {
  const groups: (readonly Rule[] | ByteTable)[] = [];
  const together = options.simultaneous && rules.length > 0;
  for (const group of together ? [rules] : sequentialPasses(rules, options)) {
    if (groups.push(group) > LIMITS.passes) {
      throw overLimit('the number of passes for rules that run one after another', LIMITS.passes, {
        kind: 'too-many-passes',
      });
    }
  }
  return groups;
}

/** The rules must have their leeway settled. */
export function planStages(rules: readonly Rule[], options: PassOptions): Plan {
  const groups = groupsOf(rules, options);
  const builtIn = builtInRules(options);
  const kinds = [...new Set(builtIn.map((rule) => rule.builtIn))];
  const total = groups.length * (options.orAppend ? 2 : 1) + kinds.length;

  const space = new Workspace();
  const share = Math.max(2 * KIB, Math.floor(WINDOW_BUDGET / total));
  const chunkBytes = options.chunkBytes ?? Math.min(CHUNK_BYTES, share);
  const countOnly = options.countOnly === true;
  const { onMatch, onInput } = options;
  const selects = selectsLines(options);
  const inputEol = (selects || onInput) && !options.nullData ? new EolDetector() : undefined;
  const common = { ...options, chunkBytes, countOnly, inputEol, onMatch: undefined };

  const [passes, row]: [Stage[], Stage[]] = [[], []];
  const add = (firstRule: number, build: (own: StageOptions) => Pass): Stage => {
    const index = passes.length;
    const inEngine = (match: Match): Match =>
      firstRule > 0 ? { ...match, ruleIndex: firstRule + match.ruleIndex } : match;
    const { pass, stages } = build({
      ...common,
      countOnly: countOnly && index === total - 1,
      onMatch: onMatch && ((match): Buffer => onMatch(inEngine(match), index)),
    });
    passes.push(pass);
    if (onInput) row.push(watching((text) => onInput(text, index)));
    row.push(...stages);
    return pass;
  };
  let firstRule = 0;
  for (const group of groups) {
    const pass = add(firstRule, (own) => passForRules(space, group, own));
    if (options.orAppend) add(firstRule, (own) => alone(new AppendStage(pass, own)));
    // Only an engine that tells no single matches has tables, so their rules need no numbers.
    if (!(group instanceof ByteTable)) firstRule += group.length;
  }
  for (const kind of kinds) {
    const group = builtIn.filter((rule) => rule.builtIn === kind);
    add(firstRule, (own) => builtInPass(space, group, own, options));
    firstRule += group.length;
  }
  if (onInput) row.push(watching((text) => onInput(text, total)));
  const selected = selects ? [new LineSelector(space, row, common)] : row;
  space.open(options.simd ?? true);
  return { passes, stages: inputEol ? [inputEol, ...selected] : selected, inputEol };
}

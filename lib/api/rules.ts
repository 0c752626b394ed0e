// Turns what a caller gives as rules into those of the engine.
import { types } from 'node:util';
import { MulchError } from '../base/errors.js';
import { EMPTY, isData, LF, toBytes } from '../base/utf8.js';
import type { MatchOptions } from '../options/option-table.js';
import { refuseIfOwnRulesAreNeeded } from '../options/options.js';
import * as controlFile from '../rules/control-file.js';
import { firstSlipIn } from '../rules/escape-slips.js';
import * as pairs from '../rules/pairs.js';
import * as parse from '../rules/parse.js';
import { plainRule, reversed, textRule, type Replacer, type Rule } from '../rules/rule.js';
import { checked } from './options.js';
import { regExpRule } from './replacers/regexp.js';

/** A rule as text (`'/old/new/'`), or as plain strings or bytes. A function makes the replacement for each match. */
export type RuleInput =
  | string
  | {
      readonly search: string | Uint8Array | RegExp;
      readonly replacement: string | Uint8Array | Replacer;
    };

export type Rules = RuleInput | readonly RuleInput[];

/** What a rule that this library has made, such as one from `parseRule`, has beside its two sides. */
const MARKS = ['rawAt', 'isVerbatim', 'anyLineEnd', 'anyForm', 'isFromControlFile'];

/** Reads one rule, such as `/old/new/` or `.@c@l.@l.`, as `mulch -C` does. */
export function parseRule(text: string | Uint8Array): Rule {
  const rule = parse.parseRule(text);
  const slip = firstSlipIn(toBytes(text).toString());
  if (slip) throw new MulchError('BAD_RULE', slip);
  return rule;
}

/** A string is text. Bytes are exact, so only the search's own say whether another normal form matches. */
function ruleOf(search: string | Uint8Array, replacement: string | Uint8Array): Rule {
  const rule = textRule(search, replacement);
  const isExact = (side: string | Uint8Array): boolean => typeof side !== 'string';
  if (isExact(search) && isExact(replacement)) return plainRule(search, replacement);
  const namesLf =
    (isExact(search) && rule.search.includes(LF)) ||
    (isExact(replacement) && rule.replacement.includes(LF));
  return {
    ...rule,
    ...(namesLf && { anyLineEnd: undefined }),
    ...(isExact(search) && { anyForm: undefined }),
  };
}

function toRule(given: RuleInput): Rule {
  if (typeof given === 'string') return parseRule(given);
  const { search, replacement, replace, ...marks } = (given ?? {}) as Exclude<RuleInput, string> &
    Omit<Rule, 'search' | 'replacement'>;
  const isFunction = typeof replacement === 'function';
  if (!(isData(search) || types.isRegExp(search)) || !(isData(replacement) || isFunction))
    throw new MulchError(
      'BAD_RULE',
      "a rule is a string such as '/old/new/', or { search, replacement }",
    );
  const stranger =
    replace !== undefined && typeof replace !== 'function'
      ? 'replace'
      : Object.keys(marks).find((name) => !MARKS.includes(name));
  if (stranger !== undefined)
    throw new MulchError(
      'BAD_RULE',
      `a rule has only search and replacement, and no ${stranger}; options go after the rules`,
    );
  if (types.isRegExp(search)) return regExpRule(search, replacement);
  if (isFunction) return { ...ruleOf(search, EMPTY), replace: replacement };
  return { ...ruleOf(search, replacement), ...marks, ...(replace && { replace }) };
}

/** `options` are those that the rules are to run with. @internal */
export function toRules(given: Rules, options: MatchOptions = {}): Rule[] {
  const rules = [given].flat().map(toRule);
  // A table, which runs with `simultaneous`, may be empty.
  if (rules.length === 0) refuseIfOwnRulesAreNeeded({ ...options, simultaneous: undefined });
  return rules;
}

/** The rules that undo `rules` as far as can be: each one swapped, and the last one first. */
export function reverseRules(rules: Rules): Rule[] {
  return reversed(toRules(rules));
}

/** The rules of a CSV or TSV table, to be run with `simultaneous`. */
export function parsePairs(
  content: string | Uint8Array,
  options?: pairs.PairsOptions | null,
): Rule[] {
  return pairs.parsePairs(content, checked('parsePairs', options));
}

/** The rules of a control file. */
export function parseControlFile(
  content: string | Uint8Array,
  options?: controlFile.ControlFileOptions | null,
): Rule[] {
  return controlFile.parseControlFile(content, checked('parseControlFile', options));
}

// Turns what a caller gives as rules into those of the engine.
import { types } from 'node:util';
import { MulchError } from '../base/errors.js';
import { isData } from '../base/utf8.js';
import * as controlFile from '../rules/control-file.js';
import * as pairs from '../rules/pairs.js';
import { parseRule } from '../rules/parse.js';
import { plainRule, reversed, type Replacer, type Rule } from '../rules/rule.js';
import { checked, warnOnce } from './options.js';
import { regExpRule } from './regexp.js';

/** A rule as text (`'/old/new/'`), or as plain strings or bytes. A function makes the replacement for each match. */
export type RuleInput =
  | string
  | {
      readonly search: string | Uint8Array | RegExp;
      readonly replacement: string | Uint8Array | Replacer;
    };

export type Rules = RuleInput | readonly RuleInput[];

function toRule(given: RuleInput): Rule {
  if (typeof given === 'string') return parseRule(given);
  // A rule that this library has made, such as one from `parseRule`, also has `rawAt`, `isVerbatim` or `replace`.
  const { search, replacement, rawAt, isVerbatim, replace, ...others } = (given ?? {}) as Exclude<
    RuleInput,
    string
  > &
    Omit<Rule, 'search' | 'replacement'>;
  const isFunction = typeof replacement === 'function';
  if (!(isData(search) || types.isRegExp(search)) || !(isData(replacement) || isFunction))
    throw new MulchError(
      'BAD_RULE',
      "a rule is a string such as '/old/new/', or { search, replacement }",
    );
  for (const name of Object.keys({ ...others, ...(typeof replace === 'string' && { replace }) }))
    warnOnce(
      `a rule of mulch-tools has only search and replacement, so its ${name} is ignored; options go after the rules`,
    );
  if (types.isRegExp(search)) return regExpRule(search, replacement);
  if (isFunction) return { ...plainRule(search, ''), replace: replacement };
  return {
    ...(rawAt && { rawAt }),
    ...(isVerbatim && { isVerbatim }),
    ...(typeof replace === 'function' && { replace }),
    ...plainRule(search, replacement),
  };
}

/** @internal */
export function toRules(rules: Rules): Rule[] {
  return [rules].flat().map(toRule);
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

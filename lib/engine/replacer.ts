// Calls the function that a rule may have for its replacement.
import { callerFailed, wrongType } from '../base/errors.js';
import { decodeLossless, encodeLossless, isData, withoutAliases } from '../base/utf8.js';
import type { MatchInfo, Replacer, StringMembers } from '../rules/rule.js';
import type { Match, StageOptions } from './stage.js';

function textOf(this: MatchInfo): string {
  return this.text;
}

// The methods of strings work on anything that can be turned into one.
const LIKE_A_STRING = Object.create(String.prototype, {
  toString: { value: textOf },
  valueOf: { value: textOf },
  length: {
    get(this: MatchInfo): number {
      return this.text.length;
    },
  },
}) as object;

/** Lets the facts read as the match's text, as the first argument does for `String.prototype.replace`. */
export function asMatchInfo(facts: MatchInfo): MatchInfo & StringMembers {
  return Object.assign(Object.create(LIKE_A_STRING) as StringMembers, facts);
}

const isMatchInfo = (value: unknown): boolean =>
  (value as MatchInfo | undefined)?.toString === textOf;

export function callReplacer(
  replace: Replacer,
  { bytes, offset, groups = [], names }: Match,
  aliases: StageOptions['aliases'],
): Buffer {
  const [text = '', ...texts] = [decodeLossless(bytes), ...groups].map(
    (group) => group && withoutAliases(group, aliases),
  );
  const all = [text, ...texts];
  for (const [name, numbers] of names ?? []) {
    const value = numbers.map((number) => all[number]).find((group) => group !== undefined);
    if (name !== 'length') Object.defineProperty(all, name, { value, enumerable: true });
  }
  try {
    const match = asMatchInfo({ text, offset, groups: all as unknown as MatchInfo['groups'] });
    const given: unknown = replace(match, ...texts);
    const result = isMatchInfo(given) ? text : given;
    if (!isData(result)) throw wrongType('it to return a string or bytes', result);
    // The caller may use its own buffer again for the next match.
    return typeof result === 'string' ? encodeLossless(result) : Buffer.from(result);
  } catch (cause) {
    throw callerFailed('the replacement function', cause);
  }
}

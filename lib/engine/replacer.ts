// Calls the function that a rule may have for its replacement.
import { callerFailed, wrongType } from '../base/errors.js';
import { decodeLossless, encodeLossless, isData, withoutAliases } from '../base/utf8.js';
import type { MatchInfo, Replacer } from '../rules/rule.js';
import type { Match, StageOptions } from './stage.js';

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
    const result = replace({ text, offset, groups: all as unknown as MatchInfo['groups'] });
    if (!isData(result)) throw wrongType('it to return a string or bytes', result);
    // The caller may use its own buffer again for the next match.
    return typeof result === 'string' ? encodeLossless(result) : Buffer.from(result);
  } catch (cause) {
    throw callerFailed('the replacement function', cause);
  }
}

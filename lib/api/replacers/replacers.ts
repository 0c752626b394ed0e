// Wraps a caller's replacement function, for input that the engine sees in another form than the caller.
import { asMatchInfo } from '../../engine/replacer.js';
import type { MatchInfo, Replacer } from '../../rules/rule.js';

/** `show` turns a text of the engine's into the caller's, and `hide` turns the result back; it also gets the match as the engine has it. @internal */
export function mappingTexts(
  replace: Replacer,
  show: (text: string) => string,
  hide: (text: string, match: string) => string,
): Replacer {
  return (match) => {
    const entries = Object.entries(match.groups).map(
      ([key, group]) => [key, group && show(group)] as const,
    );
    const groups = Object.assign([], Object.fromEntries(entries)) as MatchInfo['groups'];
    const result = replace(
      asMatchInfo({ ...match, text: show(match.text), groups }),
      ...Array.from(groups).slice(1),
    );
    return typeof result === 'string' ? hide(result, match.text) : result;
  };
}

// The rules that options add. They run after the caller's own, in this order, and each has a stage of its own.
import { plainRule, type Rule } from '../../rules/rule.js';
import type { MatchOptions } from '../../options/option-table.js';

export function builtInRules(options: MatchOptions): Rule[] {
  const named = (builtIn: Rule['builtIn'], name: string): Rule => ({
    ...plainRule(name, ''),
    builtIn,
  });
  return [
    ...[options.env ?? []].flat().map((form) => named('env', form)),
    ...(options.stripBom ? [named('stripBom', 'the BOM')] : []),
    ...(options.finalNewline ? [named('finalNewline', 'the missing last line end')] : []),
    ...(options.eol ? [named('eol', 'the wrong line end')] : []),
  ];
}

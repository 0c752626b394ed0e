// Text can be stored in ways that a reader cannot tell apart: with other line ends, and with accents as
// characters of their own. This decides for each rule whether it matches those too, or only its own bytes.
import { CR, LF, otherForms } from '../base/utf8.js';
import type { Rule } from '../rules/rule.js';
import type { MatchOptions } from '../options/option-table.js';
import { usesRegex } from '../options/options.js';

const ESCAPE_OR_CLASS = /\\(?:[ux]\{?[0-9a-f]+\}?|c?.)|\[\^(?:\\.|[^\\\]])*\]|[\r\n]/gis;
const CR_IN_PATTERN = /^(?:\r|\\r|\\x0[dD].*|\\u000[dD].*|\\u\{0*[dD]\}|\\c[mM])$/;
// From `\R` to LF is how a pattern converts line ends.
const EACH_LINE_END = /^(?:\(\?:|\()?\\R\)?\+?$/;

function tokensOf(side: Buffer): string[] {
  return side.toString('latin1').match(ESCAPE_OR_CLASS) ?? [];
}

/** In a pattern or its replacement, an escape counts too. A class such as `[^\r\n]` names only what it avoids. */
export function namesCr(side: Buffer, hasEscapes: boolean): boolean {
  return hasEscapes ? tokensOf(side).some((token) => CR_IN_PATTERN.test(token)) : side.includes(CR);
}

function meansLineEnds(rule: Rule, options: MatchOptions): boolean {
  const { search, replacement, isVerbatim } = rule;
  if (rule.regExp) return false;
  const isPattern = usesRegex(options);
  if (!isPattern && !search.includes(LF) && !replacement.includes(LF)) return false;
  if (options.anyEol) return true;
  if (!rule.anyLineEnd || options.encoding === 'bytes' || options.nullData) return false;
  if (namesCr(search, isPattern) || namesCr(replacement, isPattern && !isVerbatim)) return false;
  return !(
    isPattern &&
    EACH_LINE_END.test(search.toString('latin1')) &&
    /^(?:\n|\\n)+$/.test(replacement.toString('latin1'))
  );
}

/** The rules as the passes take them: `anyLineEnd` and `anyForm` are set only where they have an effect. */
export function withLeewaySettled(given: readonly Rule[], options: MatchOptions): Rule[] {
  const takesForms = options.encoding === undefined && !usesRegex(options);
  const searches = new Set(
    takesForms ? given.flatMap((rule) => (rule.anyForm ? rule.search.toString() : [])) : [],
  );
  // Who gives a rule for each form means to tell them apart.
  const hasOtherForm = ({ search }: Rule): boolean =>
    otherForms(search.toString()).some((form) => !searches.has(form));
  return given.map((typed) => {
    const rule = options.verbatim ? { ...typed, isVerbatim: true } : typed;
    const anyLineEnd = meansLineEnds(rule, options) || undefined;
    const anyForm = (takesForms && rule.anyForm && hasOtherForm(rule)) || undefined;
    const isSettled = anyLineEnd === rule.anyLineEnd && anyForm === rule.anyForm;
    return isSettled ? rule : { ...rule, anyLineEnd, anyForm };
  });
}

/** For settled rules. */
export function hasLeeway({ anyLineEnd, anyForm }: Rule): boolean {
  return Boolean(anyLineEnd ?? anyForm);
}

/** Whether a pass of settled rules must see line ends as their bytes, because one of its searches names those. */
export function seeksEolBytes(rules: readonly Rule[], options: MatchOptions): boolean {
  if (!usesRegex(options))
    return rules.some(
      ({ search, anyLineEnd }) => !anyLineEnd && (search.includes(LF) || search.includes(CR)),
    );
  const namesLf = (search: Buffer): boolean =>
    tokensOf(search).some((token) => token === '\n' || token === '\\n');
  return rules.some(({ search, anyLineEnd }) =>
    anyLineEnd
      ? !options.multiline && namesCr(search, true)
      : namesCr(search, true) || (options.multiline && namesLf(search)),
  );
}

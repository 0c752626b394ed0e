// The library's calls that apply rules to a stream, a buffer or a string.
import { MulchError } from '../base/errors.js';
import { isData, toBytes } from '../base/utf8.js';
import { Engine, transformWhole } from '../engine/engine.js';
import type { MatchOptions } from '../engine/options.js';
import { parseRule } from '../rules/parse.js';
import { plainRule, reversed, type MatchInfo, type Replacer, type Rule } from '../rules/rule.js';
import { EngineTransform, type MulchStream } from '../stream/transform.js';
import { TextAsBytes } from './text-as-bytes.js';

/** A rule as text (`'/old/new/'`), or as plain strings or bytes. A function makes the replacement for each match. */
export type RuleInput =
  | string
  | { readonly search: string | Uint8Array; readonly replacement: string | Uint8Array | Replacer };

export type Rules = RuleInput | readonly RuleInput[];

export interface MulchOptions extends MatchOptions {
  readonly signal?: AbortSignal;
}

// Setting up WebAssembly memory takes longer than the plain kernels need for less than this.
const SMALL_INPUT = 16 * 1024;

/** @internal */
export function toRules(rules: Rules): Rule[] {
  return [rules].flat().map((rule) => {
    if (typeof rule === 'string') return parseRule(rule);
    if (isData(rule?.search) && typeof rule.replacement === 'function')
      return { ...plainRule(rule.search, ''), replace: rule.replacement };
    if (isData(rule?.search) && isData(rule.replacement))
      return { ...rule, ...plainRule(rule.search, rule.replacement) };
    throw new MulchError(
      'BAD_RULE',
      "a rule is a string such as '/old/new/', or { search, replacement }",
    );
  });
}

/** The rules that undo `rules` as far as can be: each one swapped, and the last one first. */
export function reverseRules(rules: Rules): Rule[] {
  return reversed(toRules(rules));
}

/** @internal */
export function engineForWhole(
  input: Buffer,
  rules: readonly Rule[],
  options: MatchOptions,
): Engine {
  const isSmall = input.length < SMALL_INPUT;
  return new Engine(
    rules,
    isSmall ? { ...options, simd: false, chunkBytes: Math.max(input.length, 256) } : options,
  );
}

/** A Transform that applies the rules to the bytes that pass. Its chunks are never reused. */
export function mulch(rules: Rules, options: MulchOptions = {}): MulchStream {
  return new EngineTransform(new Engine(toRules(rules), options), options.signal);
}

/** Applies the rules to a whole buffer. */
export function mulchBuffer(
  input: Uint8Array,
  rules: Rules,
  options: MatchOptions = {},
): { output: Buffer; count: number } {
  const bytes = toBytes(input);
  const engine = engineForWhole(bytes, toRules(rules), options);
  return { output: transformWhole(engine, bytes), count: engine.count };
}

/** Applies the rules to a string, as to its UTF-8. */
export function mulchString(
  input: string,
  rules: Rules,
  options: Omit<MatchOptions, 'encoding'> = {},
): { output: string; count: number } {
  const text = new TextAsBytes(input);
  const hide = <Side>(side: Side): Side | string =>
    typeof side === 'string' ? text.hide(side) : side;
  const hidden = [rules].flat().map((rule): RuleInput => {
    if (typeof rule === 'string' || !text.hidesAny) return hide(rule);
    const { search, replacement } = rule;
    if (typeof replacement !== 'function')
      return { ...rule, search: hide(search), replacement: hide(replacement) };
    const show = (match: MatchInfo): MatchInfo => {
      const groups = Object.entries(match.groups).map(
        ([key, group]) => [key, group && text.show(group)] as const,
      );
      return {
        ...match,
        text: text.show(match.text),
        groups: Object.assign([], Object.fromEntries(groups)),
      };
    };
    return { search: hide(search), replacement: (match) => hide(replacement(show(match))) };
  });
  const { output, count } = mulchBuffer(text.bytes, hidden, { ...options, encoding: 'bytes' });
  return { output: text.read(output), count };
}

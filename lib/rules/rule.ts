import { isAscii, isUtf8 } from 'node:buffer';
import { MulchError } from '../base/errors.js';
import { LIMITS, overLimit } from '../base/limits.js';
import { toBytes } from '../base/utf8.js';

/** The options that add rules of their own. */
export type BuiltIn = 'env' | 'stripBom' | 'finalNewline' | 'eol';

/** Bytes to find, and the bytes to put in their place. */
export interface Rule {
  readonly search: Buffer;
  readonly replacement: Buffer;
  /**
   * Where `@x`, `@h` or `@d` put a byte. Such a byte is not text, and is never re-encoded.
   * @internal
   */
  readonly rawAt?: { readonly search: readonly number[]; readonly replacement: readonly number[] };
  /**
   * Nothing in the replacement is special, even for a regular expression.
   * @internal
   */
  readonly isVerbatim?: boolean;
  /**
   * It was given as text, in which an LF stands for a line end of any kind.
   * @internal
   */
  readonly anyLineEnd?: boolean;
  /**
   * It was given as text, which is the same in each of Unicode's normal forms.
   * @internal
   */
  readonly anyForm?: boolean;
  /**
   * Such a rule does just what RxMulch would.
   * @internal
   */
  readonly isFromControlFile?: boolean;
  /**
   * Makes the replacement for each match, in place of `replacement`.
   * @internal
   */
  readonly replace?: Replacer;
  /**
   * Set if the search was given as a `RegExp`, and has been rewritten as a strict pattern.
   * @internal
   */
  readonly regExp?: RegExpTraits;
  /**
   * The option that has added it. Its search then only names it in messages.
   * @internal
   */
  readonly builtIn?: BuiltIn;
}

/** @internal */
export interface RegExpTraits {
  /** As it was written, with its flags. */
  readonly name: string;
  readonly isGlobal: boolean;
  readonly ignoreCase: boolean;
  /** It has no `u`, and could tell the two halves of a character beyond U+FFFF apart. */
  readonly seesHalves: boolean;
  readonly isUnicode: boolean;
}

/** For messages. @internal */
export function nameOfRule({ search, regExp }: Rule): string {
  return regExp?.name ?? search.toString();
}

/** What a replacement function is told of a match. Where a string is wanted, it reads as its `text`. */
export interface MatchInfo {
  readonly text: string;
  /** As in the result of `exec`, the whole match and then each group. A named group is also a property. */
  readonly groups: readonly (string | undefined)[] & Readonly<Record<string, string | undefined>>;
  /** How many bytes of the rule's input come before the match. Other encodings are counted as UTF-8. */
  readonly offset: number;
  /** In `editInPlace`: the file, as in its result. */
  readonly path?: string;
}

/** The `length` and the methods of a string. */
export type StringMembers = Pick<string, Exclude<keyof string, number>>;

/** As for `String.prototype.replace`, the groups follow as further arguments. */
export type Replacer = (
  match: MatchInfo & StringMembers,
  ...groups: (string | undefined)[]
) => string | Uint8Array | MatchInfo;

export function plainRule(search: string | Uint8Array, replacement: string | Uint8Array): Rule {
  return { search: toBytes(search), replacement: toBytes(replacement) };
}

/** Marks a rule as text that a person has typed. Bytes that it gives by number stay exact. */
export function asText(rule: Rule): Rule {
  const { search, replacement } = rule;
  const anyForm = !(isAscii(search) && isAscii(replacement)) && isTextRule(rule);
  return { ...rule, anyLineEnd: true, ...(anyForm && { anyForm }) };
}

export function textRule(search: string | Uint8Array, replacement: string | Uint8Array): Rule {
  return asText(plainRule(search, replacement));
}

/** Whether a rule means characters, whatever their encoding, and not particular bytes. */
export function isTextRule(rule: Rule): boolean {
  return rule.rawAt === undefined && isUtf8(rule.search) && isUtf8(rule.replacement);
}

export function swapSides(rule: Rule): Rule {
  const { search, replacement, rawAt } = rule;
  const swapped = { ...rule, search: replacement, replacement: search };
  if (rawAt === undefined) return swapped;
  return { ...swapped, rawAt: { search: rawAt.replacement, replacement: rawAt.search } };
}

/** Each rule swapped, and the last one first. */
export function reversed(rules: readonly Rule[]): Rule[] {
  if (rules.some((rule) => rule.replace))
    throw new MulchError('BAD_RULE', 'a rule with a function cannot be reversed');
  if (rules.some((rule) => rule.regExp))
    throw new MulchError('BAD_RULE', 'a rule with a RegExp cannot be reversed');
  if (rules.some((rule) => rule.replacement.length === 0)) {
    throw new MulchError('BAD_RULE', 'the search string is empty after reversing');
  }
  return rules.map(swapSides).reverse();
}

export function checkSearchSize(search: Buffer): void {
  if (search.length > LIMITS.searchBytes) throw overLimit('a search string', LIMITS.searchBytes);
}

export function checkRuleCount(count: number): void {
  if (count > LIMITS.rules) throw overLimit('the number of rules', LIMITS.rules);
}

export function checkAllSearchBytes(searches: readonly Buffer[]): void {
  if (searches.reduce((sum, { length }) => sum + length, 0) > LIMITS.allSearchBytes)
    throw overLimit('the number of bytes in all search strings', LIMITS.allSearchBytes);
}

export function checkRules(rules: readonly Rule[]): void {
  checkRuleCount(rules.length);
  for (const { search } of rules) {
    if (search.length === 0) throw new MulchError('BAD_RULE', 'the search string is empty');
    checkSearchSize(search);
  }
  checkAllSearchBytes(rules.map(({ search }) => search));
}

// Reads one rule with delimiters, such as `/old/new/`.
import { isUtf8 } from 'node:buffer';
import { defined } from '../base/assert.js';
import { MulchError } from '../base/errors.js';
import { codePointAt, toBytes, utf8Length } from '../base/utf8.js';
import { readEscapes, type Unescaped } from './escapes.js';
import { errorAt } from './place.js';
import { asText, checkSearchSize, swapSides, type Rule } from './rule.js';

export interface RuleContext {
  /** Forgive mistakes as RxMulch does, and report here those that deserve a warning. */
  readonly forgive?: (warning: string) => void;
  /** The rule only counts, so it may stop after its search string. */
  readonly counting?: boolean;
  readonly reverse?: boolean;
}

export interface ParsedRule {
  /** Missing when a forgiven empty search string left nothing to do. */
  readonly rule: Rule | undefined;
  /** How many delimiters the rule has, at most three. */
  readonly delimiters: number;
}

const ADDRESS_READ_AS_ESCAPE =
  'the @ of this e-mail address is read as an escape; write @@ for an @';

function delimiterOf(bytes: Buffer): string {
  const character = bytes.toString('latin1', 0, utf8Length(codePointAt(bytes, 0, bytes.length)));
  // In a code page, the first bytes can be a character of UTF-8 by chance, but hardly three times.
  const isMeant = isUtf8(bytes) || bytes.toString('latin1').split(character, 4).length > 3;
  return isMeant ? character : character.charAt(0);
}

export function unusedDelimiter(source: string): string {
  return Array.from('/|#%,:').find((candidate) => !source.includes(candidate)) ?? '~';
}

function refuseWordDelimiter(bytes: Buffer, source: string, counting: boolean): void {
  const text = bytes.toString();
  // The first test spares the usual rule the building of the second.
  if (/^[!-/:-@|]/.test(text) || !/^[\p{L}\p{N}]/u.test(text)) return;
  const other = unusedDelimiter(source);
  throw errorAt(source, 0, { kind: 'word-as-delimiter', rule: text, other, isCounting: counting });
}

function checkAddress(source: string, side: Unescaped, context: RuleContext): void {
  if (side.addressAt === undefined) return;
  if (context.forgive) return context.forgive(ADDRESS_READ_AS_ESCAPE);
  const advice =
    'or give OLD NEW as plain strings; if the byte is meant, write it as @xNN (ESC is @x1B)';
  throw errorAt(source, side.addressAt, `${ADDRESS_READ_AS_ESCAPE}, ${advice}`);
}

/** Reads `DsearchDreplacementD`. */
export function readRule(text: string | Uint8Array, context: RuleContext = {}): ParsedRule {
  const bytes = toBytes(text);
  if (bytes.length === 0) throw new MulchError('BAD_RULE', 'the rule is empty; write /OLD/NEW/');
  const source = bytes.toString('latin1');
  const delimiter = delimiterOf(bytes);
  const width = delimiter.length;
  const nextDelimiter = (from: number): number => {
    const at = source.indexOf(delimiter, from);
    return at < 0 ? source.length : at;
  };
  const second = nextDelimiter(width);
  const third = nextDelimiter(second + width);
  const delimiters = 1 + Number(second < source.length) + Number(third < source.length);

  if (!context.forgive) refuseWordDelimiter(bytes, source, context.counting === true);
  if (delimiters < 3 && !context.counting) {
    throw errorAt(
      source,
      source.length,
      'the last delimiter is missing: the first character of a rule must appear in it three times',
    );
  }
  if (!context.forgive && third + width < source.length) {
    const advice = `use another delimiter, one that is in neither string, such as ${unusedDelimiter(source)}`;
    throw errorAt(source, third + width, `text after the third delimiter; ${advice}`);
  }

  const search = readEscapes(source, width, second);
  const replacement = readEscapes(source, second + width, third);
  checkAddress(source, search, context);
  checkAddress(source, replacement, context);
  let rule: Rule = { search: search.bytes, replacement: replacement.bytes };
  if (search.rawAt.length + replacement.rawAt.length > 0) {
    rule = { ...rule, rawAt: { search: search.rawAt, replacement: replacement.rawAt } };
  }
  // RxMulch knows only bytes. Its rules have no LF but by an escape, so only the `\n` of a pattern is a line end.
  rule = context.forgive ? { ...rule, anyLineEnd: true, isFromControlFile: true } : asText(rule);
  if (search.namesLf || replacement.namesLf) rule = { ...rule, anyLineEnd: undefined };
  if (context.reverse) rule = swapSides(rule);
  checkSearchSize(rule.search);
  if (rule.search.length > 0) return { rule, delimiters };

  const reason = `the search string is empty${context.reverse ? ' after reversing' : ''}`;
  if (!context.forgive) throw errorAt(source, context.reverse ? third : width, reason);
  context.forgive(`${reason}; rule skipped`);
  return { rule: undefined, delimiters };
}

/** Like `readRule` where nothing is forgiven, so that there is always a rule. */
export function readStrictRule(
  text: string | Uint8Array,
  context: Omit<RuleContext, 'forgive'> = {},
): ParsedRule & { readonly rule: Rule } {
  const { rule, delimiters } = readRule(text, context);
  return { rule: defined(rule), delimiters };
}

export function parseRule(text: string | Uint8Array): Rule {
  return readStrictRule(text).rule;
}

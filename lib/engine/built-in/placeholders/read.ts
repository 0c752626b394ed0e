// Reads one placeholder: PREFIX NAME [|CONVERSION]... [OPERATOR WORD] SUFFIX.
import { CR, LF } from '../../../base/utf8.js';
import type { PlaceholderForm } from '../../../options/placeholder-form.js';

export type Operator = '-' | '=' | '+' | '?';

export interface Placeholder {
  readonly name: string;
  /** For one that is escaped or faulty: where the search is to go on. */
  readonly end: number;
  /** The `$`s before its own. Each two stand for one, and an odd one makes the placeholder text. */
  readonly dollars: number;
  readonly conversions?: readonly string[];
  readonly operator?: Operator;
  /** The operator has a colon, so that an empty value counts as none. */
  readonly wantsText?: boolean;
  readonly word?: Buffer;
  /** It only starts like a placeholder. */
  readonly isFaulty?: boolean;
}

/** More bytes could decide it. */
export const OPEN = 'open';
type Answer<Found> = Found | typeof OPEN | undefined;

export const LONGEST_PLACEHOLDER = 4096;
const LONGEST_NAME = 255;
// Otherwise each of many open placeholders would be read to the limit of its length.
const MOST_OPEN_BRACKETS = 64;

const code = (character: string): number => character.charCodeAt(0);
export const DOLLAR = code('$');
const [UNDERSCORE, COLON, BAR] = [code('_'), code(':'), code('|')];
const OPERATORS = new Map((['-', '=', '+', '?'] as const).map((each) => [code(each), each]));
const OPENERS = new Map(['{}', '()', '[]', '<>'].map((pair) => [pair.charCodeAt(1), code(pair)]));
// In `${#NAME}` and `${!NAME}`, the operator comes first.
const isLeadingOperator = (byte = 0): boolean => byte === 0x21 || byte === 0x23;

const isDigit = (byte = 0): boolean => byte >= 0x30 && byte <= 0x39;
const isBlank = (byte = 0): boolean => byte === 0x20 || byte === 0x09;

function isInName(byte = 0): boolean {
  const small = byte | 0x20;
  return (small >= 0x61 && small <= 0x7a) || isDigit(byte) || byte === UNDERSCORE;
}

/** Reads at one place. A look past the bytes that it has is noted, since it may have led to a wrong answer. */
export class PlaceholderReader {
  private bytes: Buffer = Buffer.alloc(0);
  private to = 0;
  private hasLookedPast = false;

  /** `hasValue` settles where a name ends if the suffix could be a part of it. */
  constructor(private readonly hasValue: (name: string) => boolean) {}

  /** Unless `isEnd`, more bytes follow `to`. */
  read(
    form: PlaceholderForm,
    bytes: Buffer,
    at: number,
    to: number,
    isEnd: boolean,
  ): Answer<Placeholder> {
    this.bytes = bytes;
    this.to = Math.min(to, at + LONGEST_PLACEHOLDER);
    this.hasLookedPast = false;
    const found = this.placeholderAt(form, at);
    return this.hasLookedPast && !isEnd && to < at + LONGEST_PLACEHOLDER ? OPEN : found;
  }

  private byteAt(at: number): number | undefined {
    if (at < this.to) return this.bytes[at];
    this.hasLookedPast = true;
    return undefined;
  }

  private has(text: Buffer, at: number): boolean {
    for (let index = 0; index < text.length; index++)
      if (this.byteAt(at + index) !== text[index]) return false;
    return true;
  }

  private pastBlanks({ allowsBlanks }: PlaceholderForm, at: number): number {
    while (allowsBlanks && isBlank(this.byteAt(at))) at++;
    return at;
  }

  private pastName(at: number): number {
    const last = at + LONGEST_NAME;
    while (at <= last && isInName(this.byteAt(at))) at++;
    return at;
  }

  private placeholderAt(form: PlaceholderForm, start: number): Placeholder | undefined {
    const { prefix, suffix, isBracketed } = form;
    let at = start;
    // A row of `$`s is read once, from its first.
    if (form.hasEscape && this.bytes[at - 1] === DOLLAR) return undefined;
    while (form.hasEscape && this.byteAt(at) === DOLLAR && this.byteAt(at + 1) === DOLLAR) at++;
    const dollars = at - start;
    if (!this.has(prefix, at) || (prefix.length === 0 && isInName(this.bytes[at - 1])))
      return undefined;
    const inside = at + prefix.length;
    at = this.pastBlanks(form, inside);
    const isLed = isBracketed && form.nameStart === '' && isLeadingOperator(this.byteAt(at));
    if (isLed) at++;
    const first = this.byteAt(at);
    if (!isInName(first) || isDigit(first)) return undefined;
    if (first === UNDERSCORE && prefix.at(-1) === UNDERSCORE) return undefined;
    const nameEnd = this.pastName(at);
    const name = this.bytes.toString('latin1', at, nameEnd);
    if (name === '_' || !name.startsWith(form.nameStart) || form.names?.has(name) === false)
      return undefined;

    const isWhole = name.length <= LONGEST_NAME && !isLed;
    if (suffix.length === 0) return isWhole ? { name, end: nameEnd, dollars } : undefined;
    const shorter = isInName(suffix[0]) ? this.withinName(form, name, at) : undefined;
    if (shorter && this.hasValue(shorter.name)) return { ...shorter, dollars };
    const found = isWhole ? this.afterName(form, name, nameEnd, dollars) : undefined;
    if (found ?? shorter) return found ?? (shorter && { ...shorter, dollars });
    return isBracketed ? { name, end: inside, dollars, isFaulty: true } : undefined;
  }

  /** In `__A__B__`: the longest name that has a value, or else the shortest. */
  private withinName(
    { suffix, nameStart }: PlaceholderForm,
    run: string,
    at: number,
  ): { name: string; end: number } | undefined {
    let found;
    for (let length = run.length; length >= Math.max(1, nameStart.length); length--) {
      if (!this.has(suffix, at + length)) continue;
      found = { name: run.slice(0, length), end: at + length + suffix.length };
      if (this.hasValue(found.name)) break;
    }
    return found;
  }

  private afterName(
    form: PlaceholderForm,
    name: string,
    from: number,
    dollars: number,
  ): Placeholder | undefined {
    const { suffix } = form;
    let at = this.pastBlanks(form, from);
    let conversions: string[] | undefined;
    while (!this.has(suffix, at) && this.byteAt(at) === BAR) {
      const start = this.pastBlanks(form, at + 1);
      for (at = start; isInName(this.byteAt(at)) && !this.has(suffix, at);) at++;
      if (at === start) return undefined;
      (conversions ??= []).push(this.bytes.toString('latin1', start, at));
      at = this.pastBlanks(form, at);
    }
    if (this.has(suffix, at)) return { name, end: at + suffix.length, dollars, conversions };
    const wantsText = this.byteAt(at) === COLON;
    if (wantsText) at++;
    const operator = OPERATORS.get(this.byteAt(at++) ?? 0);
    const close = operator && this.endOfWord(form, at);
    if (close === undefined) return undefined;
    let wordEnd = close;
    while (form.allowsBlanks && wordEnd > at && isBlank(this.bytes[wordEnd - 1])) wordEnd--;
    const word = this.bytes.subarray(at, wordEnd);
    return { name, end: close + suffix.length, dollars, conversions, operator, wantsText, word };
  }

  /** The place of the suffix. Brackets on the way are balanced, and without brackets it is on the same line. */
  private endOfWord(
    { prefix, suffix, isBracketed }: PlaceholderForm,
    at: number,
  ): number | undefined {
    const closer = suffix.at(-1) ?? 0;
    const opener = isBracketed ? OPENERS.get(closer) : undefined;
    for (
      let depth = 0, byte;
      (byte = this.byteAt(at)) !== undefined && depth <= MOST_OPEN_BRACKETS;
      at++
    ) {
      if (depth === 0 && this.has(suffix, at)) return at;
      if (opener !== undefined)
        depth = Math.max(0, depth + Number(byte === opener) - Number(byte === closer));
      else if (byte === LF || byte === CR) return undefined;
      else if (this.has(suffix, at)) [depth, at] = [depth - 1, at + suffix.length - 1];
      else if (prefix.length > 0 && this.has(prefix, at)) depth++;
    }
    return undefined;
  }
}

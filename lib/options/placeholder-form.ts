// The form of a placeholder, such as `${APP_*}`, and how one is read from a text.
import { usageError } from '../base/errors.js';
import { CR, LF } from '../base/utf8.js';

export interface PlaceholderForm {
  readonly prefix: Buffer;
  /** The prefix, and what each name must begin with. */
  readonly start: Buffer;
  readonly suffix: Buffer;
}

export interface Placeholder {
  readonly name: string;
  readonly end: number;
  /** The text after `:-`. */
  readonly fallback?: Buffer;
}

/** A longer text is no placeholder. */
export const LONGEST_PLACEHOLDER = 4096;

const [UNDERSCORE, COLON, DASH] = [0x5f, 0x3a, 0x2d];

export function parseForm(text: string): PlaceholderForm {
  const [before = '', suffix, ...more] = text.split('*');
  if (suffix === undefined || more.length > 0 || before === '')
    throw usageError({ kind: 'bad-placeholder-form', given: text });
  // In `__APP_*__` the first underscores are the prefix, and in `${_APP*}` they start the name.
  const keepsUnderscores = suffix.startsWith('_') || /^\w*$/.test(before);
  const prefix = before.replace(keepsUnderscores ? /[a-z]\w*$/i : /\w*$/, '');
  return { prefix: Buffer.from(prefix), start: Buffer.from(before), suffix: Buffer.from(suffix) };
}

const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;

function isInName(byte = 0): boolean {
  const small = byte | 0x20;
  return (small >= 0x61 && small <= 0x7a) || isDigit(byte) || byte === UNDERSCORE;
}

/** Whether `text` stands at `at`; `open` if the bytes up to `to` agree with it, but are too few. */
function standsAt(bytes: Buffer, at: number, to: number, text: Buffer): boolean | 'open' {
  for (let index = 0; index < text.length; index++) {
    if (at + index >= to) return 'open';
    if (bytes[at + index] !== text[index]) return false;
  }
  return true;
}

/** Where a default ends: at the suffix, on the same line. It may hold further placeholders. */
function endOfFallback(
  { prefix, suffix }: PlaceholderForm,
  bytes: Buffer,
  at: number,
  to: number,
): number | 'open' | undefined {
  for (let depth = 0; at < to; at++) {
    if (bytes[at] === LF || bytes[at] === CR) return undefined;
    const closes = standsAt(bytes, at, to, suffix);
    if (closes === 'open') break;
    if (closes && depth-- === 0) return at;
    if (closes) at += suffix.length - 1;
    else if (prefix.length > 0 && standsAt(bytes, at, to, prefix) === true) depth++;
  }
  return 'open';
}

/**
 * Reads the placeholder that starts at `at`. `open` says that more bytes after `to` could decide it, which
 * is asked only unless `isEnd`. `hasValue` settles where a name ends if the suffix could be a part of it.
 */
export function readPlaceholder(
  form: PlaceholderForm,
  bytes: Buffer,
  [at, limit, isEnd]: readonly [at: number, to: number, isEnd: boolean],
  hasValue: (name: string) => boolean,
): Placeholder | 'open' | undefined {
  const { prefix, start, suffix } = form;
  const to = Math.min(limit, at + LONGEST_PLACEHOLDER);
  const open = isEnd || to < limit ? undefined : 'open';
  const begins = standsAt(bytes, at, to, start);
  if (begins !== true) return begins ? open : undefined;
  if (prefix.length === 0 && isInName(bytes[at - 1])) return undefined;
  const nameStart = at + prefix.length;
  let nameEnd = at + start.length;
  while (nameEnd < to && isInName(bytes[nameEnd])) nameEnd++;
  if (nameEnd === to && open) return open;
  const first = bytes[nameStart] ?? 0;
  const continuesPrefix = first === UNDERSCORE && prefix.at(-1) === UNDERSCORE;
  if (nameEnd === nameStart || isDigit(first) || continuesPrefix) return undefined;

  const nameUpTo = (end: number): string => bytes.toString('latin1', nameStart, end);
  let shortest: Placeholder | undefined;
  const leastEnd = isInName(suffix[0]) ? Math.max(at + start.length, nameStart + 1) : nameEnd;
  for (let end = nameEnd; end >= leastEnd; end--) {
    const closes = standsAt(bytes, end, to, suffix);
    if (closes === 'open' && open) return open;
    if (closes !== true) continue;
    shortest = { name: nameUpTo(end), end: end + suffix.length };
    if (leastEnd === nameEnd || hasValue(shortest.name)) return shortest;
  }
  if (suffix.length === 0 || bytes[nameEnd] !== COLON || nameEnd === to) return shortest;
  if (nameEnd + 1 === to) return open ?? shortest;
  const end = bytes[nameEnd + 1] === DASH ? endOfFallback(form, bytes, nameEnd + 2, to) : undefined;
  if (typeof end !== 'number') return (end && open) ?? shortest;
  const fallback = bytes.subarray(nameEnd + 2, end);
  return { name: nameUpTo(nameEnd), end: end + suffix.length, fallback };
}

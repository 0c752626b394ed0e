// Checks of what a ported program passes. An argument that is not supported is an error, and never ignored.
import { usageError, wrongType } from '../base/errors.js';
import * as load from '../base/lazy.js';
import { encodeLossless, toBytes } from '../base/utf8.js';

/** `extra` is what came after a call's last parameter. */
export function refuseExtra(call: string, extra: readonly unknown[]): void {
  if (extra.some((argument) => argument !== undefined))
    throw usageError(`too many arguments for ${call}`);
}

/** In REXX a number may come as a string. */
export type Whole = number | `${number}`;

export function whole(value: Whole, what: string, least: number): number {
  const number = typeof value === 'string' && /^\s*\+?\d+\s*$/.test(value) ? Number(value) : value;
  if (typeof number === 'number' && Number.isSafeInteger(number) && number >= least) return number;
  throw usageError(`${what} must be a whole number, ${least} or more, and not ${String(value)}`);
}

export function optionalWhole(
  value: Whole | undefined,
  what: string,
  least: number,
): number | undefined {
  return value === undefined ? undefined : whole(value, what, least);
}

/** As in REXX, a word may be cut short, and have any letter case. The first that fits is taken. */
export function keyword<Word extends string>(
  text: string,
  words: readonly Word[],
  what: string,
): Word {
  if (typeof text !== 'string') throw wrongType(`a word for ${what}`, text);
  const word = words.find((candidate) => text !== '' && candidate.startsWith(text.toLowerCase()));
  if (word === undefined)
    throw usageError(`${what} is ${words.join(' or ')}, and '${text}' is not supported`);
  return word;
}

export function wordsOf(text: string): string[] {
  if (typeof text !== 'string') throw wrongType('a string', text);
  return text.match(/[=<+-]|[^\s=<+-]+/g) ?? [];
}

/** Of words that exclude each other, the one that was given. */
export function oneOf<Word extends string>(
  given: readonly string[],
  ...words: Word[]
): Word | undefined {
  const [first, second] = given.filter((word): word is Word => words.includes(word as Word));
  if (second) throw usageError(`${first} and ${second} cannot both be given`);
  return first;
}

export type ArrayUnit = 'lines' | 'chars';

/** As in ooRexx, only its first letter counts, in either case. */
export type UnitName = ArrayUnit | (string & {});

export function isByLines(unit: UnitName): boolean {
  const word = typeof unit === 'string' && /^[lc]/i.test(unit) ? unit.charAt(0) : unit;
  return keyword(word, ['lines', 'chars'], 'the unit') === 'lines';
}

export type Item = string | number | Uint8Array;

export function bytesOf(data: Item): Buffer {
  return typeof data === 'string' || typeof data === 'number'
    ? encodeLossless(String(data))
    : toBytes(data);
}

export function isIterable(value: unknown): boolean {
  return typeof (value as Partial<Iterable<unknown>> | null)?.[Symbol.iterator] === 'function';
}

/** The bytes of each item, with its line end. */
export function bytesOfItems(items: Iterable<Item>, unit: UnitName): Buffer[] {
  const end = Buffer.from(isByLines(unit) ? '\n' : '');
  if (!isIterable(items)) throw wrongType('an array or another iterable', items);
  return Array.from(items, (item) => Buffer.concat([bytesOf(item), end]));
}

export function pathOf(name: string | URL): string {
  if (name instanceof URL && name.protocol === 'file:') return load.url().fileURLToPath(name);
  if (typeof name !== 'string') throw wrongType('a path or a file: URL', name);
  return name.startsWith('file:///') ? load.url().fileURLToPath(name) : name;
}

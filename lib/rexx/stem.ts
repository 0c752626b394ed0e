import { MulchError, wrongType } from '../base/errors.js';
import { isIterable } from './arguments.js';

/** A REXX stem: element 0 holds the count, and 1 to n the items. */
export type Stem<Item> = [number, ...Item[]];

export function toStem<Item>(items: Iterable<Item>): Stem<Item> {
  if (!isIterable(items)) throw wrongType('an array or another iterable', items);
  const all = [...items];
  return [all.length, ...all];
}

/** The items that the count takes in; as in REXX, any beyond it do not belong. */
export function fromStem<Item>(stem: Readonly<Stem<Item>>): Item[] {
  if (!isIterable(stem)) throw wrongType('a stem', stem);
  const [count, ...items] = stem;
  if (!Number.isInteger(count) || count < 0 || count > items.length) {
    throw new MulchError(
      'BAD_OPTION',
      `element 0 of this stem must be a count from 0 to ${items.length}`,
    );
  }
  return items.slice(0, count);
}

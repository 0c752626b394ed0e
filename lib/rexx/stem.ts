import { MulchError } from '../base/errors.js';

/** A REXX stem: element 0 holds the count, and 1 to n the items. */
export type Stem<Item> = [number, ...Item[]];

export function toStem<Item>(items: readonly Item[]): Stem<Item> {
  return [items.length, ...items];
}

/** The items that the count takes in; as in REXX, any beyond it do not belong. */
export function fromStem<Item>(stem: Readonly<Stem<Item>>): Item[] {
  const [count, ...items] = stem;
  if (!Number.isInteger(count) || count < 0 || count > items.length) {
    throw new MulchError(
      'BAD_OPTION',
      `element 0 of this stem must be a count from 0 to ${items.length}`,
    );
  }
  return items.slice(0, count);
}

import { usageError, wrongType } from '../base/errors.js';
import {
  isByLines,
  isIterable,
  refuseExtra,
  whole,
  type UnitName,
  type Whole,
} from './arguments.js';
import { fromStem, toStem, type Stem } from './stem.js';

/** An ooRexx array: it counts from 1, and may have holes. `undefined` stands for `.nil`, and for a hole. */
export class RexxArray<Item = string> implements Iterable<Item> {
  private readonly slots = new Map<number, Item>();
  private capacity: number;
  private last = 0;

  constructor(capacity: Whole = 0, ...extra: never[]) {
    refuseExtra('RexxArray', extra);
    this.capacity = whole(capacity, 'the size', 0);
  }

  /** An `undefined` among the items leaves a hole. */
  static from<Item>(items: Iterable<Item | undefined>, ...extra: never[]): RexxArray<Item> {
    refuseExtra('from', extra);
    if (!isIterable(items)) throw wrongType('an array or another iterable', items);
    const all = [...items];
    const array = new RexxArray<Item>(all.length);
    all.forEach((item, index) => item === undefined || array.put(item, index + 1));
    return array;
  }

  static fromStem<Item>(stem: Readonly<Stem<Item>>, ...extra: never[]): RexxArray<Item> {
    refuseExtra('fromStem', extra);
    return RexxArray.from(fromStem(stem));
  }

  /** The array grows as far as needed. */
  put(item: Item, index: Whole, ...extra: never[]): void {
    refuseExtra('put', extra);
    if (item === undefined) throw usageError('put needs an item');
    const place = whole(index, 'the index', 1);
    this.slots.set(place, item);
    this.last = Math.max(this.last, place);
    this.capacity = Math.max(this.capacity, place);
  }

  at(index: Whole, ...extra: never[]): Item | undefined {
    refuseExtra('at', extra);
    return this.slots.get(whole(index, 'the index', 1));
  }

  /** Puts the item after the last one, and returns its index. */
  append(item: Item, ...extra: never[]): number {
    this.put(item, this.last + 1, ...extra);
    return this.last;
  }

  /** How many items there are. */
  items(...extra: never[]): number {
    refuseExtra('items', extra);
    return this.slots.size;
  }

  /** How many places there are, holes included. */
  size(...extra: never[]): number {
    refuseExtra('size', extra);
    return this.capacity;
  }

  /** The items as lines, joined by LF or `separator`; or with `chars`, by nothing. */
  makeString(unit: UnitName = 'lines', separator?: string, ...extra: never[]): string {
    const byLines = isByLines(unit);
    refuseExtra('makeString', byLines ? extra : [separator, ...extra]);
    return this.toArray().join(byLines ? (separator ?? '\n') : '');
  }

  /** The same as `makeString`, so that `String(array)` gives a line for each item. */
  toString(unit?: UnitName, separator?: string, ...extra: never[]): string {
    return this.makeString(unit, separator, ...extra);
  }

  /** The items in order, without the holes. */
  toArray(...extra: never[]): Item[] {
    refuseExtra('toArray', extra);
    return [...this.slots].sort(([a], [b]) => a - b).map(([, item]) => item);
  }

  toStem(...extra: never[]): Stem<Item> {
    return toStem(this.toArray(...extra));
  }

  [Symbol.iterator](): Iterator<Item> {
    return this.toArray().values();
  }
}

// The Array class of ooRexx.
import { usageError, wrongType } from '../base/errors.js';
import {
  isByLines,
  isIterable,
  refuseExtra,
  whole,
  type Item as Data,
  type UnitName,
  type Whole,
} from './arguments.js';
import { arrayIn, arrayOut } from './arrays.js';
import { fromStem, toStem, type Stem } from './stem.js';

/** A key is an index, right or wrong, unless it is a name. A mistake in arithmetic gives the last four. */
function isIndex(key: string | symbol): key is `${number}` {
  return (
    typeof key === 'string' &&
    (!/^[\p{L}_$@]/u.test(key) || ['NaN', 'Infinity', 'undefined', 'null'].includes(key))
  );
}

/** Makes `array[index]` call `at`, and an assignment to it call `put`. */
const BRACKETS: ProxyHandler<RexxArray<unknown>> = {
  get: (array, key, receiver): unknown =>
    isIndex(key) ? array.at(key) : Reflect.get(array, key, receiver),
  set(array, key, item, receiver): boolean {
    if (!isIndex(key)) return Reflect.set(array, key, item, receiver);
    array.put(item, key);
    return true;
  },
  has: (array, key) => (isIndex(key) ? array.at(key) !== undefined : key in array),
  deleteProperty(array, key): boolean {
    if (isIndex(key)) throw usageError('an item of a RexxArray cannot be deleted');
    return Reflect.deleteProperty(array, key);
  },
};

/** An ooRexx array: it counts from 1, and may have holes. `undefined` stands for `.nil`, and for a hole. */
export class RexxArray<Item = string> implements Iterable<Item> {
  /** `[]` and `[]=`, which are the same as `at` and `put`. */
  [index: number]: Item | undefined;

  private readonly slots = new Map<number, Item>();
  private capacity: number;
  private last = 0;

  constructor(capacity: Whole = 0, ...extra: never[]) {
    refuseExtra('RexxArray', extra);
    this.capacity = whole(capacity, 'the size', 0);
    return new Proxy<this>(this, BRACKETS);
  }

  /** An `undefined` among the items leaves a hole. */
  static from<Item>(items: Iterable<Item | undefined>, ...extra: never[]): RexxArray<Item> {
    refuseExtra('from', extra);
    if (!isIterable(items)) throw wrongType('an array or another iterable', items);
    const all = [...items];
    const array = new RexxArray<Item>(all.length);
    for (const [index, item] of all.entries()) if (item !== undefined) array.put(item, index + 1);
    return array;
  }

  static fromStem<Item>(stem: Readonly<Stem<Item>>, ...extra: never[]): RexxArray<Item> {
    refuseExtra('fromStem', extra);
    return RexxArray.from(fromStem(stem));
  }

  /** Each tail of the stem becomes an index, so holes stay. Element 0 is left out. */
  static makeArrayFromStemArray<Item>(
    stem: Readonly<Stem<Item | undefined>>,
    ...extra: never[]
  ): RexxArray<Item> {
    refuseExtra('makeArrayFromStemArray', extra);
    if (typeof stem !== 'object' || stem === null || !(0 in stem)) throw wrongType('a stem', stem);
    const array = new RexxArray<Item>();
    for (const [tail, item] of Object.entries(stem))
      if (tail !== '0' && item !== undefined) array.put(item as Item, tail as Whole);
    return array;
  }

  /** The lines or characters of a file or a stream; see the function `arrayIn`. */
  static async arrayIn(...args: Parameters<typeof arrayIn>): Promise<RexxArray> {
    return RexxArray.from(await arrayIn(...args));
  }

  /** Appends the items to a file, or writes them to a stream; see the function `arrayOut`. */
  arrayOut(
    this: Iterable<Data>,
    target: Parameters<typeof arrayOut>[1],
    unit?: UnitName,
    ...extra: never[]
  ): Promise<void> {
    return arrayOut(this, target, unit, ...extra);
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

  /** The name of the object, as ooRexx gives it. For the items, use `makeString`. */
  string(...extra: never[]): string {
    refuseExtra('string', extra);
    return 'an Array';
  }

  /** The items in order, without the holes. */
  toArray(...extra: never[]): Item[] {
    refuseExtra('toArray', extra);
    return [...this.slots].sort(([a], [b]) => a - b).map(([, item]) => item);
  }

  /** A stem that keeps each index as the tail, so holes stay. Element 0 holds the number of items. */
  makeStemArray(...extra: never[]): Stem<Item | undefined> {
    refuseExtra('makeStemArray', extra);
    const stem: Stem<Item | undefined> = [this.slots.size];
    for (const [index, item] of this.slots) stem[index] = item;
    return stem;
  }

  /** A stem without the holes. */
  toStem(...extra: never[]): Stem<Item> {
    return toStem(this.toArray(...extra));
  }

  [Symbol.iterator](): Iterator<Item> {
    return this.toArray().values();
  }
}

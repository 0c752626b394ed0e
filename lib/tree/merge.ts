// Merges the walks from several directories into one ordered stream.
import { defined } from '../base/assert.js';
import type { WalkEntry } from './walk.js';

type Groups = Iterator<WalkEntry[], void, undefined> & Iterable<WalkEntry[]>;

// With the lowest character in place of the slash, text order is the order of a walk.
const orderKey = (entry: WalkEntry): string => entry.path.replaceAll('/', '\0');

function* mergeTwo(left: Groups, right: Groups): Generator<WalkEntry[], void, undefined> {
  let [a, b] = [left.next().value, right.next().value];
  while (a && b) {
    const group: WalkEntry[] = [];
    let [i, j] = [0, 0];
    while (i < a.length && j < b.length) {
      const [keyA, keyB] = [orderKey(defined(a[i])), orderKey(defined(b[j]))];
      group.push(keyA <= keyB ? defined(a[i]) : defined(b[j]));
      if (keyA <= keyB) i++;
      if (keyB <= keyA) j++;
    }
    yield group;
    a = i < a.length ? a.slice(i) : left.next().value;
    b = j < b.length ? b.slice(j) : right.next().value;
  }
  yield a ?? b ?? [];
  yield* a ? left : right;
}

/** Several walks as one, in order, with each path once. */
export function mergeWalks(walks: readonly Groups[]): Groups {
  if (walks.length <= 1) return walks[0] ?? [].values();
  const half = walks.length >> 1;
  return mergeTwo(mergeWalks(walks.slice(0, half)), mergeWalks(walks.slice(half)));
}

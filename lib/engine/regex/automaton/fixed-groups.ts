// In many patterns, such as `"([^"]*)"`, each group starts and ends a fixed number of bytes from an
// end of the match. Then the match need not be read again to find them.
import { lengthOf, type Part } from '../syntax/tree.js';

export interface FixedSlot {
  readonly slot: number;
  /** The slot that it is measured from: 0 for the start of the match, and 1 for its end. */
  readonly from: 0 | 1;
  readonly distance: number;
}

/** The top of a pattern as its parts, with a slot's number wherever a group starts or ends. */
function outline(part: Part): (Part | number)[] {
  if (part.kind === 'sequence') return part.parts.flatMap(outline);
  return part.kind === 'group'
    ? [2 * part.number, ...outline(part.body), 2 * part.number + 1]
    : [part];
}

/** Undefined unless all of these groups are fixed. */
export function fixedSlots(tree: Part, groups: readonly number[]): FixedSlot[] | undefined {
  const items = groups.some((group) => group > 0) ? outline(tree) : [];
  const found = new Map<number, FixedSlot>();
  for (const from of [0, 1] as const) {
    let distance = 0;
    for (const item of from === 0 ? items : items.toReversed()) {
      if (typeof item === 'number') {
        found.set(item, { slot: item, from, distance });
        continue;
      }
      const { min, max } = lengthOf(item);
      if (min !== max) break;
      distance += from === 0 ? min : -min;
    }
  }
  const wanted = groups.filter((group) => group > 0).flatMap((group) => [2 * group, 2 * group + 1]);
  const slots = wanted.flatMap((slot) => found.get(slot) ?? []);
  return slots.length === wanted.length ? slots : undefined;
}

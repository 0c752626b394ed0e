// Hands the counts for a part of an input from the engine that has searched it, on another thread, to the
// engine that has the whole input.
import { defined } from '../base/assert.js';
import type { CountDetails } from './match-counts.js';
import type { Stage } from './stage.js';

/** For each pass, as plain data. */
export type PartCounts = readonly {
  readonly total: number;
  readonly details: CountDetails | undefined;
}[];

export function takePartCounts(passes: readonly Stage[]): PartCounts {
  return passes.map((pass) => ({ total: pass.count, details: pass.counts?.details() }));
}

/** Returns the matches of the passes that do not tell their rules apart, and so cannot keep them. */
export function addPartCounts(part: PartCounts, passes: readonly Stage[]): number {
  let others = 0;
  for (const [index, { counts }] of passes.entries()) {
    const { total, details } = defined(part[index]);
    if (counts && details) counts.addDetails(details);
    else others += total;
  }
  return others;
}

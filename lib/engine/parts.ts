// Hands the counts for a part of an input from the engine that has searched it, on another thread, to the
// engine that has the whole input.
import { defined } from '../base/assert.js';
import type { CountDetails } from './match-counts.js';
import type { Stage } from './stage.js';

/** For each pass, as plain data. */
export type PartCounts = readonly {
  readonly total: number;
  readonly details: CountDetails | undefined;
  readonly warnings: readonly string[];
}[];

export function takePartCounts(passes: readonly Stage[]): PartCounts {
  return passes.map((pass) => ({
    total: pass.count,
    details: pass.counts?.details(),
    warnings: pass.takeWarnings?.() ?? [],
  }));
}

/** What the parts of one input have brought that the passes cannot keep themselves. */
export class PassedParts {
  /** The matches of the passes that do not tell their rules apart. */
  count = 0;
  /** For each pass, in the order of the input: what it had to warn of, up to the last part. */
  readonly warnings: Set<string>[] = [];

  add(part: PartCounts, passes: readonly Stage[]): void {
    passes.forEach((pass, index) => {
      const { total, details, warnings } = defined(part[index]);
      if (pass.counts && details) pass.counts.addDetails(details);
      else this.count += total;
      const known = (this.warnings[index] ??= new Set());
      for (const warning of [...(pass.takeWarnings?.() ?? []), ...warnings]) known.add(warning);
    });
  }
}

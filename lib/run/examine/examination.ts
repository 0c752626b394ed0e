// What a job wants to know about a file, and what it is told. Both are plain data, which threads can exchange.
import type { Finding } from '../../base/findings.js';
import type { BytePath } from '../../base/paths.js';
import type { Outcome } from '../../edit/outcome.js';
import type { SkipReason } from '../../edit/target.js';
import type { RuleCounts } from '../../engine/stage.js';
import type { Measure } from '../../stream/line-counter.js';
import type { PreviewBody } from '../preview/preview.js';

/** With none of these, the matches are only counted. */
export interface Wants {
  /** Find out whether the rules change the file. It must be a regular one. */
  readonly compares?: boolean;
  readonly diff?: boolean;
  /** Look for the longer words that plain rules hit, and for new names that are there already. */
  readonly sideEffects?: boolean;
  /** Look for what a rename leaves, in so many bytes at the start. */
  readonly leftoversIn?: number;
  /** An edit reaches the file's other names too. */
  readonly keepInode?: boolean;
}

/** For a job that counts lines and their like, and has no rules. */
export interface LineQuery {
  readonly measures: readonly Measure[];
  readonly encoding: string | undefined;
}

export type Cells = readonly (number | string)[];

export interface Examination extends Pick<
  Outcome,
  'idle' | 'spellings' | 'left' | 'longerWords' | 'existing' | 'compression'
> {
  /** The rules have not seen the file. */
  readonly skip?: SkipReason;
  /** They have, but its line ends stay for this reason. */
  readonly leaves?: SkipReason;
  /** The matches of all engines. */
  readonly count: number;
  /** The measures, or else the matches of each engine if there are several. */
  readonly cells?: Cells;
  /** For each engine, if something is expected of its rules. */
  readonly byRule?: readonly RuleCounts[];
  readonly warnings?: readonly Finding[];
  readonly differs?: boolean;
  readonly diff?: PreviewBody;
}

export const NO_MATCH: Examination = { count: 0 };

/** Whether the rules have nothing to do in the file, and nothing to say of it. */
export function isQuiet({ count, warnings, skip, leaves, left }: Examination): boolean {
  return count === 0 && !warnings && !skip && !leaves && !left;
}

export function outcomeOf(path: BytePath, examination: Examination): Outcome {
  const { skip, leaves, differs, count, idle, warnings, compression } = examination;
  const { spellings, left, longerWords, existing } = examination;
  const reason = skip ?? (differs ? undefined : leaves);
  const status = reason ? 'skipped' : differs ? 'changed' : 'unchanged';
  return {
    path,
    status,
    count,
    reason,
    compression,
    idle,
    warnings,
    spellings,
    left,
    longerWords,
    existing,
  };
}

// A range of whole numbers, as `--lines` and `--expect` take it.
import { usageError } from '../base/errors.js';

/** `N`, `N..` or `N..M`. Both ends belong to it. */
export type RangeInput = number | string;

export interface Range {
  readonly min: number;
  readonly max: number;
}

/** `flag` names the option in an error. */
export function parseRange(input: RangeInput, flag: string): Range {
  const [, first, dots, last] = /^(\d{1,15})(?:(\.\.)(\d{0,15}))?$/.exec(String(input)) ?? [];
  if (first === undefined)
    throw usageError(`${flag} takes N, N.. or N..M with whole numbers, not '${input}'`);
  const range = { min: Number(first), max: dots ? Number(last || Infinity) : Number(first) };
  if (range.min > range.max)
    throw usageError(`${flag} ${input} is empty, because it ends before it starts`);
  return range;
}

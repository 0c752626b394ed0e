// A range of whole numbers, as `--lines` and `--expect` take it.
import { usageError } from '../base/errors.js';

/** `N`, `N..` or `N..M`. Both ends belong to it. */
export type RangeInput = number | string;

export interface Range {
  readonly min: number;
  readonly max: number;
}

/** `option` is named in an error. */
export function parseRange(input: RangeInput, option: string): Range {
  const given = String(input);
  const [, first, dots, last] = /^(\d{1,15})(?:(\.\.)(\d{0,15}))?$/.exec(given) ?? [];
  if (first === undefined) throw usageError({ kind: 'not-a-range', option, given });
  const range = { min: Number(first), max: dots ? Number(last || Infinity) : Number(first) };
  if (range.min > range.max) throw usageError({ kind: 'empty-range', option, given });
  return range;
}

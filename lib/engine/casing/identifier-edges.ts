// What the text on both sides of a match says about the identifier that it is a part of.
import { codePointAt, codePointBefore, NUL, utf8Length } from '../../base/utf8.js';

/** How a word is joined to its neighbours: not at all, as in `gridRow`, in `grid_row` or in `grid-row`. */
export const JOINTS = { none: 0, capital: 1, underscore: 2, dash: 3 } as const;

/** The most that is read after a match: two characters. */
const LOOK_AHEAD = 8;
export const MOST_LOOK_AHEAD = LOOK_AHEAD + 3;
const UNDERSCORE = 0x5f;
const DASH = 0x2d;
const SPACE = 0x20;

type Kind = 'lower' | 'upper' | 'caseless' | 'none';

function kindOf(codePoint: number): Kind {
  if (codePoint >= 0x80) {
    const character = String.fromCodePoint(codePoint);
    if (/\p{Lu}/u.test(character)) return 'upper';
    return /\p{Ll}/u.test(character)
      ? 'lower'
      : /[\p{L}\p{M}\p{Nd}]/u.test(character)
        ? 'caseless'
        : 'none';
  }
  if (codePoint >= 0x61 && codePoint <= 0x7a) return 'lower';
  if (codePoint >= 0x41 && codePoint <= 0x5a) return 'upper';
  return codePoint >= 0x30 && codePoint <= 0x39 ? 'caseless' : 'none';
}

/** Whether a word starts or ends at `at`, also within an identifier. The text ends at `to`. */
export function isIdentifierEdge(bytes: Uint8Array, at: number, to: number): boolean {
  const next = at < to ? codePointAt(bytes, at, to) : -1;
  const [before, after] = [kindOf(codePointBefore(bytes, at)), kindOf(next)];
  if (before === 'none' || after === 'none') return true;
  if (after !== 'upper') return false;
  return before !== 'upper' || kindOf(codePointAt(bytes, at + utf8Length(next), to)) === 'lower';
}

export function jointAround(bytes: Uint8Array, start: number, end: number, to: number): number {
  const byteAt = (at: number): number => (at < to ? (bytes[at] ?? NUL) : NUL);
  // A separator joins only if a word lies beyond it: `this._grid` is no snake case, and `grid--` no CSS.
  const joins = (separator: number, at: number, step: number): boolean => {
    if (byteAt(at) !== separator) return false;
    const beyond = byteAt(byteAt(at + step) === separator ? at + 2 * step : at + step);
    return beyond >= 0x80 || kindOf(beyond) !== 'none';
  };
  const isJoinedBy = (separator: number): boolean =>
    joins(separator, start - 1, -1) || joins(separator, end, 1);
  const meetsOtherCase =
    (end < to &&
      kindOf(codePointAt(bytes, end, to)) === 'upper' &&
      isIdentifierEdge(bytes, end, to)) ||
    (kindOf(codePointBefore(bytes, start)) === 'lower' && isIdentifierEdge(bytes, start, to));
  if (meetsOtherCase) return JOINTS.capital;
  return isJoinedBy(UNDERSCORE) ? JOINTS.underscore : isJoinedBy(DASH) ? JOINTS.dash : JOINTS.none;
}

/** A match that ends by here can be judged, although more text may follow `to`. A blank ends any identifier. */
export function endOfJudgeable(bytes: Uint8Array, from: number, to: number): number {
  let end = to;
  while (end > from && to - end < LOOK_AHEAD && (bytes[end - 1] ?? NUL) > SPACE) end--;
  return end;
}

// What the text on both sides of a match says about the identifier that it is a part of.
import { codePointAt, codePointBefore, NUL, utf8Length } from '../../base/utf8.js';

/** How a word is joined to its neighbours: not at all, as in `gridRow`, in `grid_row`, in `grid-row` or in `subgrid`. */
export const JOINTS = { none: 0, capital: 1, underscore: 2, dash: 3, letters: 4 } as const;

/** The most bytes of an identifier that are read on each side of a match. */
export const REACH = 64;
// The last character that is read may be four bytes long.
const LOOK_AHEAD = REACH + 4;
export const MOST_LOOK_AHEAD = LOOK_AHEAD + 3;
const UNDERSCORE = 0x5f;
const DASH = 0x2d;
const SPACE = 0x20;
const SMALL_S = 0x73;
const SMALL_E = 0x65;
const SMALL_M = 0x6d;
const BACKSLASH = 0x5c;
const PERCENT = 0x25;
const BRACKET = 0x5b;
const LONGEST_ESCAPE = 12;

/** A digit or a semicolon. */
const isInColour = (byte: number): boolean => byte >= 0x30 && byte <= 0x3b;

type CharacterKind = 'lower' | 'upper' | 'caseless' | 'none';

function kindOf(codePoint: number): CharacterKind {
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

/** Like `kindOf`, where the letter that ends an escape, as in `\n`, `%s` or the colour `[31m`, is no part of a name. */
function kindBefore(bytes: Uint8Array, at: number): CharacterKind {
  const kind = kindOf(codePointBefore(bytes, at));
  if (kind !== 'lower') return kind;
  let start = at - 2;
  if (bytes[start] === BACKSLASH || bytes[start] === PERCENT) return 'none';
  if (bytes[at - 1] !== SMALL_M) return kind;
  while (start > at - LONGEST_ESCAPE && isInColour(bytes[start] ?? NUL)) start--;
  return bytes[start] === BRACKET && start < at - 2 ? 'none' : kind;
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
    (kindBefore(bytes, start) === 'lower' && isIdentifierEdge(bytes, start, to));
  if (meetsOtherCase) return JOINTS.capital;
  return isJoinedBy(UNDERSCORE) ? JOINTS.underscore : isJoinedBy(DASH) ? JOINTS.dash : JOINTS.none;
}

/** Whether a small letter stands before the match, or after it and is not just the `s` of a plural. */
export function isInsideSmallLetters(
  bytes: Uint8Array,
  start: number,
  end: number,
  to: number,
): boolean {
  const isSmall = (at: number): boolean =>
    at < to && kindOf(codePointAt(bytes, at, to)) === 'lower';
  const isPlural = bytes[end] === SMALL_S && !isSmall(end + 1);
  return kindBefore(bytes, start) === 'lower' || (isSmall(end) && !isPlural);
}

const isLetter = (kind: CharacterKind): boolean => kind === 'lower' || kind === 'upper';

export function continuesWordBefore(bytes: Uint8Array, start: number): boolean {
  return isLetter(kindBefore(bytes, start));
}

/** Whether letters follow that are more than the `s` or `es` of a plural. */
export function continuesWordAfter(bytes: Uint8Array, end: number, to: number): boolean {
  const isAt = (at: number, small: number): boolean =>
    at < to && ((bytes[at] ?? NUL) | 0x20) === small;
  const suffix = isAt(end, SMALL_S) ? 1 : isAt(end, SMALL_E) && isAt(end + 1, SMALL_S) ? 2 : 0;
  return end + suffix < to && isLetter(kindOf(codePointAt(bytes, end + suffix, to)));
}

/** Whether the identifier that the match is a part of has a small letter. Only then are capitals in it no style. */
export function isInMixedIdentifier(
  bytes: Uint8Array,
  start: number,
  end: number,
  to: number,
): boolean {
  for (const step of [-1, 1]) {
    for (
      let at = step < 0 ? start : end;
      at > start - REACH + LONGEST_ESCAPE && at < end + REACH;
    ) {
      const codePoint =
        step < 0 ? codePointBefore(bytes, at) : at < to ? codePointAt(bytes, at, to) : -1;
      const kind = step < 0 ? kindBefore(bytes, at) : kindOf(codePoint);
      if (kind === 'lower') return true;
      if (kind === 'none' && codePoint !== UNDERSCORE) break;
      at += step * utf8Length(codePoint);
    }
  }
  return false;
}

/** The text behind such a search is another identifier, which `endOfJudgeable` does not wait for. */
export function endsInBlank(search: Uint8Array): boolean {
  return (search.at(-1) ?? NUL) <= SPACE;
}

/** A match that ends by here can be judged, although more text may follow `to`. A blank ends any identifier. */
export function endOfJudgeable(bytes: Uint8Array, from: number, to: number): number {
  let end = to;
  while (end > from && to - end < LOOK_AHEAD && (bytes[end - 1] ?? NUL) > SPACE) end--;
  return end;
}

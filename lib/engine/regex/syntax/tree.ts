// A parsed pattern, reduced to the few kinds of part that the automaton and the prefilter need.

export interface Length {
  readonly min: number;
  readonly max: number;
}

/** What one character of the input is tested against: a letter, a class, an escape or a dot. */
export interface Atom {
  /** V8 is asked about each character, so classes and case folding are exactly JavaScript's. */
  readonly test: RegExp;
  /** If the atom is one letter: every character that it matches. */
  readonly variants?: readonly string[];
  /** If it is one letter: a text that is the same for all atoms that match the same characters. */
  readonly letter?: string;
  /** The fewest and the most bytes that it takes. */
  readonly length: Length;
  readonly isAsciiOnly: boolean;
  /** Across lines, a dot and `[^\n]` take a lone CR, but not the one of a CRLF. */
  readonly stopsAtCrlf?: boolean;
}

/** A test of the characters on both sides of a position. */
export type Assertion =
  | { readonly type: 'line-start' | 'line-end' }
  | {
      readonly type: 'boundary' | 'behind' | 'ahead';
      readonly atom: Atom;
      readonly negate: boolean;
    };

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: Part;
  readonly min: number;
  readonly max: number;
  readonly greedy: boolean;
}

export type Part =
  | { readonly kind: 'character'; readonly atom: Atom }
  | { readonly kind: 'assertion'; readonly assertion: Assertion }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Part[] }
  | { readonly kind: 'group'; readonly number: number; readonly body: Part }
  | Repeat
  /** Only V8 can match these. A look-around takes no text, and any other may take any. */
  | { readonly kind: 'unknown' }
  /** `required` is what must stand there, if the look-around is not negated. */
  | { readonly kind: 'look-around'; readonly required?: Part };

export function childrenOf(part: Part): readonly Part[] {
  return 'parts' in part ? part.parts : 'body' in part ? [part.body] : [];
}

/** The part itself, and all within it. */
export function allParts(part: Part, found: Part[] = []): Part[] {
  found.push(part);
  if (part.kind !== 'character') for (const child of childrenOf(part)) allParts(child, found);
  return found;
}

export function canBeEmpty(part: Part): boolean {
  if (part.kind === 'character') return false;
  if (part.kind === 'choice') return part.parts.some(canBeEmpty);
  return (part.kind === 'repeat' && part.min === 0) || childrenOf(part).every(canBeEmpty);
}

/** The parts that follow each other at the top of a pattern, whatever groups lie around them. */
export function flatten(part: Part): Part[] {
  return part.kind === 'sequence' || part.kind === 'group'
    ? childrenOf(part).flatMap(flatten)
    : [part];
}

const ONE = { min: 1, max: 1 };

/** The least and the most that a part can take. */
export function lengthOf(part: Part, unit: 'bytes' | 'characters' = 'bytes'): Length {
  if (part.kind === 'character') return unit === 'bytes' ? part.atom.length : ONE;
  if (part.kind === 'unknown') return { min: 0, max: Infinity };
  const isChoice = part.kind === 'choice';
  let [min, max] = [isChoice ? Infinity : 0, 0];
  for (const child of childrenOf(part)) {
    const inner = lengthOf(child, unit);
    min = isChoice ? Math.min(min, inner.min) : min + inner.min;
    max = isChoice ? Math.max(max, inner.max) : max + inner.max;
  }
  if (part.kind !== 'repeat') return { min, max };
  return { min: min * part.min, max: max === 0 || part.max === 0 ? 0 : max * part.max };
}

// Finds the anchors of a pattern: places in it at which the next few bytes of every match are known,
// at least as sets. In `(\w+)@(\w+)\.com` one lies before the `@` and another before `.com`.
import { defined } from '../../../base/assert.js';
import { CR, encodeLossless, STRAY_BASE } from '../../../base/utf8.js';
import {
  allParts,
  canBeEmpty,
  childrenOf,
  flatten,
  lengthOf,
  type Atom,
  type Part,
  type Repeat,
} from '../syntax/tree.js';
import { knowsCrlf, terminatorOf, type Layout } from '../window.js';

/** 1 for each byte that is in the set. */
export type ByteSet = Uint8Array;

/** What stands in a match from one byte before an anchor on. */
export type Sequence = readonly ByteSet[];

export interface Anchor {
  /** Each match has one of these. */
  readonly sequences: readonly Sequence[];
  /** The bytes that a match can have before the anchor, and the most characters that it can have there. */
  readonly leading: ByteSet;
  readonly mostLeading: number;
}

export const LONGEST_SEQUENCE = 12;
const MOST_SEQUENCES = 32;
const MOST_ANCHORS = 32;
const MOST_OPTIONAL_ROUNDS = 2;

export function setOf(isMember: (byte: number) => boolean): ByteSet {
  const set = new Uint8Array(256);
  for (let byte = 0; byte < 256; byte++) set[byte] = Number(isMember(byte));
  return set;
}

export function unionOf(sets: readonly ByteSet[]): ByteSet {
  const distinct = [...new Set(sets)];
  return distinct.length === 1
    ? defined(distinct[0])
    : setOf((byte) => distinct.some((set) => set[byte] === 1));
}

export const ANY_BYTE: ByteSet = new Uint8Array(256).fill(1);

/** A sequence in the making. Once it is closed, nothing is known of what follows it. */
interface AnchorDraft {
  readonly sets: Sequence;
  readonly isClosed: boolean;
}

/** A byte that is no part of a character is matched as a lone surrogate. Any high byte may be one. */
function takesStrayBytes({ test }: Atom): boolean {
  return test.test(
    String.fromCharCode(...Array.from({ length: 0x80 }, (_, low) => STRAY_BASE + 0x80 + low)),
  );
}

const closed = ({ sets }: AnchorDraft): AnchorDraft => ({ sets, isClosed: true });

export class AnchorFinder {
  private readonly bytesByAtom = new Map<Atom, ByteSet>();
  private readonly spellingsByAtom = new Map<Atom, Sequence[]>();
  private readonly lineStart: ByteSet;
  private readonly lineEnd: ByteSet;
  /** All other first bytes. The kernel tests the halves of a byte apart, so each high half of a common one has its own set. */
  private readonly rareLeads: readonly ByteSet[];

  /** `commonLeads` are the first bytes of the characters beyond ASCII that the text at hand is full of. */
  constructor(
    private readonly layout: Layout,
    private readonly commonLeads: readonly number[],
  ) {
    const halves = new Set(commonLeads.map((lead) => lead >> 4));
    const groupOf = (byte: number): number => (halves.has(byte >> 4) ? byte >> 4 : 0);
    this.rareLeads = [0, ...halves].map((group) =>
      setOf((byte) => byte >= 0xc2 && groupOf(byte) === group && !commonLeads.includes(byte)),
    );
    this.lineStart = setOf((byte) => byte === terminatorOf(layout));
    this.lineEnd = setOf(
      (byte) => byte === terminatorOf(layout) || (byte === CR && knowsCrlf(layout)),
    );
  }

  /** For a pattern that is no choice at its top. */
  anchorsOf(tree: Part): Anchor[] {
    const parts = flatten(tree);
    const anchors: Anchor[] = [];
    let leading = setOf(() => false);
    let mostLeading = 0;
    let previous = ANY_BYTE;
    for (const [index, part] of parts.slice(0, MOST_ANCHORS).entries()) {
      const rest: Part = { kind: 'sequence', parts: parts.slice(index) };
      const sequences = this.extend([{ sets: [previous], isClosed: false }], rest).map(
        ({ sets }) => sets,
      );
      anchors.push({ sequences, leading, mostLeading });
      const bytes = this.bytesIn(part);
      leading = unionOf([leading, bytes]);
      mostLeading += lengthOf(part, 'characters').max;
      previous = canBeEmpty(part) ? unionOf([previous, bytes]) : bytes;
    }
    // What a look-around requires lies outside the match, but in its record, which is all that V8 asks for.
    for (const part of parts)
      if (part.kind === 'look-around' && part.required)
        anchors.push(...this.anchorsOf(part.required));
    return anchors;
  }

  bytesIn(part: Part): ByteSet {
    const sets = allParts(part).flatMap((inner) =>
      inner.kind === 'character'
        ? [this.bytesOf(inner.atom)]
        : inner.kind === 'unknown'
          ? [ANY_BYTE]
          : [],
    );
    return unionOf(sets);
  }

  /** Every byte of every character that the atom matches, and perhaps more outside ASCII. */
  private bytesOf(atom: Atom): ByteSet {
    const spelled = atom.variants && encodeLossless(atom.variants.join(''));
    const isMember = (byte: number): boolean => {
      if (byte === terminatorOf(this.layout) && this.layout !== 'whole') return false;
      if (spelled) return spelled.includes(byte);
      return byte < 0x80 ? atom.test.test(String.fromCharCode(byte)) : !atom.isAsciiOnly;
    };
    const set = this.bytesByAtom.get(atom) ?? setOf(isMember);
    this.bytesByAtom.set(atom, set);
    return set;
  }

  /** The forms of a letter as sequences, one for each length that they have. */
  private spellingsOf(atom: Atom, variants: readonly string[]): Sequence[] {
    const known = this.spellingsByAtom.get(atom);
    if (known) return known;
    const all = variants.map(encodeLossless);
    const spellings = [...new Set(all.map(({ length }) => length))].map((length) =>
      Array.from({ length }, (_, at) =>
        setOf((byte) => all.some((bytes) => bytes.length === length && bytes[at] === byte)),
      ),
    );
    this.spellingsByAtom.set(atom, spellings);
    return spellings;
  }

  /** The characters of a class with one of the common first bytes, as a sequence for each such byte. */
  private commonSpellingsOf(atom: Atom): Sequence[] {
    const known = this.spellingsByAtom.get(atom);
    if (known) return known;
    const spellings = this.commonLeads.flatMap((lead) => {
      const length = lead < 0xe0 ? 2 : 3;
      const bits = 6 * (length - 1);
      const first = (lead & (0x7f >> length)) << bits;
      const sets = Array.from({ length }, () => new Uint8Array(256));
      for (let codePoint = first; codePoint < first + (1 << bits); codePoint++) {
        if (!atom.test.test(String.fromCharCode(codePoint))) continue;
        for (const [at, set] of sets.entries())
          set[at === 0 ? lead : 0x80 | ((codePoint >> (bits - 6 * at)) & 0x3f)] = 1;
      }
      return sets[0]?.[lead] ? [sets] : [];
    });
    this.spellingsByAtom.set(atom, spellings);
    return spellings;
  }

  private extend(drafts: readonly AnchorDraft[], part: Part): readonly AnchorDraft[] {
    const open = drafts.filter(({ isClosed }) => !isClosed);
    if (open.length === 0) return drafts;
    const extended = [...drafts.filter(({ isClosed }) => isClosed), ...this.extendOpen(open, part)];
    return extended.length > MOST_SEQUENCES ? drafts.map(closed) : extended;
  }

  private extendOpen(drafts: readonly AnchorDraft[], part: Part): readonly AnchorDraft[] {
    const append = (more: Sequence, closes: boolean): AnchorDraft[] =>
      drafts.map(({ sets }) => ({
        sets: [...sets, ...more].slice(0, LONGEST_SEQUENCE),
        isClosed: closes || sets.length + more.length >= LONGEST_SEQUENCE,
      }));
    switch (part.kind) {
      case 'character': {
        const { atom } = part;
        if (atom.variants)
          return this.spellingsOf(atom, atom.variants).flatMap((spelling) =>
            append(spelling, false),
          );
        const bytes = this.bytesOf(atom);
        // After a character of unknown length, the places of further bytes are unknown too.
        if (atom.isAsciiOnly || this.commonLeads.length === 0 || takesStrayBytes(atom))
          return append([bytes], !atom.isAsciiOnly);
        const ascii = setOf((byte) => byte < 0x80 && bytes[byte] === 1);
        return [
          ...this.commonSpellingsOf(atom).flatMap((spelling) => append(spelling, false)),
          ...[ascii, ...this.rareLeads].flatMap((set) =>
            set.includes(1) ? append([set], true) : [],
          ),
        ];
      }
      case 'assertion':
        if (part.assertion.type === 'line-end') return append([this.lineEnd], true);
        if (part.assertion.type !== 'line-start') return drafts;
        return drafts.map(({ sets }) => ({
          sets: [...sets.slice(0, -1), this.lineStart],
          isClosed: false,
        }));
      case 'sequence':
      case 'group':
        return childrenOf(part).reduce((sofar, child) => this.extend(sofar, child), drafts);
      case 'choice':
        return part.parts.length > MOST_SEQUENCES
          ? drafts.map(closed)
          : part.parts.flatMap((option) => this.extend(drafts, option));
      case 'repeat':
        return this.extendByRepeat(drafts, part);
      case 'look-around':
        return drafts;
      case 'unknown':
        return drafts.map(closed);
    }
  }

  private extendByRepeat(
    drafts: readonly AnchorDraft[],
    { body, min, max }: Repeat,
  ): readonly AnchorDraft[] {
    for (let round = 0; round < Math.min(min, LONGEST_SEQUENCE); round++)
      drafts = this.extend(drafts, body);
    if (min > LONGEST_SEQUENCE) return drafts.map(closed);
    const isFew = max - min <= MOST_OPTIONAL_ROUNDS;
    const all = [...drafts];
    for (let round = 0; round < (isFew ? max - min : 1); round++) {
      drafts = this.extend(
        drafts.filter(({ isClosed }) => !isClosed),
        body,
      );
      all.push(...(isFew ? drafts : drafts.map(closed)));
    }
    return all;
  }
}

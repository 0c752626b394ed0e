// Sorts the characters of an input into classes: two are in one class if no atom tells them apart.
// The automaton reads classes, so its tables stay small whatever the script of the text.
import {
  codePointAt,
  codePointBefore,
  CR,
  LF,
  STRAY_BASE,
  utf8Length,
} from '../../../base/utf8.js';
import type { StageOptions } from '../../stage.js';
import { allParts, type Assertion, type Atom, type Part } from '../syntax/tree.js';
import { knowsCrlf, terminatorOf, type Layout } from '../window.js';

/** `edge` is no character: the end of a record, or either end of the input. */
export type Role = 'edge' | 'lf' | 'cr-of-crlf' | 'other';

export interface CharacterClass {
  readonly id: number;
  readonly role: Role;
  readonly atoms: ReadonlySet<Atom>;
  /** The same, as a 1 at the number of each. */
  readonly takes: Uint8Array;
  /** The same, roughly, as `atomBit` of each. It is never 0. */
  readonly bits: number;
  /** The first class that no assertion tells from this one. A state remembers no more than that. */
  context: CharacterClass;
}

/** In `byByte`, the class of a byte that cannot be judged alone. No character is in it. */
const UNDECIDED = 0;
const PAGE_BITS = 7;

/** For sets of atoms that must fit one number. Many atoms share a bit, so only a missing bit proves anything. */
export const atomBit = (number: number): number => 1 << (number & 31);

/** The short way to the class of a character of two or three bytes. For anything else it gives `UNDECIDED`. */
export function classAt(byCodePoint: Uint16Array, bytes: Uint8Array, at: number): number {
  const lead = bytes[at]!;
  const second = bytes[at + 1]! ^ 0x80;
  if (second > 0x3f || lead < 0xc2 || lead > 0xef || byCodePoint.length === 0) return UNDECIDED;
  if (lead < 0xe0) return byCodePoint[((lead & 0x1f) << 6) | second]!;
  const third = bytes[at + 2]! ^ 0x80;
  const codePoint = ((lead & 0x0f) << 12) | (second << 6) | third;
  return third > 0x3f || codePoint < 0x800 ? UNDECIDED : byCodePoint[codePoint]!;
}

export class Alphabet {
  readonly byByte = new Uint8Array(256).fill(UNDECIDED);
  /** Like `byByte`, for the characters of two and three bytes that have been met. Empty until the first. */
  byCodePoint = new Uint16Array(0);
  readonly classes: CharacterClass[] = [];
  readonly edge: CharacterClass;
  /** Without any, the character before a match makes no difference to it. */
  readonly hasAssertions: boolean;
  /** The length in bytes of the character that was read last. */
  length = 0;
  private readonly bySignature = new Map<string, CharacterClass>();
  private readonly contexts = new Map<string, CharacterClass>();
  private readonly pages: (CharacterClass | undefined)[][] = [];
  private readonly byLetter = new Map<string, Atom[]>();
  private readonly sets: Atom[] = [];
  private readonly numbers = new Map<Atom, number>();
  private readonly asserted = new Set<Atom>();
  private readonly hasLineEdges: boolean;
  private readonly crlf: CharacterClass | undefined;
  private readonly loneCr: CharacterClass;

  constructor(
    trees: readonly Part[],
    private readonly layout: Layout,
    private readonly aliases: StageOptions['aliases'],
  ) {
    const parts = [...new Set(allParts({ kind: 'choice', parts: trees }))];
    for (const part of parts) this.collectAtoms(part);
    this.hasAssertions = parts.some(({ kind }) => kind === 'assertion');
    this.hasLineEdges = parts.some(
      (part) => part.kind === 'assertion' && !('atom' in part.assertion),
    );
    this.intern('other', [], 'undecided');
    this.edge = this.intern('edge', []);
    for (let byte = 0; byte < 0x80; byte++) this.byByte[byte] = this.classOf(byte).id;
    this.loneCr = this.classOf(CR);
    if (!knowsCrlf(layout)) return;
    this.byByte[CR] = UNDECIDED;
    const takeCrlf = [...this.loneCr.atoms].filter((atom) => !atom.stopsAtCrlf);
    this.crlf = layout === 'lines' ? this.edge : this.intern('cr-of-crlf', takeCrlf);
  }

  /** The character that starts at `at`. All of it, and the byte after a CR, must lie before `end`. */
  at(bytes: Uint8Array, at: number, end: number): CharacterClass {
    const byte = bytes[at]!;
    const id = this.byByte[byte]!;
    this.length = 1;
    if (id !== UNDECIDED) return this.classes[id]!;
    if (byte === CR) {
      if (at + 1 >= end || bytes[at + 1] !== LF) return this.loneCr;
      if (this.layout === 'lines') this.length = 2;
      return this.crlf!;
    }
    this.length = byte < 0xe0 ? 2 : 3;
    const known = at + this.length <= end ? classAt(this.byCodePoint, bytes, at) : UNDECIDED;
    if (known !== UNDECIDED) return this.classes[known]!;
    this.length = 1;
    const codePoint = codePointAt(bytes, at, end);
    if (codePoint < 0) return this.classOf(STRAY_BASE + byte);
    this.length = utf8Length(codePoint);
    return this.classOf(codePoint);
  }

  /** The character that ends at `at`. */
  before(bytes: Uint8Array, at: number, end: number): CharacterClass {
    const byte = bytes[at - 1]!;
    if (byte < 0x80) return this.at(bytes, at - 1, end);
    const known = this.classBefore(bytes, at);
    if (known !== UNDECIDED) return this.classes[known]!;
    const codePoint = codePointBefore(bytes, at);
    this.length = codePoint < 0 ? 1 : utf8Length(codePoint);
    return this.classOf(codePoint < 0 ? STRAY_BASE + byte : codePoint);
  }

  /** Like `classAt`, for the character that ends at `at`. It sets `length`. */
  private classBefore(bytes: Uint8Array, at: number): number {
    const length = (this.length = bytes[at - 2]! >= 0xc0 ? 2 : 3);
    const isWhole = length === (bytes[at - length]! < 0xe0 ? 2 : 3);
    return isWhole ? classAt(this.byCodePoint, bytes, at - length) : UNDECIDED;
  }

  /** Of the character beyond ASCII, or the stray byte, that ends at `at`. */
  lengthBefore(bytes: Uint8Array, at: number): number {
    this.before(bytes, at, at);
    return this.length;
  }

  numberOf(atom: Atom): number {
    return this.numbers.get(atom)!;
  }

  holds(assertion: Assertion, before: CharacterClass, after: CharacterClass): boolean {
    switch (assertion.type) {
      case 'boundary':
        return (
          (before.atoms.has(assertion.atom) !== after.atoms.has(assertion.atom)) !==
          assertion.negate
        );
      case 'behind':
        return before.atoms.has(assertion.atom) !== assertion.negate;
      case 'ahead':
        return after.atoms.has(assertion.atom) !== assertion.negate;
    }
    const startsLine = before.role === 'edge' || before.role === 'lf';
    if (this.layout !== 'whole')
      return assertion.type === 'line-start' ? startsLine : after.role === 'edge';
    // No line starts or ends after the input's last line end.
    if (assertion.type === 'line-start') return startsLine && after.role !== 'edge';
    if (after.role === 'edge') return !startsLine;
    return after.role === 'cr-of-crlf' || (after.role === 'lf' && before.role !== 'cr-of-crlf');
  }

  private collectAtoms(part: Part): void {
    const source = part.kind === 'assertion' ? part.assertion : part;
    if (!('atom' in source)) return;
    const { atom } = source;
    if (part.kind === 'assertion') this.asserted.add(atom);
    if (this.numbers.has(atom)) return;
    this.numbers.set(atom, this.numbers.size);
    if (!atom.variants) this.sets.push(atom);
    for (const letter of atom.variants ?? [])
      if (!this.byLetter.get(letter)?.push(atom)) this.byLetter.set(letter, [atom]);
  }

  private classOf(codePoint: number): CharacterClass {
    const page = (this.pages[codePoint >> PAGE_BITS] ??= new Array<undefined>(1 << PAGE_BITS).fill(
      undefined,
    ));
    return (page[codePoint & ((1 << PAGE_BITS) - 1)] ??= this.classify(codePoint));
  }

  private classify(codePoint: number): CharacterClass {
    if (this.layout !== 'whole' && codePoint === terminatorOf(this.layout)) return this.edge;
    const character = String.fromCodePoint(this.aliases?.get(codePoint) ?? codePoint);
    const atoms = [
      ...(this.byLetter.get(character) ?? []),
      ...this.sets.filter(({ test }) => test.test(character)),
    ];
    const found = this.intern(this.layout === 'whole' && codePoint === LF ? 'lf' : 'other', atoms);
    // Surrogates stand for stray bytes here, and three bytes that would spell one are no character.
    if (codePoint >= 0x80 && (codePoint < 0xd800 || codePoint > 0xdfff) && found.id <= 0xffff) {
      if (this.byCodePoint.length === 0) this.byCodePoint = new Uint16Array(0x10000);
      this.byCodePoint[codePoint] = found.id;
    }
    return found;
  }

  private intern(
    role: Role,
    atoms: readonly Atom[],
    signature = `${role} ${this.signatureOf(atoms)}`,
  ): CharacterClass {
    const known = this.bySignature.get(signature);
    if (known) return known;
    const takes = new Uint8Array(this.numbers.size);
    for (const atom of atoms) takes[this.numberOf(atom)] = 1;
    const made = {
      id: this.classes.length,
      role,
      atoms: new Set(atoms),
      takes,
      bits: atoms.reduce((bits, atom) => bits | atomBit(this.numberOf(atom)), 0) || 1,
    } as unknown as CharacterClass;
    const key = `${this.hasLineEdges ? role : ''} ${this.signatureOf(atoms.filter((atom) => this.asserted.has(atom)))}`;
    made.context = this.contexts.get(key) ?? made;
    this.contexts.set(key, made.context);
    this.bySignature.set(signature, made);
    this.classes.push(made);
    return made;
  }

  private signatureOf(atoms: readonly Atom[]): string {
    return atoms.map((atom) => this.numbers.get(atom)).join();
  }
}

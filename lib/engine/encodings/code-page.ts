// A code page as two tables, which are filled from iconv-lite and from multi-byte.ts.
import { MulchError } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { LF } from '../../base/utf8.js';
import { NEEDS_MORE, NO_CHARACTER, type Charset } from './charset.js';
import { bytesIn, familyOf, standardOf, type MultiByteFamily } from './multi-byte.js';

// A code that is not mapped, or is not its character's usual one, is read as this plus its index.
const CODE_BASE = 0x100000;
const THREE_BYTE_LEAD = 0x8f;
const FIRST_THREE_BYTE_INDEX = 0x100;
const FIRST_TWO_BYTE_INDEX = 0x8000;
const NONE = -1;

/** A code of one or two bytes is its own index. Those of three fit in the gap between. */
function indexOfThree(second: number, third: number): number {
  return FIRST_THREE_BYTE_INDEX + (((second & 0x7f) << 7) | (third & 0x7f));
}

function writeIndex(index: number, out: Buffer, at: number): number {
  if (index >= FIRST_TWO_BYTE_INDEX) {
    out[at++] = index >> 8;
  } else if (index >= FIRST_THREE_BYTE_INDEX) {
    out[at++] = THREE_BYTE_LEAD;
    out[at++] = 0x80 | ((index - FIRST_THREE_BYTE_INDEX) >> 7);
    index |= 0x80;
  }
  out[at++] = index;
  return at;
}

function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

export class CodePage implements Charset {
  readonly unit = 1;
  readonly firstReserved = CODE_BASE;
  readonly hasUnmistakableCodes: boolean;
  readonly aliases = new Map<number, number>();
  readonly synonyms = new Map<number, number>();
  private readonly family: MultiByteFamily | undefined;
  private readonly isLead = new Uint8Array(256);
  /** By index: the code point, or NONE where the bytes are not one code. */
  private readonly readings = new Int32Array(0x10000).fill(NONE);
  /** By code point: the index of its usual code. */
  private readonly indexes = new Map<number, number>();

  /** If it `isStrict`, a code outside the standard is read and kept, but is not written for its character. */
  constructor(
    readonly name: string,
    isStrict = false,
  ) {
    if (!load.iconv().encodingExists(name)) {
      const examples = 'windows-1252, latin1, cp850, shift_jis, utf-16le, utf-8 or bytes';
      throw new MulchError('ENCODING', `unknown encoding ${String(name)}; try ${examples}`);
    }
    this.family = familyOf(name);
    const codes = this.listCodes();
    this.readTable(codes);
    this.chooseUsualCodes(codes, isStrict ? standardOf(name) : undefined);
    for (const [character, code] of Object.entries(this.family?.synonyms ?? {})) {
      if (this.indexes.has(character.charCodeAt(0))) continue;
      this.synonyms.set(character.charCodeAt(0), this.readings[code]!);
      this.indexes.set(character.charCodeAt(0), code);
    }
    this.hasUnmistakableCodes = !this.family && this.aliases.size === 0;
  }

  read(bytes: Buffer, at: number): number {
    const first = bytes[at]!;
    if (!this.isLead[first])
      return (this.readings[first] === NONE ? NO_CHARACTER : this.readings[first]!) * 8 + 1;
    const second = bytes[at + 1];
    if (second === undefined) return NEEDS_MORE;
    const { longCodes } = this.family!;
    if (longCodes === 'four' && isDigit(second)) return this.readFour(bytes.subarray(at, at + 4));
    if (longCodes === 'three' && first === THREE_BYTE_LEAD && second >= 0x80) {
      const third = bytes[at + 2];
      if (third === undefined) return NEEDS_MORE;
      return this.reading(third < 0x80 ? NONE : this.readings[indexOfThree(second, third)]!, 3);
    }
    return this.reading(this.readings[(first << 8) | second]!, 2);
  }

  write(codePoint: number, out: Buffer, at: number): number {
    const index = codePoint >= CODE_BASE ? codePoint - CODE_BASE : this.indexes.get(codePoint);
    if (index !== undefined) return writeIndex(index, out, at);
    if (this.family?.longCodes !== 'four') return -1;
    const character = String.fromCodePoint(codePoint);
    const bytes = load.iconv().encode(character, this.name);
    return this.decode(bytes) === character ? at + bytes.copy(out, at) : -1;
  }

  /** A lead byte that no trail follows is no character, and what does follow it is read by itself. */
  private reading(codePoint: number, length: number): number {
    return codePoint === NONE ? NO_CHARACTER * 8 + 1 : codePoint * 8 + length;
  }

  private readFour(code: Buffer): number {
    if (code.length > 2 && !this.isLead[code[2]!]) return this.reading(NONE, 1);
    if (code.length < 4) return NEEDS_MORE;
    if (!isDigit(code[3]!)) return this.reading(NONE, 1);
    const character = this.decode(code);
    const codePoint = character.codePointAt(0) ?? NO_CHARACTER;
    const readsBack =
      codePoint < CODE_BASE &&
      !this.indexes.has(codePoint) &&
      load.iconv().encode(character, this.name).equals(code);
    return (readsBack ? codePoint : NO_CHARACTER) * 8 + 4;
  }

  private decode(bytes: Buffer): string {
    return load.iconv().decode(bytes, this.name, { stripBOM: false });
  }

  /** The indexes of all codes of up to three bytes. */
  private listCodes(): number[] {
    const [leads, trails] = [bytesIn(this.family?.leads ?? []), bytesIn(this.family?.trails ?? [])];
    const hasThree = this.family?.longCodes === 'three';
    for (const lead of hasThree ? [...leads, THREE_BYTE_LEAD] : leads) this.isLead[lead] = 1;
    return [
      ...bytesIn([[0, 0xff]]).filter((byte) => !this.isLead[byte]),
      ...leads.flatMap((lead) => trails.map((trail) => (lead << 8) | trail)),
      ...(hasThree
        ? trails.flatMap((second) => trails.map((third) => indexOfThree(second, third)))
        : []),
    ];
  }

  private readTable(codes: readonly number[]): void {
    const [short, long] = [
      codes.filter((code) => code < 0x100),
      codes.filter((code) => code >= 0x100),
    ];
    // One call for all long codes is many times as fast as one for each. An LF is in none of them.
    const joined = Buffer.alloc(4 * long.length, LF);
    const size = long.reduce((at, code) => writeIndex(code, joined, at) + 1, 0);
    const texts = [
      ...short.map((byte) => this.decode(Buffer.of(byte))),
      ...this.decode(joined.subarray(0, size)).split('\n'),
    ];
    for (let place = 0; place < codes.length; place++) {
      const code = codes[place]!;
      const text = texts[place]!;
      const codePoint = text.codePointAt(0) ?? 0xfffd;
      if (codePoint !== 0xfffd && text.length === (codePoint > 0xffff ? 2 : 1))
        this.readings[code] = codePoint;
      else if (code >= 0x100) this.readings[code] = CODE_BASE + code;
    }
    for (const [first, last, start] of this.family?.additions ?? []) {
      for (const [place, code] of codes.filter((code) => code >= first && code <= last).entries()) {
        if (this.readings[code]! >= CODE_BASE) this.readings[code] = start + place;
      }
    }
  }

  private chooseUsualCodes(codes: readonly number[], isStandard?: (code: number) => boolean): void {
    const { readings, indexes } = this;
    for (const code of codes) {
      const codePoint = readings[code]!;
      if (codePoint === NONE || codePoint >= CODE_BASE) continue;
      const rival = indexes.get(codePoint);
      const isUsual =
        (code < FIRST_TWO_BYTE_INDEX || isStandard?.(code) !== false) &&
        (rival === undefined || this.isUsual(code, String.fromCodePoint(codePoint)));
      if (isUsual) indexes.set(codePoint, code);
      const other = isUsual ? rival : code;
      if (other === undefined) continue;
      readings[other] = CODE_BASE + other;
      this.aliases.set(CODE_BASE + other, codePoint);
    }
  }

  private isUsual(code: number, character: string): boolean {
    const usual = this.family?.usual?.[character];
    if (usual !== undefined) return code === usual;
    const bytes = Buffer.alloc(3);
    return load
      .iconv()
      .encode(character, this.name)
      .equals(bytes.subarray(0, writeIndex(code, bytes, 0)));
  }
}

// Tells UTF-8, even with a few stray bytes, from text in a code page.
import { isAscii, isUtf8 } from 'node:buffer';
import { defined } from '../../base/assert.js';
import { EMPTY, endOfWholeCharacters } from '../../base/utf8.js';

// Once one kind is so far ahead, the rest of the input is not counted.
const DECISIVE_LEAD = 4096;

/** The length of the valid sequence that starts at a byte outside ASCII, or 0. */
function sequenceAt(bytes: Buffer, at: number): number {
  const lead = defined(bytes[at]);
  const length = lead < 0xc2 || lead > 0xf4 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  for (let next = 1; next < length; next++) if (((bytes[at + next] ?? 0) & 0xc0) !== 0x80) return 0;
  return length;
}

export class Utf8Census {
  /** The characters outside ASCII, and the bytes that are part of no character. */
  characters = 0;
  strays = 0;
  private cutCharacter = EMPTY;

  get isCodePage(): boolean {
    return this.strays > this.characters;
  }

  reset(): void {
    this.characters = this.strays = 0;
    this.cutCharacter = EMPTY;
  }

  /** Returns whether the chunk has a stray byte. */
  add(chunk: Buffer): boolean {
    if (this.cutCharacter.length === 0) return !isAscii(chunk) && this.addPart(chunk);
    // Only the rest of a cut character is joined to its start, so that no chunk is copied.
    let joint = 0;
    while (joint < 3 && ((chunk[joint] ?? 0) & 0xc0) === 0x80) joint++;
    const startHasStray = this.addPart(chunk.subarray(0, joint));
    return this.addPart(chunk.subarray(joint)) || startHasStray;
  }

  /** Returns whether the input ends in a stray byte. */
  end(): boolean {
    const rest = this.cutCharacter;
    this.cutCharacter = EMPTY;
    this.count(rest);
    return rest.length > 0;
  }

  private addPart(part: Buffer): boolean {
    const bytes = this.cutCharacter.length > 0 ? Buffer.concat([this.cutCharacter, part]) : part;
    const whole = bytes.subarray(0, endOfWholeCharacters(bytes, 0, bytes.length));
    this.cutCharacter = Buffer.from(bytes.subarray(whole.length));
    this.count(whole);
    return !isUtf8(whole);
  }

  private count(bytes: Buffer): void {
    for (let at = 0; at < bytes.length; at++) {
      if (defined(bytes[at]) < 0x80) continue;
      if (Math.abs(this.characters - this.strays) >= DECISIVE_LEAD) return;
      const length = sequenceAt(bytes, at);
      if (length === 0) this.strays++;
      else [this.characters, at] = [this.characters + 1, at + length - 1];
    }
  }
}

// The copy of a window in which each letter of the searches has one case, for -I. ASCII is folded 16 bytes
// at a time, and other characters are looked up only if a sieve says that they may be among the letters.
import type { Workspace } from '../kernels/workspace.js';
import { TextCopy } from '../text-copy.js';
import type { CaseFold } from './case-fold.js';

/** A table of 16 for each nibble of a letter's first two bytes. The four entries of a letter share a bit. */
function sieveFor(letters: readonly string[]): Uint8Array {
  const sieve = new Uint8Array(64);
  const groups: number[] = [];
  for (const letter of letters) {
    const start = Buffer.from(letter).readUInt16BE();
    // While there are at most eight such groups, nothing else passes.
    if (!groups.includes(start >> 4)) groups.push(start >> 4);
    const bit = 1 << (groups.indexOf(start >> 4) % 8);
    for (let nibble = 0; nibble < 4; nibble++)
      sieve[16 * nibble + ((start >> (12 - 4 * nibble)) & 15)]! |= bit;
  }
  return sieve;
}

/** The window with its letters in the forms of a CaseFold. */
export class FoldedText extends TextCopy {
  private readonly table: number;
  private readonly tableSize: number;
  private readonly sieve: number;
  private readonly caseBit: number;

  constructor(space: Workspace, { forms, ignoresCase }: CaseFold, capacity: number) {
    super(space, capacity);
    this.caseBit = ignoresCase ? 0x20 : 0;
    const letters = [...forms.keys()];
    this.sieve = space.place(sieveFor(letters));
    this.tableSize = Math.max(0, ...letters.map((letter) => letter.codePointAt(0)! + 1));
    const table = Buffer.alloc(this.tableSize * 4);
    for (const [letter, form] of forms) table.write(form, letter.codePointAt(0)! * 4);
    this.table = space.place(table);
  }

  protected copy(from: number, to: number): number {
    const { kernels } = this.space;
    const { start, table, tableSize, sieve, shrinks } = this;
    const end = kernels.fold(from, to, start, table, tableSize, sieve, shrinks, this.caseBit);
    this.shrinkCount = kernels.shrinkCount.value;
    return end;
  }
}

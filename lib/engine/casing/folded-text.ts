import type { Workspace } from '../kernels/workspace.js';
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

/** A case-folded copy of a stage's window to search in, and the way back to the original. */
export class FoldedText {
  readonly start: number;
  private readonly shrinks: number;
  private readonly table: number;
  private readonly tableSize: number;
  private readonly sieve: number;
  private origin = 0;
  private shrinkCount = 0;

  constructor(
    private readonly space: Workspace,
    { forms }: CaseFold,
    capacity: number,
  ) {
    const letters = [...forms.keys()];
    this.sieve = space.place(sieveFor(letters));
    this.tableSize = Math.max(0, ...letters.map((letter) => letter.codePointAt(0)! + 1));
    const table = Buffer.alloc(this.tableSize * 4);
    for (const [letter, form] of forms) table.write(form, letter.codePointAt(0)! * 4);
    this.table = space.place(table);
    this.start = space.reserve(capacity);
    this.shrinks = space.reserve(capacity * 4);
  }

  /** Folds the original from `from` to `to`, and returns the end of the copy. */
  fill(from: number, to: number): number {
    const { kernels } = this.space;
    const { start, table, tableSize, sieve, shrinks } = this;
    const end = kernels.fold(from, to, start, table, tableSize, sieve, shrinks);
    this.origin = from;
    this.shrinkCount = kernels.shrinkCount.value;
    return end;
  }

  toOriginal(position: number): number {
    const { ints } = this.space;
    let shift = this.origin - this.start;
    for (let low = 0, high = this.shrinkCount; low < high;) {
      const middle = (low + high) >> 1;
      const pair = (this.shrinks >> 2) + 2 * middle;
      if (ints[pair]! > position) {
        high = middle;
      } else {
        shift = ints[pair + 1]! - ints[pair]!;
        low = middle + 1;
      }
    }
    return position + shift;
  }
}

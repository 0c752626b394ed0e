import type { CaseFold } from './case-fold.js';
import type { Workspace } from './workspace.js';

// Never the first byte of a character, so a text that has no letters to look up finds none.
const NO_LEAD = 0xff;

/** A case-folded copy of a stage's window to search in, and the way back to the original. */
export class FoldedText {
  readonly start: number;
  private readonly shrinks: number;
  private readonly table: number;
  private readonly tableSize: number;
  private readonly firstLead: number;
  private readonly lastLead: number;
  private origin = 0;
  private shrinkCount = 0;

  constructor(
    private readonly space: Workspace,
    { forms }: CaseFold,
    capacity: number,
  ) {
    const letters = [...forms.keys()];
    const leads = letters.map((letter) => Buffer.from(letter)[0]!);
    this.firstLead = Math.min(NO_LEAD, ...leads);
    this.lastLead = Math.max(this.firstLead, ...leads);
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
    const { start, table, tableSize, firstLead, lastLead, shrinks } = this;
    const end = kernels.fold(from, to, start, table, tableSize, firstLead, lastLead, shrinks);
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

// Lends each task the shared memory in which it puts the new contents of its files. The memory is used again,
// because buffers that came in messages would pile up until the next full garbage collection.
import { MIB } from '../../base/limits.js';

// Room that is never written to costs no memory.
const OUTPUT_BYTES = MIB;

export class Outputs {
  private readonly spare: Uint8Array[] = [];
  private readonly lent = new Map<object, Uint8Array>();

  /** A borrower that has an output already gets the same one. */
  lend(borrower: object): Uint8Array {
    const output =
      this.lent.get(borrower) ??
      this.spare.pop() ??
      new Uint8Array(new SharedArrayBuffer(OUTPUT_BYTES));
    this.lent.set(borrower, output);
    return output;
  }

  takeBack(borrower: object): void {
    const output = this.lent.get(borrower);
    if (output) this.spare.push(output);
    this.lent.delete(borrower);
  }
}

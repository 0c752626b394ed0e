// Lends each task the shared memory in which it puts what the rules make of its files or its block. The memory is
// used again, because buffers that came in messages would pile up until the next full garbage collection.

export class Outputs {
  private readonly spare: Buffer[] = [];
  private readonly lent = new Map<object, Buffer>();

  /** The size may be generous: room that is never written to costs no memory. */
  constructor(private readonly bytes: number) {}

  /** A borrower that has an output already gets the same one. */
  lend(borrower: object): Buffer {
    const output =
      this.lent.get(borrower) ?? this.spare.pop() ?? Buffer.from(new SharedArrayBuffer(this.bytes));
    this.lent.set(borrower, output);
    return output;
  }

  takeBack(borrower: object): void {
    const output = this.lent.get(borrower);
    if (output) this.spare.push(output);
    this.lent.delete(borrower);
  }
}

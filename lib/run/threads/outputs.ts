// Lends each block of a stream the shared memory in which a thread puts what the rules make of it. The memory is
// used again, because buffers that came in messages would pile up until the next full garbage collection.

interface Loan {
  readonly output: Buffer;
  borrower: object | undefined;
}

export class Outputs {
  // This is not a Map, because one whose keys keep changing makes garbage that only a full collection frees.
  private readonly loans: Loan[] = [];

  /** The size may be generous: room that is never written to costs no memory. */
  constructor(private readonly bytes: number) {}

  /** A borrower that has an output already gets the same one. */
  lend(borrower: object): Buffer {
    const loan = this.loanTo(borrower) ?? this.loanTo(undefined) ?? this.addLoan();
    loan.borrower = borrower;
    return loan.output;
  }

  takeBack(borrower: object): void {
    const loan = this.loanTo(borrower);
    if (loan) loan.borrower = undefined;
  }

  private loanTo(borrower: object | undefined): Loan | undefined {
    return this.loans.find((loan) => loan.borrower === borrower);
  }

  private addLoan(): Loan {
    const loan = { output: Buffer.from(new SharedArrayBuffer(this.bytes)), borrower: undefined };
    this.loans.push(loan);
    return loan;
  }
}

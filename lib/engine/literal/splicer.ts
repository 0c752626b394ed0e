// The last step of a plain search: write the text with each match replaced.
import { MATCH_BYTES } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import { SpanWriter } from '../span-writer.js';
import { slices, type Pieces } from '../stage.js';

// A longer replacement is a good piece of output by itself, and is not copied.
const LONGEST_COPIED = 16 * 1024;
const NEVER_FITS = 2 ** 31 - 1;

/** Turns a window and its list of matches into output, in pieces of bounded size. */
export class Splicer {
  private readonly table: number;
  private readonly out: number;
  private readonly outLimit: number;

  constructor(
    private readonly space: Workspace,
    private readonly replacements: readonly Buffer[],
    capacity: number,
  ) {
    const isCopied = (replacement: Buffer): boolean => replacement.length <= LONGEST_COPIED;
    let address = space.place(Buffer.concat(replacements.filter(isCopied)));
    const table = new Int32Array(replacements.length * 2);
    for (let slot = 0; slot < replacements.length; slot++) {
      const replacement = replacements[slot]!;
      table[2 * slot] = address;
      table[2 * slot + 1] = isCopied(replacement) ? replacement.length : NEVER_FITS;
      if (isCopied(replacement)) address += replacement.length;
    }
    this.table = space.place(table);
    this.out = space.reserve(capacity);
    this.outLimit = this.out + capacity;
  }

  *write(from: number, to: number, match: number, matchesEnd: number): Pieces {
    const { bytes, ints, kernels } = this.space;
    while (match < matchesEnd) {
      const next = kernels.splice(match, matchesEnd, from, this.table, this.out, this.outLimit);
      if (next === match) {
        yield bytes.subarray(from, ints[match >> 2]);
        yield* slices(this.replacements[ints[(match >> 2) + 2]!]!);
        from = ints[(match >> 2) + 1]!;
        match += MATCH_BYTES;
        continue;
      }
      match = next;
      from = kernels.splicedTo.value;
      let end = kernels.outputEnd.value;
      if (match === matchesEnd && to - from <= this.outLimit - end) {
        bytes.copyWithin(end, from, to);
        end += to - from;
        from = to;
      }
      yield bytes.subarray(this.out, end);
    }
    if (from < to) yield bytes.subarray(from, to);
  }
}

/** Like a Splicer, but asks for the replacement of each match. */
export class CallbackSplicer {
  private readonly writer: SpanWriter;

  constructor(
    private readonly space: Workspace,
    chunkBytes: number,
    private readonly replacementFor: (start: number, end: number, slot: number) => Buffer,
  ) {
    this.writer = new SpanWriter(space, chunkBytes, 2);
  }

  *write(from: number, to: number, match: number, matchesEnd: number): Pieces {
    const { writer } = this;
    const { bytes, ints } = this.space;
    writer.reset();
    for (let at = match >> 2; at < matchesEnd >> 2; at += MATCH_BYTES >> 2) {
      writer.addText(bytes, from, ints[at]!);
      from = ints[at + 1]!;
      const replacement = this.replacementFor(ints[at]!, from, ints[at + 2]!);
      writer.addText(replacement, 0, replacement.length);
      if (writer.isFull) yield* writer.flush();
    }
    writer.addText(bytes, from, to);
    yield* writer.flush();
  }
}

// Rules that each replace one byte, such as the low and high sets, compose into one lookup table.
import type { Rule } from '../../rules/rule.js';
import { ENTRY } from '../kernels/kernels.js';
import type { Workspace } from '../kernels/workspace.js';
import { slices, type Pieces, type Stage } from '../stage.js';

const MOST_COUNTED = 255;

/** What each byte becomes after a sequence of one-byte rules, and how many matches that takes. */
export class ByteTable {
  private outputs = Array.from({ length: 256 }, (_, byte) => String.fromCharCode(byte));
  private counts = new Array<number>(256).fill(0);

  /** Applies one more rule to the table; false, with nothing changed, if it does not fit. */
  add({ search, replacement, anyLineEnd }: Rule): boolean {
    if (anyLineEnd || search.length !== 1 || replacement.length > ENTRY.lengthAt) return false;
    // A table cannot tell which of its matches have changed nothing.
    if (search.equals(replacement)) return false;
    const sought = search.toString('latin1');
    const outputs = [...this.outputs];
    const counts = [...this.counts];
    for (let byte = 0; byte < 256; byte++) {
      if (!outputs[byte]!.includes(sought)) continue;
      const parts = outputs[byte]!.split(sought);
      outputs[byte] = parts.join(replacement.toString('latin1'));
      counts[byte]! += parts.length - 1;
      if (outputs[byte]!.length > ENTRY.lengthAt || counts[byte]! > MOST_COUNTED) return false;
    }
    this.outputs = outputs;
    this.counts = counts;
    return true;
  }

  get longest(): number {
    return Math.max(1, ...this.outputs.map((output) => output.length));
  }

  toEntries(): Buffer {
    const entries = Buffer.alloc(256 * ENTRY.size);
    for (let byte = 0; byte < this.outputs.length; byte++) {
      const output = this.outputs[byte]!;
      const entry = byte * ENTRY.size;
      entries[entry + ENTRY.lengthAt] = entries.write(output, entry, 'latin1');
      entries[entry + ENTRY.countAt] = this.counts[byte]!;
    }
    return entries;
  }
}

/** A whole sequence of one-byte rules in one pass. */
export class TableStage implements Stage {
  count = 0;
  private readonly entries: number;
  private readonly input: number;
  private readonly out: number;
  private readonly sliceBytes: number;

  constructor(
    private readonly space: Workspace,
    table: ByteTable,
    chunkBytes: number,
  ) {
    this.sliceBytes = Math.ceil(chunkBytes / Math.max(1, table.longest / 4));
    this.entries = space.place(table.toEntries());
    this.input = space.reserve(this.sliceBytes);
    this.out = space.reserve(this.sliceBytes * table.longest);
  }

  reset(): void {
    this.count = 0;
  }

  *process(input: Buffer): Pieces {
    const { bytes, kernels } = this.space;
    for (const slice of slices(input, this.sliceBytes)) {
      this.space.load(slice, this.input);
      kernels.translate(this.input, this.input + slice.length, this.entries, this.out);
      this.count += kernels.translatedCount.value;
      yield bytes.subarray(this.out, kernels.outputEnd.value);
    }
  }
}

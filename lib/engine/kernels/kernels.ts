// What the kernels offer. A kernel is an inner loop that works on addresses in one block of memory, the
// workspace. Each exists twice, in WebAssembly and in JavaScript, and tests hold the two to the same results.
/** A match is three 32-bit numbers: start, end, and the number of its search or replacement. */
export const MATCH_BYTES = 12;

/** An entry of the `translate` table: up to 30 bytes of output, their length, and a count. */
export const ENTRY = { size: 32, lengthAt: 30, countAt: 31 } as const;

/** A span is two 32-bit numbers: an address and a length. */
export const SPAN_BYTES = 8;

/**
 * A probe of `findSequences` has 16 entries for the low half of a byte, 16 for the high half, and
 * 16 times 0x80 if every byte outside ASCII passes.
 */
export const PROBE_TABLE_BYTES = 48;

/**
 * Two gates follow the three probes. A gate is a place in the sequences, a mask, and the bits that every byte
 * at that place has under the mask. Gates are much quicker to test than probes. Zeros mean that there are none.
 */
export const GATES_AT = 3 * PROBE_TABLE_BYTES;
export const SEQUENCE_TABLES_BYTES = GATES_AT + 6;

interface Result {
  value: number;
}

/**
 * The hot loops, in SIMD (assembly/) and in plain JavaScript (plain.ts).
 * Positions are addresses in one Workspace. A kernel may read, and an output may be
 * overwritten, up to 128 bytes past its end.
 */
export interface Kernels {
  /**
   * Appends the occurrences of a needle to `matches`, and returns the list's new end. After a hit
   * it goes on `step` bytes later. The probes are the offsets of two rare bytes in the needle.
   */
  findLiteral(
    from: number,
    to: number,
    needle: number,
    length: number,
    probeA: number,
    probeB: number,
    step: number,
    matches: number,
  ): number;
  /**
   * Appends the longest search of a Trie at each start that passes a SetFilter, overlapping or not. The probes
   * are the offsets of two rare bytes in the filter's stem; `stem` is negative if there is none.
   */
  findSet(
    from: number,
    to: number,
    filter: number,
    filterShift: number,
    prefixMask: number,
    stem: number,
    probeA: number,
    probeB: number,
    scratch: number,
    keys: number,
    ends: number,
    branches: number,
    branchShift: number,
    matches: number,
  ): number;
  /**
   * Lists the starts, from `from` up to `to`, at which each of `length` bytes has a bit of one and
   * the same lane in its row of 256 in `exact`. To find them fast, it first tests three probes: all
   * must have a bit, and with `byLane` the same one. Returns the end of the list.
   */
  findSequences(
    from: number,
    to: number,
    nibbles: number,
    probeA: number,
    probeB: number,
    probeC: number,
    byLane: number,
    exact: number,
    length: number,
    list: number,
  ): number;
  /** Where `findLiteral` or `findSet` stopped because it no longer paid; `to` if it finished. */
  readonly gaveUpAt: Result;

  /**
   * Writes the text before each match and then its replacement, an (address, length) pair in
   * `replacements`. Returns the first match that did not fit.
   */
  splice(
    match: number,
    matchesEnd: number,
    from: number,
    replacements: number,
    out: number,
    outLimit: number,
  ): number;
  readonly splicedTo: Result;
  /** Writes spans one after another. Returns the first that has a negative address, or did not fit. */
  gather(span: number, spansEnd: number, out: number, outLimit: number): number;
  /** Writes each byte's ENTRY. */
  translate(from: number, to: number, table: number, out: number): void;
  readonly translatedCount: Result;
  /** Where `splice`, `gather` or `translate` stopped writing. */
  readonly outputEnd: Result;

  /**
   * Copies text with `caseBit` set in ASCII capitals, and with each character that has an entry in `table`
   * (its UTF-8, packed) replaced. The first two bytes of such a character pass `sieve`.
   * After one that got shorter, the pair (output, input) goes to `shrinks`. Returns the output's end.
   */
  fold(
    from: number,
    to: number,
    out: number,
    table: number,
    tableSize: number,
    sieve: number,
    shrinks: number,
    caseBit: number,
  ): number;
  readonly shrinkCount: Result;

  countByte(from: number, to: number, byte: number): number;
  /** Counts the LFs that follow a CR; looks one byte before `from`. */
  countPairs(from: number, to: number): number;
  /** Counts the starts of words; looks one byte before `from`. */
  countWords(from: number, to: number): number;
}

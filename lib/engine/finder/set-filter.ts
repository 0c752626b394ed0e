// The first test of a search for many strings at once. It costs about two look-ups for each byte, however many
// strings there are, and lets few positions through to the trie.
import { HASH_FACTOR, shiftFor } from './trie.js';

/** How many positions `findSet` filters at a time. */
export const SET_BLOCK = 2048;

const HEAD_BYTES = 8;
const PREFIX_BIT = 4;
const HEAD_BIT = 1;
const SLOTS_PER_SEARCH = 64;
const MOST_SLOTS = 1 << 21;
const LONGEST_STEM = 32;

/**
 * Rules out most positions before the trie is walked, in two hashed lookups of one table.
 * The first is by a prefix as long as the shortest search. Its entry has PREFIX_BIT, and in its high
 * four bits how far the shortest search with that hash falls short of eight bytes. The second is
 * by a head of that length, and its entry has HEAD_BIT. So one short search does not blunt the rest.
 */
export interface SetFilter {
  readonly table: Uint8Array;
  readonly shift: number;
  /** Cuts four bytes down to the prefix. */
  readonly mask: number;
  /**
   * What all searches begin with, apart from case, as the spellings of one name do. SIMD finds a stem
   * several times as fast as the first lookup, and takes its place.
   */
  readonly stem: Buffer | undefined;
}

const withCaseBit = (byte: number | undefined): number | undefined =>
  byte === undefined ? undefined : byte | 0x20;

function stemOf([first, ...others]: readonly Buffer[]): Buffer | undefined {
  const stem = first!.subarray(0, LONGEST_STEM);
  const end = stem.findIndex((byte, at) =>
    others.some((other) => withCaseBit(other[at]) !== withCaseBit(byte)),
  );
  const shared = end < 0 ? stem : stem.subarray(0, end);
  // The probes are chosen by how rare the stem's bytes are, and capitals would seem rarer than they are.
  const lower = shared.map((byte) => (byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte));
  return lower.length < 2 ? undefined : Buffer.from(lower);
}

export function buildSetFilter(searches: readonly Buffer[]): SetFilter {
  const prefixBytes = searches.reduce((least, search) => Math.min(least, search.length), 4);
  const shift = shiftFor(Math.min(searches.length * SLOTS_PER_SEARCH, MOST_SLOTS));
  const table = new Uint8Array(2 ** (32 - shift));
  const slotOf = (search: Buffer): number =>
    Math.imul(search.readUIntLE(0, prefixBytes), HASH_FACTOR) >>> shift;
  for (const search of searches) {
    const shortBy = Math.max(table[slotOf(search)]! >> 4, HEAD_BYTES - search.length);
    table[slotOf(search)] = (shortBy << 4) | PREFIX_BIT;
  }
  const head = Buffer.alloc(HEAD_BYTES);
  for (const search of searches) {
    search.copy(head.fill(0), 0, 0, HEAD_BYTES - (table[slotOf(search)]! >> 4));
    const hash = Math.imul(
      Math.imul(head.readInt32LE(0), HASH_FACTOR) + head.readInt32LE(4),
      HASH_FACTOR,
    );
    table[hash >>> shift]! |= HEAD_BIT;
  }
  return { table, shift, mask: -1 >>> (32 - 8 * prefixBytes), stem: stemOf(searches) };
}

// Chooses, for the text at hand, the anchor that is rarest in it, and the three of its bytes that
// the SIMD kernel is to test at every position.
import { KIB } from '../../../base/limits.js';
import { GATES_AT, PROBE_TABLE_BYTES, SEQUENCE_TABLES_BYTES } from '../../kernels/kernels.js';
import { ANY_BYTE, setOf, unionOf, type Anchor, type ByteSet, type Sequence } from './anchors.js';

export interface Tuning {
  /** The share of positions that are expected to pass. */
  readonly rate: number;
  readonly leading: ByteSet;
  readonly mostLeading: number;
  readonly length: number;
  readonly probes: readonly [number, number, number];
  readonly byLane: boolean;
  /** The tables of `findSequences`. */
  readonly nibbles: Uint8Array;
  readonly exact: Uint8Array;
}

const LANES = 8;
const MOST_LANES_WEIGHED = 4 * LANES;
const COMMON_SHARE = 1 / 500;
const SAMPLES = 4096;
export const THOROUGH_BYTES = 16 * KIB;
// Neighbouring bytes go together, so those beyond the rarest few filter far less than their share says.
const TRUSTED_SETS = 3;
// Stopping at a candidate costs about as much as reading this many bytes.
const BYTES_PER_CANDIDATE = 30;
// Gates pass over 64 bytes at a time, so they pay only if most such blocks have nothing that gets through.
const MOST_THROUGH_GATES = 1 / 500;

export class Frequencies {
  private readonly counts = new Float64Array(256).fill(0.25);
  private readonly known = new Map<ByteSet, number>();
  private total = 64;

  /** `isThorough` also counts whole sequences, which takes some milliseconds. */
  constructor(
    private readonly bytes: Uint8Array,
    private readonly from: number,
    private readonly to: number,
    private readonly isThorough: boolean,
  ) {
    // An odd stride does not fall into step with two-byte characters.
    for (
      let at = from, stride = Math.floor((to - from) / SAMPLES) | 1;
      at < to;
      at += stride, this.total++
    )
      this.counts[bytes[at]!]!++;
  }

  /** The first bytes of the characters of two or three bytes that are common. */
  get commonLeads(): number[] {
    const leads = Array.from({ length: 0xf0 - 0xc2 }, (_, index) => 0xc2 + index);
    return leads.filter((lead) => this.counts[lead]! >= Math.max(1, this.total * COMMON_SHARE));
  }

  of(set: ByteSet): number {
    let share = this.known.get(set);
    if (share !== undefined) return share;
    share = 0;
    for (let byte = 0; byte < 256; byte++) share += (set[byte]! * this.counts[byte]!) / this.total;
    this.known.set(set, share);
    return share;
  }

  /** The share of positions at which a sequence really stands; 0 unless the sample is thorough. */
  ofWhole(sequence: Sequence): number {
    const { bytes, from } = this;
    const size = this.isThorough ? Math.min(this.to - from - sequence.length, THOROUGH_BYTES) : 0;
    let found = 0;
    for (let start = from; start < from + size; start++) {
      let at = sequence.length - 1;
      while (at >= 0 && sequence[at]![bytes[start + at]!] === 1) at--;
      if (at < 0) found++;
    }
    return found / Math.max(1, size);
  }
}

function estimatedRate(sequence: Sequence, frequencies: Frequencies): number {
  const shares = sequence.map((set) => frequencies.of(set)).sort((a, b) => a - b);
  return shares.reduce(
    (product, share, rank) => product * (rank < TRUSTED_SETS ? share : Math.sqrt(share)),
    1,
  );
}

function rateOf({ sequences }: Anchor, frequencies: Frequencies): number {
  let rate = 0;
  for (const sequence of sequences)
    rate += Math.max(estimatedRate(sequence, frequencies), frequencies.ofWhole(sequence));
  return rate;
}

/** The way back from an anchor to the start of a match is read twice, so a long one counts against it. */
function costOf(anchor: Anchor, frequencies: Frequencies): number {
  const wayBack = Math.min(
    anchor.mostLeading,
    1 / Math.max(0.01, 1 - frequencies.of(anchor.leading)),
  );
  return rateOf(anchor, frequencies) * (1 + wayBack / BYTES_PER_CANDIDATE);
}

function cheapest<Item>(items: readonly Item[], cost: (item: Item) => number): Item {
  const costs = items.map(cost);
  return items[costs.indexOf(Math.min(...costs))]!;
}

/** What passes a probe for a set: each byte that has the high half of one member, and the low half of one. */
function blurred(set: ByteSet): ByteSet {
  let [lows, highs] = [0, 0];
  for (let byte = 0; byte < 256; byte++) {
    lows |= set[byte]! << (byte & 15);
    highs |= set[byte]! << (byte >> 4);
  }
  return setOf((byte) => ((lows >> (byte & 15)) & (highs >> (byte >> 4)) & 1) === 1);
}

/**
 * The sequences as a few lanes. At each place, a lane takes the bytes of all its sequences. Two rare
 * sequences can make a common lane, so the last merges are those that let the least text through.
 */
function lanesOf(
  sequences: readonly Sequence[],
  length: number,
  frequencies: Frequencies,
): Sequence[] {
  const merged = (members: readonly Sequence[]): Sequence =>
    Array.from({ length }, (_, at) => unionOf(members.map((sequence) => sequence[at] ?? ANY_BYTE)));
  const each = Math.ceil(sequences.length / MOST_LANES_WEIGHED);
  const lanes = Array.from({ length: Math.ceil(sequences.length / each) }, (_, lane) =>
    merged(sequences.slice(lane * each, (lane + 1) * each)),
  );
  if (lanes.length <= LANES) return lanes;
  const known = new Map<ByteSet, ByteSet>();
  const passing = (set: ByteSet): ByteSet =>
    known.get(set) ?? known.set(set, blurred(set)).get(set)!;
  const rate = (lane: Sequence): number => estimatedRate(lane.map(passing), frequencies);
  const costOfMerging = (at: number): number =>
    rate(merged(lanes.slice(at, at + 2))) - rate(lanes[at]!) - rate(lanes[at + 1]!);
  const costs = lanes.slice(1).map((_, at) => costOfMerging(at));
  while (lanes.length > LANES) {
    const at = costs.indexOf(Math.min(...costs));
    lanes.splice(at, 2, merged(lanes.slice(at, at + 2)));
    costs.splice(at, 1);
    for (const near of [at - 1, at]) if (near in costs) costs[near] = costOfMerging(near);
  }
  return lanes;
}

/**
 * For one place, a table for the low four bits of a byte and one for the high four. By lane, each
 * lane has a bit, and a set is blurred to all combinations of its halves. Otherwise each high half
 * has a bit, which is exact for ASCII but cannot keep lanes apart.
 */
function nibblesAt(lanes: readonly Sequence[], at: number, byLane: boolean): Uint8Array {
  const tables = new Uint8Array(32);
  for (let index = 0; index < lanes.length; index++) {
    const lane = lanes[index]!;
    for (let byte = 0; byte < 256; byte++) {
      if (!lane[at]![byte]) continue;
      const bit = 1 << (byLane ? index : (byte >> 4) & 7);
      // Outside ASCII the low half is not looked at, so that such bytes do not blur those within it.
      if (byLane || byte < 0x80) tables[byte & 15]! |= bit;
      tables[16 + (byte >> 4)]! |= byLane || byte < 0x80 ? bit : 0;
    }
  }
  return tables;
}

function chooseProbes(
  lanes: readonly Sequence[],
  byLane: boolean,
  frequencies: Frequencies,
): Pick<Tuning, 'probes' | 'byLane' | 'nibbles' | 'rate'> {
  const places = lanes[0]!.map((_, at) => {
    const tables = nibblesAt(lanes, at, byLane);
    const takesHigh = !byLane && lanes.some((lane) => lane[at]!.includes(1, 0x80));
    const passing = (bits: number): ByteSet =>
      setOf(
        (byte) =>
          (tables[byte & 15]! & tables[16 + (byte >> 4)]! & bits) !== 0 ||
          (takesHigh && byte >= 0x80),
      );
    const shares = (byLane ? lanes.map((_, lane) => 1 << lane) : [0xff]).map((bits) =>
      frequencies.of(passing(bits)),
    );
    return { at, tables, shares, takesHigh };
  });
  const chosen: typeof places = [];
  const rateWith = (more: (typeof places)[number]): number =>
    more.shares.reduce(
      (sum, _, lane) =>
        sum + [...new Set([...chosen, more])].reduce((rate, { shares }) => rate * shares[lane]!, 1),
      0,
    );
  // Neighbours tend to come together, so of equal places the one furthest off filters best.
  const crowding = ({ at }: (typeof places)[number]): number =>
    chosen.reduce((factor, other) => factor * (1 + 0.5 / (1 + Math.abs(at - other.at))), 1);
  for (let probe = 0; probe < 3; probe++)
    chosen.push(cheapest(places, (place) => rateWith(place) * crowding(place)));
  const nibbles = new Uint8Array(SEQUENCE_TABLES_BYTES);
  for (let probe = 0; probe < chosen.length; probe++) {
    const { tables, takesHigh } = chosen[probe]!;
    nibbles.set(tables, probe * PROBE_TABLE_BYTES);
    if (takesHigh)
      nibbles.fill(0x80, probe * PROBE_TABLE_BYTES + 32, (probe + 1) * PROBE_TABLE_BYTES);
  }
  return {
    probes: [chosen[0]!.at, chosen[1]!.at, chosen[2]!.at],
    byLane,
    nibbles,
    rate: rateWith(chosen[0]!),
  };
}

/** The two places whose common bits let the least text through, or nothing if that is still too much. */
function gatesFor(lanes: readonly Sequence[], frequencies: Frequencies): number[] {
  const gates = lanes[0]!.map((_, at) => {
    let [inAll, inAny] = [0xff, 0];
    for (const [byte, isMember] of unionOf(lanes.map((lane) => lane[at]!)).entries()) {
      if (isMember) [inAll, inAny] = [inAll & byte, inAny | byte];
    }
    const mask = ~(inAll ^ inAny) & 0xff;
    const want = inAll & mask;
    return { at, mask, want, share: frequencies.of(setOf((byte) => (byte & mask) === want)) };
  });
  const first = cheapest(gates, ({ share }) => share);
  // Neighbours tend to come together, so a place further off filters better.
  const shareBehindFirst = ({ at, share }: typeof first): number =>
    Math.min(1, share * (1 + 2 / Math.abs(at - first.at)));
  const second = cheapest(gates, shareBehindFirst);
  return first.share * shareBehindFirst(second) > MOST_THROUGH_GATES
    ? []
    : [first, second].flatMap(({ at, mask, want }) => [at, mask, want]);
}

/** `branches` has the anchors of each alternative at the top of each pattern. */
export function tune(branches: readonly (readonly Anchor[])[], frequencies: Frequencies): Tuning {
  const anchors = branches.map((anchors) =>
    cheapest(anchors, (anchor) => costOf(anchor, frequencies)),
  );
  const sequences = anchors.flatMap((anchor) => anchor.sequences);
  const length = Math.max(...sequences.map((sequence) => sequence.length));
  const lanes = lanesOf(sequences, length, frequencies);
  const exact = new Uint8Array(256 * length);
  for (let index = 0; index < lanes.length; index++) {
    const lane = lanes[index]!;
    for (let at = 0; at < lane.length; at++) {
      const set = lane[at]!;
      for (let byte = 0; byte < set.length; byte++) {
        const isMember = set[byte]!;
        exact[256 * at + byte]! |= isMember << index;
      }
    }
  }
  const leading = unionOf(anchors.map((anchor) => anchor.leading));
  const mostLeading = Math.max(...anchors.map((anchor) => anchor.mostLeading));
  const probing = cheapest(
    [true, false].map((byLane) => chooseProbes(lanes, byLane, frequencies)),
    ({ rate }) => rate,
  );
  probing.nibbles.set(gatesFor(lanes, frequencies), GATES_AT);
  return {
    ...probing,
    rate: Math.max(probing.rate, rateOf({ sequences: lanes, leading, mostLeading }, frequencies)),
    leading,
    mostLeading,
    length,
    exact,
  };
}

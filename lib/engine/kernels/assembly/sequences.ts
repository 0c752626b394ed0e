// As in ../kernels.ts, which also describes the tables.
const PROBE_TABLE_BYTES: i32 = 48;
const GATES_AT: i32 = 3 * PROBE_TABLE_BYTES;

// For each of 16 bytes, the bits that both of its halves have, and its high bit if that lets it pass.
function probe(at: i32, low: v128, high: v128, highPasses: v128): v128 {
  const bytes = v128.load(at);
  const lowBits = i8x16.splat(0x0f);
  const byLow = i8x16.swizzle(low, v128.and(bytes, lowBits));
  const byHigh = i8x16.swizzle(high, v128.and(i16x8.shr_u(bytes, 4), lowBits));
  return v128.or(v128.and(byLow, byHigh), v128.and(bytes, highPasses));
}

function passesGates(a: i32, maskA: v128, wantA: v128, b: i32, maskB: v128, wantB: v128): v128 {
  return v128.and(
    i8x16.eq(v128.and(v128.load(a), maskA), wantA),
    i8x16.eq(v128.and(v128.load(b), maskB), wantB),
  );
}

// The first block of 64 bytes, from `block` on, in which a position passes both gates.
function nextOpenBlock(block: i32, to: i32, gates: i32): i32 {
  const offsetA = i32(load<u8>(gates));
  const maskA = v128.load8_splat(gates, 1);
  const wantA = v128.load8_splat(gates, 2);
  const offsetB = i32(load<u8>(gates, 3));
  const maskB = v128.load8_splat(gates, 4);
  const wantB = v128.load8_splat(gates, 5);
  for (; block < to; block += 64) {
    const a = block + offsetA;
    const b = block + offsetB;
    const low = v128.or(
      inline.always(passesGates(a, maskA, wantA, b, maskB, wantB)),
      inline.always(passesGates(a + 16, maskA, wantA, b + 16, maskB, wantB)),
    );
    const high = v128.or(
      inline.always(passesGates(a + 32, maskA, wantA, b + 32, maskB, wantB)),
      inline.always(passesGates(a + 48, maskA, wantA, b + 48, maskB, wantB)),
    );
    if (v128.any_true(v128.or(low, high))) break;
  }
  return block;
}

function standsAt(start: i32, exact: i32, length: i32): bool {
  let lanes = 0xff;
  for (let i = 0; i < length && lanes != 0; i++)
    lanes &= load<u8>(exact + (i << 8) + load<u8>(start + i));
  return lanes != 0;
}

export function findSequences(
  from: i32,
  to: i32,
  nibbles: i32,
  probeA: i32,
  probeB: i32,
  probeC: i32,
  byLane: i32,
  exact: i32,
  length: i32,
  list: i32,
): i32 {
  const lowA = v128.load(nibbles);
  const highA = v128.load(nibbles, 16);
  const passA = v128.load(nibbles, 32);
  const lowB = v128.load(nibbles + PROBE_TABLE_BYTES);
  const highB = v128.load(nibbles + PROBE_TABLE_BYTES, 16);
  const passB = v128.load(nibbles + PROBE_TABLE_BYTES, 32);
  const lowC = v128.load(nibbles + 2 * PROBE_TABLE_BYTES);
  const highC = v128.load(nibbles + 2 * PROBE_TABLE_BYTES, 16);
  const passC = v128.load(nibbles + 2 * PROBE_TABLE_BYTES, 32);
  const zero = i8x16.splat(0);
  const hasGates = load<u8>(nibbles + GATES_AT, 1) != 0;
  for (let block = from; block < to; block += 64) {
    if (hasGates && (block = nextOpenBlock(block, to, nibbles + GATES_AT)) >= to) break;
    let hits: u64 = 0;
    for (let part = 0; part < 64; part += 16) {
      const at = block + part;
      const a = inline.always(probe(at + probeA, lowA, highA, passA));
      const b = inline.always(probe(at + probeB, lowB, highB, passB));
      const c = inline.always(probe(at + probeC, lowC, highC, passC));
      const all = byLane ? v128.and(a, v128.and(b, c)) : i8x16.min_u(a, i8x16.min_u(b, c));
      hits |= u64(i8x16.bitmask(i8x16.eq(all, zero)) ^ 0xffff) << u64(part);
    }
    for (; hits != 0; hits &= hits - 1) {
      const start = block + i32(ctz(hits));
      if (start >= to) return list;
      store<i32>(list, start);
      list += i32(inline.always(standsAt(start, exact, length))) << 2;
    }
  }
  return list;
}

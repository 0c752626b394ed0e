// The SIMD loops that find plain searches: one by its two rarest bytes, or many by a filter and a trie. Each
// gives up when it has compared too much, and says where, so that a linear automaton can take over.
export let gaveUpAt: i32 = 0;

// A search may compare this many bytes for each byte it passes. Beyond that the caller's
// automaton is the faster one, and the worst case stays linear.
const LITERAL_BUDGET: i32 = 8;
const SET_BUDGET: i32 = 6;
// What one false alarm costs, in compared bytes.
const ALARM_COST: i32 = 4;
// As in ../../finder/set-filter.ts, which also describes the filter's entries.
const SET_BLOCK: i32 = 2048;
const HASH_FACTOR: u32 = 0x9e3779b1;
const CASE_BIT: u8 = 0x20;

function agreeingBytes(a: i32, b: i32, length: i32): i32 {
  for (let i = 0; i < length; i += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(a + i), v128.load(b + i)));
    if (differing != 0) return i + ctz(differing);
  }
  return length;
}

export function findLiteral(
  from: i32,
  to: i32,
  needle: i32,
  length: i32,
  probeA: i32,
  probeB: i32,
  step: i32,
  matches: i32,
): i32 {
  const wantA = v128.load8_splat(needle + probeA);
  const wantB = v128.load8_splat(needle + probeB);
  const lastStart = to - length;
  let allowed = from;
  let spent = -2 * length - 1024;
  gaveUpAt = to;
  for (let block = from; block <= lastStart; block += 64) {
    const a = block + probeA;
    const b = block + probeB;
    const hits0 = v128.and(i8x16.eq(v128.load(a, 0), wantA), i8x16.eq(v128.load(b, 0), wantB));
    const hits1 = v128.and(i8x16.eq(v128.load(a, 16), wantA), i8x16.eq(v128.load(b, 16), wantB));
    const hits2 = v128.and(i8x16.eq(v128.load(a, 32), wantA), i8x16.eq(v128.load(b, 32), wantB));
    const hits3 = v128.and(i8x16.eq(v128.load(a, 48), wantA), i8x16.eq(v128.load(b, 48), wantB));
    if (!v128.any_true(v128.or(v128.or(hits0, hits1), v128.or(hits2, hits3)))) continue;
    const low: u32 = i8x16.bitmask(hits0) | (i8x16.bitmask(hits1) << 16);
    const high: u32 = i8x16.bitmask(hits2) | (i8x16.bitmask(hits3) << 16);
    for (let hits = u64(low) | (u64(high) << 32); hits != 0; hits &= hits - 1) {
      const start = block + i32(ctz(hits));
      if (start > lastStart) return matches;
      if (start < allowed) continue;
      // The two probes are the whole of a needle this short.
      if (length > 2) {
        if (spent > (start - from) * LITERAL_BUDGET) {
          gaveUpAt = start;
          return matches;
        }
        const agreeing = agreeingBytes(start, needle, length);
        spent += (agreeing >> 2) + ALARM_COST;
        if (agreeing < length) continue;
      }
      store<i32>(matches, start);
      store<i32>(matches, start + length, 4);
      store<i32>(matches, 0, 8);
      matches += 12;
      allowed = start + step;
    }
  }
  return matches;
}

// The same lookup as Trie.child.
function childOf(node: i32, byte: u32, keys: i32, branches: i32, shift: i32): i32 {
  const key = (u32(node) << 8) | byte;
  if (load<u32>(keys + (node << 2), 4) == key) return node + 1;
  let slot = (key * HASH_FACTOR) >>> shift;
  let child = load<i32>(branches + (slot << 2));
  while (child != 0 && load<u32>(keys + (child << 2)) != key) {
    slot = (slot + 1) & (u32.MAX_VALUE >>> shift);
    child = load<i32>(branches + (slot << 2));
  }
  return child;
}

// Lists the positions whose first bytes may begin a search.
// Neither this nor the next loop has a branch that depends on the text.
function listByPrefix(from: i32, to: i32, filter: i32, shift: i32, mask: u32, list: i32): i32 {
  for (; from < to; from += 4) {
    const a = load<u8>(filter + (((load<u32>(from) & mask) * HASH_FACTOR) >>> shift));
    const b = load<u8>(filter + (((load<u32>(from, 1) & mask) * HASH_FACTOR) >>> shift));
    const c = load<u8>(filter + (((load<u32>(from, 2) & mask) * HASH_FACTOR) >>> shift));
    const d = load<u8>(filter + (((load<u32>(from, 3) & mask) * HASH_FACTOR) >>> shift));
    store<i32>(list, from);
    list += a & 4;
    store<i32>(list, from + 1);
    list += b & 4;
    store<i32>(list, from + 2);
    list += c & 4;
    store<i32>(list, from + 3);
    list += d & 4;
  }
  return list;
}

function hasProbes(a: i32, wantA: v128, b: i32, wantB: v128, caseBit: v128): v128 {
  return v128.and(
    i8x16.eq(v128.or(v128.load(a), caseBit), wantA),
    i8x16.eq(v128.or(v128.load(b), caseBit), wantB),
  );
}

// Lists the positions that have two bytes of the stem, which all searches begin with in some case.
function listByStem(from: i32, to: i32, stem: i32, probeA: i32, probeB: i32, list: i32): i32 {
  const wantA = i8x16.splat(load<u8>(stem + probeA) | CASE_BIT);
  const wantB = i8x16.splat(load<u8>(stem + probeB) | CASE_BIT);
  const caseBit = i8x16.splat(CASE_BIT);
  for (; from < to; from += 64) {
    const a = from + probeA;
    const b = from + probeB;
    const hits0 = inline.always(hasProbes(a, wantA, b, wantB, caseBit));
    const hits1 = inline.always(hasProbes(a + 16, wantA, b + 16, wantB, caseBit));
    const hits2 = inline.always(hasProbes(a + 32, wantA, b + 32, wantB, caseBit));
    const hits3 = inline.always(hasProbes(a + 48, wantA, b + 48, wantB, caseBit));
    if (!v128.any_true(v128.or(v128.or(hits0, hits1), v128.or(hits2, hits3)))) continue;
    const low: u32 = i8x16.bitmask(hits0) | (i8x16.bitmask(hits1) << 16);
    const high: u32 = i8x16.bitmask(hits2) | (i8x16.bitmask(hits3) << 16);
    let hits = u64(low) | (u64(high) << 32);
    for (; hits != 0; hits &= hits - 1, list += 4) store<i32>(list, from + i32(ctz(hits)));
  }
  return list;
}

// Keeps the positions that also pass with as many bytes as all their searches have.
function narrow(list: i32, listEnd: i32, filter: i32, shift: i32, mask: u32): i32 {
  let kept = list;
  for (; list < listEnd; list += 4) {
    const start = load<i32>(list);
    const entry = load<u8>(filter + (((load<u32>(start) & mask) * HASH_FACTOR) >>> shift));
    const head = load<u64>(start) & (u64.MAX_VALUE >>> (u64(entry >> 4) << 3));
    const hash = (u32(head) * HASH_FACTOR + u32(head >>> 32)) * HASH_FACTOR;
    store<i32>(kept, start);
    kept += (load<u8>(filter + (hash >>> shift)) & 1) << 2;
  }
  return kept;
}

export function findSet(
  from: i32,
  to: i32,
  filter: i32,
  filterShift: i32,
  prefixMask: u32,
  stem: i32,
  probeA: i32,
  probeB: i32,
  scratch: i32,
  keys: i32,
  ends: i32,
  branches: i32,
  branchShift: i32,
  matches: i32,
): i32 {
  let spent = -4096;
  gaveUpAt = to;
  for (let block = from; block < to; block += SET_BLOCK) {
    const blockEnd = min(to, block + SET_BLOCK);
    let listEnd =
      stem < 0
        ? listByPrefix(block, blockEnd, filter, filterShift, prefixMask, scratch)
        : listByStem(block, blockEnd, stem, probeA, probeB, scratch);
    listEnd = narrow(scratch, listEnd, filter, filterShift, prefixMask);
    for (let item = scratch; item < listEnd; item += 4) {
      const start = load<i32>(item);
      if (spent > (start - from) * SET_BUDGET) {
        gaveUpAt = min(start, to);
        return matches;
      }
      let longest = 0;
      let end = 0;
      let at = start;
      for (let node = 0; at < to;) {
        node = inline.always(childOf(node, load<u8>(at++), keys, branches, branchShift));
        if (node == 0) break;
        const ending = load<i32>(ends + (node << 2));
        longest = select(ending, longest, ending);
        end = select(at, end, ending);
      }
      spent += at - start;
      if (longest == 0) continue;
      store<i32>(matches, start);
      store<i32>(matches, end, 4);
      store<i32>(matches, longest - 1, 8);
      matches += 12;
    }
  }
  return matches;
}

// Each lane of a tally is one byte wide, so it is emptied before 255 rounds have passed.
const TALLY_BYTES: i32 = 255 * 16;

function sumOf(tally: v128): i32 {
  const quads = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(tally));
  return (
    i32x4.extract_lane(quads, 0) +
    i32x4.extract_lane(quads, 1) +
    i32x4.extract_lane(quads, 2) +
    i32x4.extract_lane(quads, 3)
  );
}

export function countByte(from: i32, to: i32, byte: i32): i32 {
  const wanted = i8x16.splat(i8(byte));
  let count = 0;
  while (to - from >= 64) {
    const stop = from + (min(to - from, TALLY_BYTES) & ~63);
    let tally = i8x16.splat(0);
    for (; from < stop; from += 64) {
      const a = i8x16.add(i8x16.eq(v128.load(from), wanted), i8x16.eq(v128.load(from, 16), wanted));
      const b = i8x16.add(
        i8x16.eq(v128.load(from, 32), wanted),
        i8x16.eq(v128.load(from, 48), wanted),
      );
      tally = i8x16.sub(tally, i8x16.add(a, b));
    }
    count += sumOf(tally);
  }
  for (; from < to; from++) count += i32(load<u8>(from) == byte);
  return count;
}

export function countPairs(from: i32, to: i32): i32 {
  const cr = i8x16.splat(0x0d);
  const lf = i8x16.splat(0x0a);
  let count = 0;
  for (from--, to--; to - from >= 32;) {
    const stop = from + (min(to - from, TALLY_BYTES) & ~31);
    let tally = i8x16.splat(0);
    for (; from < stop; from += 32) {
      const a = v128.and(i8x16.eq(v128.load(from), cr), i8x16.eq(v128.load(from, 1), lf));
      const b = v128.and(i8x16.eq(v128.load(from, 16), cr), i8x16.eq(v128.load(from, 17), lf));
      tally = i8x16.sub(tally, i8x16.add(a, b));
    }
    count += sumOf(tally);
  }
  for (; from < to; from++) count += i32(load<u16>(from) == 0x0a0d);
  return count;
}

function isBlank(byte: u32): bool {
  return byte == 0x20 || byte - 9 <= 4;
}

export function countWords(from: i32, to: i32): i32 {
  // A byte is blank when it equals the entry for its low four bits.
  const blanks = i8x16(0x20, -1, -1, -1, -1, -1, -1, -1, -1, 9, 10, 11, 12, 13, -1, -1);
  const lowBits = i8x16.splat(0x0f);
  let count = 0;
  while (to - from >= 16) {
    const stop = from + (min(to - from, TALLY_BYTES) & ~15);
    let tally = i8x16.splat(0);
    for (; from < stop; from += 16) {
      const before = v128.load(from - 1);
      const here = v128.load(from);
      const blankBefore = i8x16.eq(before, i8x16.swizzle(blanks, v128.and(before, lowBits)));
      const blankHere = i8x16.eq(here, i8x16.swizzle(blanks, v128.and(here, lowBits)));
      tally = i8x16.sub(tally, v128.andnot(blankBefore, blankHere));
    }
    count += sumOf(tally);
  }
  for (; from < to; from++) count += i32(isBlank(load<u8>(from - 1)) && !isBlank(load<u8>(from)));
  return count;
}

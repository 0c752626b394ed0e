// The SIMD loops that make the simplified copy of a window, and note where it got shorter than the original.
export let shrinkCount: i32 = 0;

function lengthOfPacked(packed: u32): i32 {
  return 4 - (clz(packed) >> 3);
}

// The table's entry for the character of `length` bytes at `at`; 0 if it is not UTF-8.
function entryFor(at: i32, length: i32, table: i32, tableSize: i32): u32 {
  let codePoint = i32(load<u8>(at)) & (0x7f >> length);
  for (let i = 1; i < length; i++) {
    const byte = i32(load<u8>(at + i));
    if ((byte & 0xc0) != 0x80) return 0;
    codePoint = (codePoint << 6) | (byte & 0x3f);
  }
  const smallest = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
  return codePoint >= smallest && codePoint < tableSize ? load<u32>(table + (codePoint << 2)) : 0;
}

// The positions at which all four nibbles of two bytes agree on a bit of the sieve.
function sift(first: v128, second: v128, sieve: i32): i32 {
  const lowBits = i8x16.splat(0x0f);
  const byFirst = v128.and(
    i8x16.swizzle(v128.load(sieve), i8x16.shr_u(first, 4)),
    i8x16.swizzle(v128.load(sieve, 16), v128.and(first, lowBits)),
  );
  const bySecond = v128.and(
    i8x16.swizzle(v128.load(sieve, 32), i8x16.shr_u(second, 4)),
    i8x16.swizzle(v128.load(sieve, 48), v128.and(second, lowBits)),
  );
  return i8x16.bitmask(i8x16.ne(v128.and(byFirst, bySecond), i8x16.splat(0)));
}

// Folds the ASCII capitals among 16 bytes, and returns those bytes as they were.
function foldAscii(from: i32, out: i32, toSigned: v128, afterZ: v128, caseBit: v128): v128 {
  const bytes = v128.load(from);
  const capitals = i8x16.lt_s(i8x16.add(bytes, toSigned), afterZ);
  v128.store(out, v128.or(bytes, v128.and(capitals, caseBit)));
  return bytes;
}

// Folds blocks of 64 bytes while they are all ASCII, and returns where it stopped.
function foldAsciiBlocks(
  from: i32,
  to: i32,
  out: i32,
  toSigned: v128,
  afterZ: v128,
  caseBit: v128,
): i32 {
  for (; from + 64 <= to; from += 64, out += 64) {
    const a = inline.always(foldAscii(from, out, toSigned, afterZ, caseBit));
    const b = inline.always(foldAscii(from + 16, out + 16, toSigned, afterZ, caseBit));
    const c = inline.always(foldAscii(from + 32, out + 32, toSigned, afterZ, caseBit));
    const d = inline.always(foldAscii(from + 48, out + 48, toSigned, afterZ, caseBit));
    if (i8x16.bitmask(v128.or(v128.or(a, b), v128.or(c, d))) != 0) break;
  }
  return from;
}

export function fold(
  from: i32,
  to: i32,
  out: i32,
  table: i32,
  tableSize: i32,
  sieve: i32,
  shrinks: i32,
  asciiBit: i32,
): i32 {
  const toSigned = i8x16.splat(i8(0x80 - 0x41));
  const afterZ = i8x16.splat(i8(0x80 + 26));
  const caseBit = i8x16.splat(i8(asciiBit));
  let count = 0;
  while (from < to) {
    const bytes = inline.always(foldAscii(from, out, toSigned, afterZ, caseBit));
    if (i8x16.bitmask(bytes) == 0) {
      const end = foldAsciiBlocks(from + 16, to, out + 16, toSigned, afterZ, caseBit);
      out += end - from;
      from = end;
      continue;
    }
    let leads = inline.always(sift(bytes, v128.load(from, 1), sieve));
    if (leads == 0) {
      from += 16;
      out += 16;
      continue;
    }
    let read = 16;
    let written = 16;
    for (; leads != 0; leads &= leads - 1) {
      const offset = ctz(leads);
      const lead = load<u8>(from + offset);
      const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
      if (from + offset + length > to) continue;
      const folded = inline.always(entryFor(from + offset, length, table, tableSize));
      if (folded == 0) continue;
      const foldedLength = lengthOfPacked(folded);
      for (let i = 0; i < foldedLength; i++) store<u8>(out + offset + i, folded >>> (i << 3));
      if (foldedLength == length && offset + length <= 16) continue;
      read = offset + length;
      written = offset + foldedLength;
      if (foldedLength < length) {
        store<i32>(shrinks + (count << 3), out + written);
        store<i32>(shrinks + (count << 3), from + read, 4);
        count++;
      }
      break;
    }
    from += read;
    out += written;
  }
  shrinkCount = count;
  return out - (from - to);
}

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

export function fold(
  from: i32,
  to: i32,
  out: i32,
  table: i32,
  tableSize: i32,
  firstLead: i32,
  lastLead: i32,
  shrinks: i32,
): i32 {
  const toSigned = i8x16.splat(i8(0x80 - 0x41));
  const afterZ = i8x16.splat(i8(0x80 + 26));
  const caseBit = i8x16.splat(0x20);
  const leadBase = i8x16.splat(i8(firstLead));
  const leadSpan = i8x16.splat(i8(lastLead - firstLead));
  let count = 0;
  while (from < to) {
    const bytes = v128.load(from);
    const capitals = i8x16.lt_s(i8x16.add(bytes, toSigned), afterZ);
    v128.store(out, v128.or(bytes, v128.and(capitals, caseBit)));
    let leads = i8x16.bitmask(i8x16.le_u(i8x16.sub(bytes, leadBase), leadSpan));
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

// The SIMD loops that put the output together from the text between matches and their replacements.
export let splicedTo: i32 = 0;
export let outputEnd: i32 = 0;
export let translatedCount: i32 = 0;

// memory.copy is a call out of WebAssembly, which pays only for long spans.
const LONG_SPAN: i32 = 1024;

// Copies whole vectors: up to 31 bytes past the end are read and overwritten.
function copySpan(to: i32, from: i32, length: i32): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
  if (length <= 32) return;
  if (length >= LONG_SPAN) {
    memory.copy(to, from, length);
    return;
  }
  for (let i = 32; i < length; i += 32) {
    v128.store(to + i, v128.load(from + i));
    v128.store(to + i, v128.load(from + i, 16), 16);
  }
}

export function splice(
  match: i32,
  matchesEnd: i32,
  from: i32,
  replacements: i32,
  out: i32,
  outLimit: i32,
): i32 {
  for (; match < matchesEnd; match += 12) {
    const gap = load<i32>(match) - from;
    const replacement = replacements + (load<i32>(match, 8) << 3);
    const length = load<i32>(replacement, 4);
    if (length > outLimit - out - gap) break;
    inline.always(copySpan(out, from, gap));
    inline.always(copySpan(out + gap, load<i32>(replacement), length));
    out += gap + length;
    from = load<i32>(match, 4);
  }
  splicedTo = from;
  outputEnd = out;
  return match;
}

export function gather(span: i32, spansEnd: i32, out: i32, outLimit: i32): i32 {
  for (; span < spansEnd; span += 8) {
    const from = load<i32>(span);
    const length = load<i32>(span, 4);
    if (from < 0 || length > outLimit - out) break;
    inline.always(copySpan(out, from, length));
    out += length;
  }
  outputEnd = out;
  return span;
}

export function translate(from: i32, to: i32, table: i32, out: i32): void {
  let count = 0;
  for (; from < to; from++) {
    const entry = table + (i32(load<u8>(from)) << 5);
    v128.store(out, v128.load(entry));
    const length = i32(load<u8>(entry, 30));
    if (length > 16) v128.store(out, v128.load(entry, 16), 16);
    out += length;
    count += load<u8>(entry, 31);
  }
  translatedCount = count;
  outputEnd = out;
}

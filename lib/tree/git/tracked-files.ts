// The paths in git's index, as gitformat-index(5) describes it. git ignores no file that it tracks.
import { defined } from '../../base/assert.js';
import { attempt, ignoring } from '../../base/errors.js';
import { directoryOf, joinPath, native, type BytePath } from '../../base/paths.js';
import { NUL } from '../../base/utf8.js';
import { disk } from '../../disk/calls.js';
import { CUT_SHORT, readVarint } from './varint.js';
import { folded } from './wildmatch.js';

export interface IndexFile {
  readonly path: BytePath;
  /** The length of the hashes in it. */
  readonly hashBytes: number;
}

/** Paths in byte order. Each begins at one of the `starts` in `bytes`, and ends with a NUL. */
interface Paths {
  readonly bytes: Buffer;
  readonly starts: Uint32Array;
}

const HEADER_BYTES = 12;
const STAT_BYTES = 40;
const EXTENDED_FLAG = 0x4000;
// The flags of an entry hold the length of its path, or this number if it is longer.
const LONG_NAME = 0xfff;

/**
 * The bits that are set in a compressed bitmap (EWAH). After its sizes come words of 64 bits. A marker
 * word gives a run of words that have one bit throughout, and how many plain words follow that.
 */
function bitsIn(bitmap: Buffer): Set<number> {
  const bits = new Set<number>();
  const end = bitmap.length === 0 ? 0 : 8 + 8 * bitmap.readUInt32BE(4);
  for (let at = 8, position = 0; at < end;) {
    const marker = bitmap.readBigUInt64BE(at);
    const runEnd = position + 64 * Number((marker >> 1n) & 0xffffffffn);
    for (; marker & 1n && position < Math.min(runEnd, bitmap.readUInt32BE(0)); position++)
      bits.add(position);
    position = runEnd;
    at += 8;
    for (let plain = Number(marker >> 33n); plain > 0; plain--, at += 8)
      for (let word = bitmap.readBigUInt64BE(at), bit = 0; bit < 64; bit++, word >>= 1n, position++)
        if (word & 1n) bits.add(position);
  }
  return bits;
}

const listOf = ({ bytes, starts }: Paths): string[] =>
  Array.from(starts, (start) => bytes.toString('latin1', start, bytes.indexOf(NUL, start)));

function packed(list: readonly string[]): Paths {
  let end = 0;
  return {
    bytes: Buffer.from(`${list.join('\0')}\0`, 'latin1'),
    starts: Uint32Array.from(list, ({ length }) => (end += length + 1) - length - 1),
  };
}

/** Before version 4. The paths are moved to the front and then copied, since they are less than half of the index. */
function paddedEntries(index: Buffer, hashBytes: number): { paths: Paths; end: number } {
  const length = Math.min(index.readUInt32BE(8), index.length);
  const starts = new Uint32Array(length);
  const view = new DataView(index.buffer, index.byteOffset, index.length);
  let at = HEADER_BYTES;
  let entry = 0;
  let size = 0;
  for (; entry < length && at + STAT_BYTES + hashBytes + 2 < index.length; entry++) {
    const flags = view.getUint16(at + STAT_BYTES + hashBytes);
    const start = at + STAT_BYTES + hashBytes + (flags & EXTENDED_FLAG ? 4 : 2);
    const bytes = flags & LONG_NAME;
    const end = Math.max(start + bytes, bytes === LONG_NAME ? index.indexOf(0, start) : 0);
    starts[entry] = size;
    index.copyWithin(size, start, end + 1);
    size += end + 1 - start;
    // NULs fill each entry up to a multiple of eight bytes.
    at += (end - at + 8) & ~7;
  }
  const bytes = Buffer.from(index.subarray(0, size));
  return { paths: { bytes, starts: starts.subarray(0, entry) }, end: at };
}

/** Version 4 gives each path as a number of bytes to drop from the one before, and the rest. */
function compressedEntries(index: Buffer, hashBytes: number): { paths: Paths; end: number } {
  const paths: string[] = [];
  let at = HEADER_BYTES;
  for (let left = index.readUInt32BE(8), path = ''; left > 0; left--) {
    const flagsAt = at + STAT_BYTES + hashBytes;
    const nameAt = flagsAt + (index.readUInt16BE(flagsAt) & EXTENDED_FLAG ? 4 : 2);
    const { value: dropped, end: start } = readVarint(index, nameAt);
    const end = index.indexOf(0, start);
    if (end < 0) break;
    path = path.slice(0, Math.max(0, path.length - dropped)) + index.toString('latin1', start, end);
    paths.push(path);
    at = end + 1;
  }
  return { paths: packed(paths), end: at };
}

function pathsIn({ path, hashBytes }: IndexFile): Paths {
  const index = disk.readFile(native(path));
  const version = index.readUInt32BE(4);
  if (index.toString('latin1', 0, 4) !== 'DIRC' || version > 4) return packed([]);
  const { paths, end } = (version === 4 ? compressedEntries : paddedEntries)(index, hashBytes);
  // A split index has only the latest changes, and names the file that has the rest.
  if (index.toString('latin1', end, end + 4) !== 'link') return paths;
  const link = index.subarray(end + 8, end + 8 + index.readUInt32BE(end + 4));
  const hash = link.toString('hex', 0, hashBytes);
  if (!/[^0]/.test(hash)) return paths;
  const deleted = bitsIn(link.subarray(hashBytes));
  const shared = pathsIn({ path: joinPath(directoryOf(path), `sharedindex.${hash}`), hashBytes });
  const kept = listOf(shared).filter((_, entry) => !deleted.has(entry));
  return packed(listOf(paths).concat(kept).sort());
}

/** What git tracks in one directory and below it. Those entries lie together, and begin alike. */
export class TrackedFiles {
  /** A walk asks for names in nearly the order of the index, so this entry is tried first. */
  private next: number;

  private constructor(
    private readonly paths: Paths,
    private readonly ignoresCase: boolean,
    private readonly first = 0,
    private readonly end = paths.starts.length,
    /** The length of the directory's path, with its slash. */
    private readonly offset = 0,
  ) {
    this.next = first;
  }

  /** For the top of a repository. An index that cannot be read tracks nothing. */
  static read(index: IndexFile, ignoresCase: boolean): TrackedFiles {
    const paths = ignoring(CUT_SHORT, () => attempt(() => pathsIn(index))) ?? packed([]);
    return new TrackedFiles(
      ignoresCase ? packed(listOf(paths).map(folded).sort()) : paths,
      ignoresCase,
    );
  }

  get isEmpty(): boolean {
    return this.first === this.end;
  }

  /** Whether the name is tracked, or is that of a directory with a tracked file in it. */
  covers(given: string): boolean {
    const name = this.ignoresCase ? folded(given) : given;
    const isNext = this.isNext(name);
    if (!isNext) this.next = this.firstFrom(name);
    if (!isNext && !this.isNext(name)) return !this.inside(given).isEmpty;
    this.next++;
    return true;
  }

  inside(directory: string): TrackedFiles {
    const { paths, ignoresCase, offset } = this;
    const name = ignoresCase ? folded(directory) : directory;
    // `0` is the character after the slash.
    const [first, end] = [this.firstFrom(`${name}/`), this.firstFrom(`${name}0`)];
    return new TrackedFiles(paths, ignoresCase, first, end, offset + name.length + 1);
  }

  private isNext(name: string): boolean {
    return this.next < this.end && this.compare(this.next, name) === 0;
  }

  /** The first entry that does not sort before `text`. */
  private firstFrom(text: string): number {
    let low = this.first;
    for (let high = this.end; low < high;) {
      const middle = (low + high) >> 1;
      if (this.compare(middle, text) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Negative if the rest of an entry sorts before `text`, and zero if it is the same. */
  private compare(entry: number, text: string): number {
    const { bytes, starts } = this.paths;
    const start = defined(starts[entry]) + this.offset;
    for (let at = 0; at < text.length; at++) {
      const difference = (bytes[start + at] ?? NUL) - text.charCodeAt(at);
      if (difference !== 0) return difference;
    }
    return bytes[start + text.length] ?? NUL;
  }
}

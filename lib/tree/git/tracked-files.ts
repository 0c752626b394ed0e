// The paths in git's index, as gitformat-index(5) describes it. git ignores no file that it tracks.
import { defined } from '../../base/assert.js';
import { attempt, ignoring } from '../../base/errors.js';
import { joinPath, native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';

const HEADER_BYTES = 12;
const STAT_BYTES = 40;
const EXTENDED_FLAG = 0x4000;

/** Version 4 gives each path as a number of bytes to drop from the one before, and the rest. */
function readDropped(index: string, at: number): { dropped: number; end: number } {
  let byte = index.charCodeAt(at++);
  let dropped = byte & 0x7f;
  while (byte & 0x80) {
    byte = index.charCodeAt(at++);
    dropped = (dropped + 1) * 128 + (byte & 0x7f);
  }
  return { dropped, end: at };
}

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

function pathsIn(gitDirectory: BytePath, name: string, hashBytes: number): string[] {
  const bytes = disk.readFile(native(joinPath(gitDirectory, name)));
  const index = bytes.toString('latin1');
  const [version, count] = [bytes.readUInt32BE(4), bytes.readUInt32BE(8)];
  const paths: string[] = [];
  if (!index.startsWith('DIRC') || version > 4) return paths;
  let at = HEADER_BYTES;
  while (paths.length < count) {
    const flagsAt = at + STAT_BYTES + hashBytes;
    const nameAt = flagsAt + (bytes.readUInt16BE(flagsAt) & EXTENDED_FLAG ? 4 : 2);
    const { dropped, end: start } =
      version === 4 ? readDropped(index, nameAt) : { dropped: Infinity, end: nameAt };
    const end = index.indexOf('\0', start);
    if (end < 0) break;
    const previous = paths.at(-1) ?? '';
    paths.push(previous.slice(0, Math.max(0, previous.length - dropped)) + index.slice(start, end));
    // Before version 4, NULs fill each entry up to a multiple of eight bytes.
    at = version === 4 ? end + 1 : at + ((end - at + 8) & ~7);
  }
  // A split index has only the latest changes, and names the file that has the rest.
  const shared = index.startsWith('link', at)
    ? bytes.toString('hex', at + 8, at + 8 + hashBytes)
    : '';
  if (!/[^0]/.test(shared)) return paths;
  const deleted = bitsIn(bytes.subarray(at + 8 + hashBytes, at + 8 + bytes.readUInt32BE(at + 4)));
  const kept = pathsIn(gitDirectory, `sharedindex.${shared}`, hashBytes).filter(
    (_, entry) => !deleted.has(entry),
  );
  return paths.concat(kept).sort();
}

/** It reads the index when it is first asked. One that cannot be read tracks nothing. */
export class TrackedFiles {
  private paths: string[] | undefined;

  constructor(
    private readonly gitDirectory: BytePath,
    private readonly hashBytes: number,
  ) {}

  /** Whether the path, from the repository's top, is tracked, or is a directory with a tracked file in it. */
  covers(path: string): boolean {
    return (
      this.firstFrom(path) === path || this.firstFrom(`${path}/`)?.startsWith(`${path}/`) === true
    );
  }

  private firstFrom(path: string): string | undefined {
    const paths = (this.paths ??= this.read());
    let [low, high] = [0, paths.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (defined(paths[middle]) < path) low = middle + 1;
      else high = middle;
    }
    return paths[low];
  }

  private read(): string[] {
    const parse = (): string[] | undefined =>
      attempt(() => pathsIn(this.gitDirectory, 'index', this.hashBytes));
    // A read past the end of an index that was cut short fails with one of these.
    return ignoring(['ERR_OUT_OF_RANGE', 'ERR_BUFFER_OUT_OF_BOUNDS'], parse) ?? [];
  }
}

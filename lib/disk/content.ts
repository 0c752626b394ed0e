// Reads, hashes and copies the content of regular files.
import type { Hash } from 'node:crypto';
import { attempt, rethrowUnless } from '../base/errors.js';
import * as load from '../base/lazy.js';
import { CHUNK_BYTES } from '../base/limits.js';
import { native, type BytePath } from '../base/paths.js';
import { constants, disk } from './calls.js';
import { readSomeSync, writeAllSync } from './descriptor.js';
import { statsOf, type Stats } from './metadata.js';
import { newReadBuffer } from './read-buffer.js';
import { syncFileNow } from './sync.js';

const { O_NOFOLLOW, O_NONBLOCK, O_RDONLY, O_RDWR, O_WRONLY } = constants;

const MODES = { read: O_RDONLY, write: O_WRONLY, both: O_RDWR };

/** A file that is open for reading, as it was when it was opened. */
export interface OpenFile {
  readonly path: BytePath;
  readonly fd: number;
  readonly stats: Stats;
}

const STAT_BLOCK_BYTES = 512n;
const BLOCK_BYTES = 4096;
const ZEROS = Buffer.alloc(BLOCK_BYTES);

let chunk: Buffer | undefined;

/** Opens what was seen to be a regular file. If it was swapped since, no link is followed and no FIFO waited for. */
export function openRegular(path: BytePath, access: keyof typeof MODES = 'read'): number {
  return disk.open(native(path), MODES[access] | O_NOFOLLOW | O_NONBLOCK);
}

/** Nothing can be lost by a failure here. */
export function closeAfterReading(fd: number): void {
  try {
    disk.close(fd);
  } catch (error) {
    rethrowUnless(error);
  }
}

export function newHash(): Hash {
  return load.crypto().createHash('sha256');
}

/** A file's content from `start` to `end`, in chunks that are valid until the next one. */
export function* contentOf(fd: number, start = 0, end = Infinity): Generator<Buffer> {
  chunk ??= newReadBuffer(CHUNK_BYTES);
  for (let at = start, size; at < end; at += size) {
    size = readSomeSync(fd, chunk.subarray(0, Math.min(chunk.length, end - at)), at);
    if (size === 0) return;
    yield chunk.subarray(0, size);
  }
}

export function hashOf(fd: number): string {
  const hash = newHash();
  for (const bytes of contentOf(fd)) hash.update(bytes);
  return hash.digest('hex');
}

/** Whether a file takes less room than its size, as one does that has ranges which were never written. */
export function hasHoles({ blocks, size }: Stats): boolean {
  return size - blocks * STAT_BLOCK_BYTES >= BLOCK_BYTES;
}

/** Writes at `position`, but leaves out each block of zeros for which `canSkip` says yes. */
export function writeAroundHoles(
  fd: number,
  bytes: Buffer,
  position: number,
  canSkip: (at: number, size: number) => boolean = () => true,
): void {
  let written = 0;
  for (let start = 0, end; start < bytes.length; start = end) {
    end = Math.min(bytes.length, start + BLOCK_BYTES - ((position + start) % BLOCK_BYTES));
    if (
      ZEROS.compare(bytes, start, end, 0, end - start) !== 0 ||
      !canSkip(position + start, end - start)
    )
      continue;
    writeAllSync(fd, bytes.subarray(written, start), position + written);
    written = end;
  }
  writeAllSync(fd, bytes.subarray(written), position + written);
}

function copyRange(from: number, to: number, start: number, end: number, isSparse: boolean): void {
  const block = Buffer.alloc(isSparse ? BLOCK_BYTES : 0);
  const isZeroAlready = (at: number, size: number): boolean => {
    const found = readSomeSync(to, block.subarray(0, size), at);
    return found === 0 || (found === size && ZEROS.compare(block, 0, size, 0, size) === 0);
  };
  for (const bytes of contentOf(from, start, end)) {
    if (isSparse) writeAroundHoles(to, bytes, start, isZeroAlready);
    else writeAllSync(to, bytes, start);
    start += bytes.length;
  }
}

/**
 * Writes the content of `from` through the inode of `to`, which is open to read and write. What grows the file goes first, so a
 * full disk is met while the old content is still whole; `onOverwrite` marks the end of that.
 */
export function writeThrough(
  from: number,
  to: number,
  sync: boolean,
  onOverwrite?: () => void,
): void {
  const old = statsOf(to);
  const [oldSize, isSparse] = [Number(old.size), hasHoles(old)];
  const newSize = Number(statsOf(from).size);
  try {
    copyRange(from, to, oldSize, newSize, isSparse);
  } catch (error) {
    attempt(() => disk.ftruncate(to, oldSize));
    throw error;
  }
  onOverwrite?.();
  copyRange(from, to, 0, Math.min(oldSize, newSize), isSparse);
  disk.ftruncate(to, newSize);
  if (sync) syncFileNow(to);
}

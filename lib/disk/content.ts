// Reads, hashes and copies the content of regular files.
import type { Hash } from 'node:crypto';
import { attempt } from '../base/errors.js';
import * as load from '../base/lazy.js';
import { CHUNK_BYTES } from '../base/limits.js';
import { native, type BytePath } from '../base/paths.js';
import { constants, disk } from './calls.js';
import { readSomeSync, writeAllSync } from './descriptor.js';
import { statsOf, type Stats } from './metadata.js';
import { syncFileNow } from './sync.js';

const { O_NOFOLLOW, O_NONBLOCK, O_RDONLY, O_WRONLY } = constants;

/** A file that is open for reading, as it was when it was opened. */
export interface OpenFile {
  readonly path: BytePath;
  readonly fd: number;
  readonly stats: Stats;
}

let chunk: Buffer | undefined;

/** Opens what was seen to be a regular file. If it was swapped since, no link is followed and no FIFO waited for. */
export function openRegular(path: BytePath, access: 'read' | 'write' = 'read'): number {
  return disk.open(
    native(path),
    (access === 'read' ? O_RDONLY : O_WRONLY) | O_NOFOLLOW | O_NONBLOCK,
  );
}

export function newHash(): Hash {
  return load.crypto().createHash('sha256');
}

/** A file's content from `start` to `end`, in chunks that are valid until the next one. */
export function* contentOf(fd: number, start = 0, end = Infinity): Generator<Buffer> {
  chunk ??= Buffer.allocUnsafeSlow(CHUNK_BYTES);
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

function copyRange(from: number, to: number, start: number, end: number): void {
  for (const bytes of contentOf(from, start, end)) {
    writeAllSync(to, bytes, start);
    start += bytes.length;
  }
}

/**
 * Writes the content of `from` through the inode of `to`. What grows the file goes first, so a
 * full disk is met while the old content is still whole; `onOverwrite` marks the end of that.
 */
export function writeThrough(
  from: number,
  to: number,
  sync: boolean,
  onOverwrite?: () => void,
): void {
  const oldSize = Number(statsOf(to).size);
  const newSize = Number(statsOf(from).size);
  try {
    copyRange(from, to, oldSize, newSize);
  } catch (error) {
    attempt(() => disk.ftruncate(to, oldSize));
    throw error;
  }
  onOverwrite?.();
  copyRange(from, to, 0, Math.min(oldSize, newSize));
  disk.ftruncate(to, newSize);
  if (sync) syncFileNow(to);
}

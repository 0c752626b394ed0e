// Where a pump gets its bytes: a file that can be read again, or a descriptor that cannot.
import { attempt } from '../base/errors.js';
import { CHUNK_BYTES, MIB } from '../base/limits.js';
import { native, type BytePath } from '../base/paths.js';
import { EMPTY } from '../base/utf8.js';
import { disk } from '../disk/calls.js';
import { descriptorField, readSome, readSomeSync } from '../disk/descriptor.js';
import { newReadBuffer } from '../disk/read-buffer.js';

// The most that Linux gives a user by default.
const WIDE_PIPE_BYTES = MIB;

/** Bytes to be read in order. */
export interface Source {
  /** Returns how many bytes it put into `into`; 0 at the end. */
  read(into: Buffer): number | Promise<number>;
  /** Of a regular file. It serves only as an estimate. */
  readonly size?: number;
  /** Reads a regular file at any position, without moving on. */
  readonly readAt?: ReadAt;
  trustedSize?(): number | undefined;
  /** Whether the next read could have to wait for a writer. A file has no such method. */
  mayWait?(): boolean;
  /** Lets the writer of a pipe run further ahead, where the system allows that. */
  widen?(): void;
}

/** A file that can be read at any position; like `Source.read`. */
export type ReadAt = (into: Buffer, position: number) => number;

/** Reads a regular file of `size` bytes, and keeps its start in `cache`: a small one is read only once. */
export function cachedReader(
  fd: number,
  size: number,
  cache: Buffer,
): { start: Buffer; readAt: ReadAt } {
  // In /proc or through FUSE, the size may be made up. It is trusted if a read that could give more gives just that.
  const first = readSomeSync(fd, cache, 0);
  const isAll = first === 0 || first === size;
  const start = cache.subarray(
    0,
    first + (isAll ? 0 : fill(readerOf(fd), cache.subarray(first), first).length),
  );
  const isWhole = start.length < cache.length;
  return {
    start,
    readAt: (into, position) =>
      position < start.length
        ? start.copy(into, 0, position)
        : isWhole
          ? 0
          : readSomeSync(fd, into, position),
  };
}

export function readerOf(fd: number): ReadAt {
  return (into, position) => readSomeSync(fd, into, position);
}

/** Fills `into` as far as the file goes, and returns the filled part. */
export function fill(readAt: ReadAt, into: Buffer, position: number): Buffer {
  let size = 0;
  while (size < into.length) {
    const more = readAt(into.subarray(size), position + size);
    if (more === 0) break;
    size += more;
  }
  return into.subarray(0, size);
}

/** A file from its first byte. */
export function fileSource(readAt: ReadAt, size?: number): Source {
  let position = 0;
  return {
    size,
    readAt,
    read(into): number {
      const read = readAt(into, position);
      position += read;
      return read;
    },
  };
}

/** Shows each chunk to `observe` before its reader sees it. */
export function observed(source: Source, observe: (chunk: Buffer) => void): Source {
  return {
    size: source.size,
    readAt: source.readAt,
    trustedSize: source.trustedSize?.bind(source),
    mayWait: source.mayWait?.bind(source),
    widen: source.widen?.bind(source),
    read(into): number | Promise<number> {
      const show = (size: number): number => {
        observe(into.subarray(0, size));
        return size;
      };
      const read = source.read(into);
      return typeof read === 'number' ? show(read) : read.then(show);
    },
  };
}

/** Any descriptor from where it stands, with a way to look ahead. */
export class StreamSource implements Source {
  /** Set this while signal handlers are in place: they cannot run during a blocking read. */
  interruptible = false;
  private ahead = EMPTY;
  private ended = false;

  private fileSize: number | null | undefined;

  constructor(private readonly fd: number) {}

  get size(): number | undefined {
    if (this.fileSize === undefined) {
      const stats = attempt(() => disk.fstat(this.fd));
      this.fileSize = stats?.isFile() ? stats.size : null;
    }
    return this.fileSize ?? undefined;
  }

  get readAt(): ReadAt | undefined {
    return this.size === undefined ? undefined : readerOf(this.fd);
  }

  /** Where the system cannot be asked, any pipe may. */
  mayWait(): boolean {
    if (this.size !== undefined || this.ended || this.ahead.length > 0) return false;
    return attempt(() => disk.isReadable(this.fd)) !== true;
  }

  widen(): void {
    if (this.size === undefined) attempt(() => disk.setPipeSize(this.fd, WIDE_PIPE_BYTES));
  }

  async read(into: Buffer): Promise<number> {
    if (this.ahead.length === 0) return this.readOn(into);
    const size = this.ahead.copy(into);
    this.ahead = this.ahead.subarray(size);
    return size;
  }

  /** What is left of a large regular file. A small size may be made up, as in /proc and /sys. */
  trustedSize(): number | undefined {
    const stats = disk.fstat(this.fd);
    const offset =
      stats.isFile() && stats.size > MIB && this.ahead.length === 0
        ? this.fd > 2
          ? 0
          : descriptorField(this.fd, 'pos')
        : undefined;
    return offset === undefined ? undefined : Math.max(0, stats.size - Number(offset));
  }

  /** Reads ahead until `isEnough` or the end, and returns what the next reads will give. */
  async peek(isEnough: (ahead: Buffer) => boolean): Promise<Buffer> {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    while (!this.ended && !isEnough(this.ahead)) {
      const size = await this.readOn(chunk);
      this.ahead = Buffer.concat([this.ahead, chunk.subarray(0, size)]);
    }
    return this.ahead;
  }

  private async readOn(into: Buffer): Promise<number> {
    // A terminal would give more after its end, and want a second Ctrl-D.
    if (this.ended) return 0;
    const size = this.interruptible ? await readSome(this.fd, into) : readSomeSync(this.fd, into);
    this.ended = size === 0;
    return size;
  }
}

/** A source's chunks. Each is valid only until the next one is asked for. */
export async function* chunksOf(source: Source, size = CHUNK_BYTES): AsyncGenerator<Buffer> {
  const chunk = newReadBuffer(size);
  for (let read; (read = await source.read(chunk)) > 0;) yield chunk.subarray(0, read);
}

/** A whole source, or undefined if it holds more than `limit` bytes. */
export async function readWhole(source: Source, limit: number): Promise<Buffer | undefined> {
  if ((source.size ?? 0) > limit) return undefined;
  const copies: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunksOf(source)) {
    if ((size += chunk.length) > limit) return undefined;
    copies.push(Buffer.from(chunk));
  }
  return Buffer.concat(copies);
}

export async function withFile<T>(
  path: BytePath,
  use: (source: StreamSource) => Promise<T>,
): Promise<T> {
  const fd = disk.open(native(path), 'r');
  try {
    return await use(new StreamSource(fd));
  } finally {
    disk.close(fd);
  }
}

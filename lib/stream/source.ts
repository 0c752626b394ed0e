import { EMPTY } from '../base/utf8.js';
import { CHUNK_BYTES } from '../engine/stage.js';
import { readSome, readSomeSync } from './descriptor.js';

/** Bytes to be read in order. */
export interface Source {
  /** Returns how many bytes it put into `into`; 0 at the end. */
  read(into: Buffer): number | Promise<number>;
}

/** A regular file from its first byte, whatever else reads the same descriptor. */
export function fileSource(fd: number): Source {
  let position = 0;
  return {
    read(into): number {
      const size = readSomeSync(fd, into, position);
      position += size;
      return size;
    },
  };
}

/** Shows each chunk to `observe` before its reader sees it. */
export function observed(source: Source, observe: (chunk: Buffer) => void): Source {
  return {
    async read(into): Promise<number> {
      const size = await source.read(into);
      observe(into.subarray(0, size));
      return size;
    },
  };
}

/** Any descriptor from where it stands, with a way to look ahead. */
export class StreamSource implements Source {
  /** Set this while signal handlers are in place: they cannot run during a blocking read. */
  interruptible = false;
  private ahead = EMPTY;
  private ended = false;

  constructor(private readonly fd: number) {}

  async read(into: Buffer): Promise<number> {
    if (this.ahead.length === 0) return this.readOn(into);
    const size = this.ahead.copy(into);
    this.ahead = this.ahead.subarray(size);
    return size;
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
  const chunk = Buffer.allocUnsafe(size);
  for (let read; (read = await source.read(chunk)) > 0;) yield chunk.subarray(0, read);
}

/** A whole source, or undefined if it holds more than `limit` bytes. */
export async function readWhole(source: Source, limit: number): Promise<Buffer | undefined> {
  const copies: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunksOf(source)) {
    if ((size += chunk.length) > limit) return undefined;
    copies.push(Buffer.from(chunk));
  }
  return Buffer.concat(copies);
}

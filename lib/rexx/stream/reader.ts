// The read position of a Stream. split2 cannot serve here: a write may change what was read ahead.
import { KIB, LIMITS, overLimit } from '../../base/limits.js';
import { CR, CTRL_Z, decodeLossless, EMPTY, LF } from '../../base/utf8.js';
import { readSome, readSomeSync } from '../../disk/descriptor.js';

const READ_BYTES = 64 * KIB;

/** A line without its end; undefined for a Ctrl-Z that stands alone after the last line. */
function finishLine(line: Buffer, isEnded: boolean): Buffer | undefined {
  if (isEnded) return line.at(-1) === CR ? line.subarray(0, -1) : line;
  return line.length === 0 || (line.length === 1 && line[0] === CTRL_Z) ? undefined : line;
}

/** The next bytes, or none at the end. `position` is null for a source that cannot seek. */
export type Fetch = (position: number | null) => Promise<Buffer>;

export function fetchFrom(fd: number): Fetch {
  return async (position) => {
    const chunk = Buffer.allocUnsafe(READ_BYTES);
    return chunk.subarray(
      0,
      position === null ? await readSome(fd, chunk) : readSomeSync(fd, chunk, position),
    );
  };
}

export class StreamReader {
  /** How many bytes come before the next one to be read. */
  offset = 0;
  private ahead = EMPTY;
  /** As for `lines`, a CR ends a line only in an input that has no LF. */
  private lineEnd: typeof LF | typeof CR | undefined;

  constructor(
    private readonly fetch: Fetch,
    private readonly canSeek: boolean,
  ) {}

  /** Another reader of the same file. */
  from(offset: number): StreamReader {
    const other = new StreamReader(this.fetch, this.canSeek);
    other.offset = offset;
    other.lineEnd = this.lineEnd;
    return other;
  }

  moveTo(offset: number): void {
    this.offset = offset;
    this.ahead = EMPTY;
  }

  noteWrite(): void {
    if (!this.canSeek) return;
    this.moveTo(this.offset);
    if (this.lineEnd === CR) this.lineEnd = undefined;
  }

  async hasMore(): Promise<boolean> {
    if (this.ahead.length === 0) this.ahead = await this.fetch(this.canSeek ? this.offset : null);
    return this.ahead.length > 0;
  }

  /** Fewer only at the end. */
  async nextBytes(count: number): Promise<Buffer> {
    const parts: Buffer[] = [];
    for (const start = this.offset; this.offset - start < count && (await this.hasMore());)
      parts.push(this.take(count - (this.offset - start)));
    return Buffer.concat(parts);
  }

  async nextLine(): Promise<Buffer | undefined> {
    if (this.canSeek) this.lineEnd ??= await this.findLineEnd();
    const start = this.offset;
    const parts: Buffer[] = [];
    while (await this.hasMore()) {
      const end = this.ahead.indexOf(this.lineEnd ?? LF);
      parts.push(this.take(end < 0 ? Infinity : end + 1));
      if (this.offset - start > LIMITS.recordBytes) throw overLimit('a line', LIMITS.recordBytes);
      if (end < 0) continue;
      this.lineEnd ??= LF;
      return finishLine(Buffer.concat(parts).subarray(0, -1), true);
    }
    if (this.canSeek || this.lineEnd !== undefined) return finishLine(Buffer.concat(parts), false);
    // A pipe has ended without any LF, so it is read again by its CRs.
    [this.lineEnd, this.offset, this.ahead] = [CR, start, Buffer.concat(parts)];
    return this.ahead.length > 0 ? this.nextLine() : undefined;
  }

  /** Passes over lines until `most` have gone by, or until it is at or beyond `end`. Returns how many. */
  async skipLines(most = Infinity, end = Infinity): Promise<number> {
    let lines = 0;
    while (lines < most && this.offset < end && (await this.nextLine()) !== undefined) lines++;
    return lines;
  }

  private take(count: number): Buffer {
    const taken = this.ahead.subarray(0, count);
    this.ahead = this.ahead.subarray(taken.length);
    this.offset += taken.length;
    return taken;
  }

  /** Undefined while the file has neither, since another program may yet add one. */
  private async findLineEnd(): Promise<typeof LF | typeof CR | undefined> {
    let hasCr = false;
    for (let at = 0, chunk; (chunk = await this.fetch(at)).length > 0; at += chunk.length) {
      if (chunk.includes(LF)) return LF;
      hasCr ||= chunk.includes(CR);
    }
    return hasCr ? CR : undefined;
  }
}

/** All lines, or all characters, that are left. */
export async function itemsLeft(reader: StreamReader, byLines: boolean): Promise<string[]> {
  if (!byLines) return Array.from(decodeLossless(await reader.nextBytes(Infinity)));
  const lines = [];
  for (let line; (line = await reader.nextLine());) lines.push(decodeLossless(line));
  return lines;
}

// A stream while it is open: its descriptors, and its two positions. A failure here is thrown.
import { MulchError } from '../../base/errors.js';
import { CR, encodeLossless, LF } from '../../base/utf8.js';
import { constants, disk } from '../../disk/calls.js';
import { CharWriter } from '../../stream/char-writer.js';
import { fetchFrom, StreamReader } from './reader.js';

export type Direction = 'read' | 'write';

export interface OpenRequest {
  readonly mode: Direction | 'both';
  readonly place?: 'append' | 'replace';
  /** False for a first read, which must not make a missing file. */
  readonly creates: boolean;
}

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_APPEND } = constants;
const FLAGS = { read: O_RDONLY, write: O_WRONLY, both: O_RDWR };
const STANDARD_NAME = /^(?:std(in|out|err):?)?$/i;

export function isStandardName(name: string): boolean {
  return STANDARD_NAME.test(name);
}

export function notReady(reason: string): MulchError {
  return new MulchError('NOTREADY', reason);
}

export class OpenStream {
  readonly reader: StreamReader;
  /** The lines that were left at one offset and size. A loop asks again after each line. */
  private counted = { offset: NaN, size: NaN, lines: 0 };
  /** Which position moved last. */
  latest: Direction = 'read';
  /** Until a position is given, each write goes to the end, which another writer may have moved. */
  private writeOffset: number | undefined;

  private constructor(
    private readonly fds: Readonly<Record<Direction, number>>,
    readonly request: OpenRequest,
    /** Only a regular file has positions. */
    readonly isPersistent: boolean,
    readonly close: () => Promise<void>,
  ) {
    this.reader = new StreamReader(fetchFrom(fds.read), isPersistent);
  }

  static async open(name: string, request: OpenRequest): Promise<OpenStream> {
    const [isStandard, which] = [
      isStandardName(name),
      STANDARD_NAME.exec(name)?.[1]?.toLowerCase(),
    ];
    if (isStandard) {
      const mode = which === undefined ? 'both' : which === 'in' ? 'read' : 'write';
      return new OpenStream(
        { read: 0, write: which === 'err' ? 2 : 1 },
        { mode, creates: false },
        false,
        () => Promise.resolve(),
      );
    }
    const { mode, place, creates } = request;
    const flags =
      FLAGS[mode] |
      (creates && mode !== 'read' ? O_CREAT : 0) |
      (place === 'replace' ? O_TRUNC : place === 'append' ? O_APPEND : 0);
    // A pipe opens only once its other end has, and that wait must not block the program.
    const handle = await disk.openHandle(encodeLossless(name), flags);
    const stats = await handle.stat();
    if (!stats.isDirectory())
      return new OpenStream({ read: handle.fd, write: handle.fd }, request, stats.isFile(), () =>
        handle.close(),
      );
    await handle.close();
    throw new MulchError('IO', 'is a directory');
  }

  get size(): number {
    return disk.fstat(this.fds.read).size;
  }

  /** The reader, for a call that moves it. */
  reading(): StreamReader {
    if (this.request.mode === 'write') throw notReady('the stream is open only for writing');
    this.latest = 'read';
    return this.reader;
  }

  /** Undefined at the end. */
  async nextLine(): Promise<Buffer | undefined> {
    const { counted, reader } = this;
    const wasCounted = counted.offset === reader.offset;
    const line = await this.reading().nextLine();
    if (line && wasCounted)
      this.counted = { ...counted, offset: reader.offset, lines: counted.lines - 1 };
    return line;
  }

  /** Without `counts`, and on a pipe, only 1 or 0. */
  async linesLeft(counts: boolean): Promise<number> {
    const { reader, size } = this;
    const { offset } = reader;
    if (!this.isPersistent) return Number(await reader.hasMore());
    if (!counts) return reader.from(offset).skipLines(1);
    if (this.counted.offset !== offset || this.counted.size !== size)
      this.counted = { offset, size, lines: await reader.from(offset).skipLines() };
    return this.counted.lines;
  }

  async bytesLeft(): Promise<number> {
    if (this.request.mode === 'write') return 0;
    return this.isPersistent
      ? Math.max(0, this.size - this.reader.offset)
      : Number(await this.reader.hasMore());
  }

  /** Returns the number of bytes not written, and why. */
  write(bytes: Buffer): { left: number; failure: unknown } {
    if (this.request.mode === 'read')
      return { left: bytes.length, failure: notReady('the stream is open only for reading') };
    const writer = new CharWriter(this.fds.write);
    if (this.isPersistent) writer.seek(this.offsetOf('write') + 1);
    const left = writer.write(bytes);
    if (this.writeOffset !== undefined) this.writeOffset += bytes.length - left;
    this.reader.noteWrite();
    this.counted.size = NaN;
    this.latest = 'write';
    return { left, failure: writer.failure };
  }

  offsetOf(direction: Direction): number {
    return direction === 'read' ? this.reader.offset : (this.writeOffset ?? this.size);
  }

  moveTo(direction: Direction, offset: number): void {
    this.assertPersistent();
    if (direction === 'write' && this.request.place === 'append')
      throw notReady('the stream was opened to append, so its write position cannot move');
    if (offset < 0 || offset > this.size)
      throw notReady(`position ${offset + 1} is outside 1 to ${this.size + 1}`);
    if (direction === 'write') this.writeOffset = offset;
    else this.reader.moveTo(offset);
    this.latest = direction;
  }

  /** Where a line starts. That may be the one after the last. */
  async offsetOfLine(line: number): Promise<number> {
    const reader = this.fromStart();
    if ((await reader.skipLines(line - 1)) < line - 1) throw notReady('EOF');
    return reader.offset;
  }

  /** The number of the line that holds the byte at `offset`. After the last line end, that is one more. */
  async lineAt(offset: number): Promise<number> {
    const reader = this.fromStart();
    const lines = await reader.skipLines(Infinity, offset);
    if (reader.offset > offset || lines === 0) return Math.max(1, lines);
    const [last] = await this.reader.from(offset - 1).nextBytes(1);
    return last === LF || last === CR ? lines + 1 : lines;
  }

  countLines(): Promise<number> {
    return this.fromStart().skipLines();
  }

  private fromStart(): StreamReader {
    this.assertPersistent();
    if (this.request.mode === 'write')
      throw notReady('lines cannot be counted in a stream that is open only for writing');
    return this.reader.from(0);
  }

  private assertPersistent(): void {
    if (!this.isPersistent) throw notReady('this stream cannot seek, so it takes no position');
  }
}

import type { FileHandle } from 'node:fs/promises';
import { attempt, MulchError, reasonOf } from '../base/errors.js';
import { decodeLossless, EMPTY, encodeLossless, toBytes } from '../base/utf8.js';
import { constants, disk } from '../disk/calls.js';
import { CharWriter } from '../stream/char-writer.js';
import { LineReader } from './line-reader.js';

export type StreamState = 'UNKNOWN' | 'READY' | 'NOTREADY' | 'ERROR';
export type OpenMode = 'read' | 'write' | 'both';

export interface StreamOptions {
  /** False lets calls overlap; their order is then the caller's concern. Default: true. */
  readonly guarded?: boolean;
}

interface Opened {
  readonly handle: FileHandle;
  readonly reader: LineReader;
  readonly writer: CharWriter;
  /** The number of lines left, while nothing has made it doubtful. */
  linesLeft?: number;
  /** Until a position is given, each write goes to the end, which another writer may have moved. */
  appends: boolean;
}

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT } = constants;
const FLAGS = { read: O_RDONLY, write: O_WRONLY | O_CREAT, both: O_RDWR | O_CREAT };

/** @internal */
export function bytesOf(data: string | Uint8Array): Buffer {
  return typeof data === 'string' ? encodeLossless(data) : toBytes(data);
}

/** A REXX stream object. As in REXX, a failure sets `state` and `description`, and throws nothing. */
export class Stream {
  private opened: Promise<Opened> | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private status: [StreamState, string] = ['UNKNOWN', ''];
  private readonly guarded: boolean;

  constructor(
    readonly name: string,
    { guarded = true }: StreamOptions = {},
  ) {
    this.guarded = guarded;
  }

  get state(): StreamState {
    return this.status[0];
  }

  /** The state, a colon, and the reason if there is one. */
  get description(): string {
    return this.status.join(':');
  }

  /** Answers `READY:`, or `ERROR:` and a reason. No mode truncates. */
  open(mode: OpenMode = 'both'): Promise<string> {
    return this.inTurn(async () => {
      const flags = FLAGS[mode.toLowerCase() as OpenMode] as number | undefined;
      if (flags === undefined)
        throw new MulchError('BAD_OPTION', 'the mode is read, write or both');
      await this.shut();
      await this.use(this.openWith(flags), 'ERROR', () => undefined);
      return this.description;
    });
  }

  /** The number of lines that are left to read. */
  async lines(): Promise<number> {
    const count = async (opened: Opened): Promise<number> =>
      (opened.linesLeft ||= await opened.reader.linesLeft());
    return (await this.call('reading', count)) ?? 0;
  }

  /** The next line without its line end. At the end: an empty string, and the state `NOTREADY`. */
  async lineIn(): Promise<string> {
    const read = async (opened: Opened): Promise<Buffer> => {
      const line = await opened.reader.nextLine();
      if (line === undefined) throw new MulchError('NOTREADY', 'EOF');
      if (opened.linesLeft) opened.linesLeft--;
      return line;
    };
    return decodeLossless((await this.call('reading', read)) ?? EMPTY);
  }

  /** Writes a line and an LF, and returns 1 if it could not. With no line, closes the stream. */
  async lineOut(line?: string | Uint8Array): Promise<number> {
    return Math.sign(
      await this.charOut(
        line === undefined ? line : Buffer.concat([bytesOf(line), Buffer.from('\n')]),
      ),
    );
  }

  /**
   * Writes at the write position, which starts at the end, or from the 1-based `start`. Returns the
   * number of bytes not written. Given only `start` it moves there; given nothing it closes.
   */
  async charOut(data?: string | Uint8Array, start?: number): Promise<number> {
    if (data === undefined && start === undefined) return this.close().then(() => 0);
    const bytes = bytesOf(data ?? '');
    let left = bytes.length;
    await this.call('writing', (opened) => {
      if (start !== undefined) {
        opened.writer.seek(start);
        opened.appends = false;
      }
      if (opened.appends) opened.writer.seek(disk.fstat(opened.handle.fd).size + 1);
      opened.reader.forgetReadAhead();
      opened.linesLeft = undefined;
      left = opened.writer.write(bytes);
      if (left > 0) throw opened.writer.failure;
    });
    return left;
  }

  /** Answers `READY:`, or `ERROR:` and a reason. The next call opens the stream again. */
  close(): Promise<string> {
    return this.inTurn(async () => ((await this.shut()) ? 'READY:' : this.description));
  }

  /**
   * All that is left to read; undefined after a failure.
   * @internal
   */
  rest(): Promise<Buffer[] | undefined> {
    return this.call('reading', async (opened) => {
      const chunks = [];
      for (let chunk; (chunk = await opened.reader.nextChunk()).length > 0;) chunks.push(chunk);
      opened.linesLeft = undefined;
      return chunks;
    });
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (!this.guarded) return work();
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private call<T>(
    purpose: 'reading' | 'writing',
    work: (opened: Opened) => T | Promise<T>,
  ): Promise<T | undefined> {
    return this.inTurn(() => this.use(this.opened ?? this.openFor(purpose), 'NOTREADY', work));
  }

  private openFor(purpose: 'reading' | 'writing'): Promise<Opened> {
    // A reader that could also write would never see the end of a pipe.
    if (attempt(() => disk.stat(encodeLossless(this.name)).isFIFO()))
      return this.openWith(purpose === 'reading' ? O_RDONLY : O_WRONLY);
    // Only a write makes a missing file.
    return this.openWith(O_RDWR | (purpose === 'writing' ? O_CREAT : 0)).catch((error: Error) =>
      this.openWith(O_RDONLY).catch(() => Promise.reject(error)),
    );
  }

  private async use<T>(
    opening: Promise<Opened>,
    onFailure: StreamState,
    work: (opened: Opened) => T | Promise<T>,
  ): Promise<T | undefined> {
    let opened: Opened | undefined;
    try {
      opened = await (this.opened = opening);
      const result = await work(opened);
      this.status = ['READY', ''];
      return result;
    } catch (error) {
      if (!opened) this.opened = undefined;
      this.status = [onFailure, reasonOf(error)];
      return undefined;
    }
  }

  private async openWith(flags: number): Promise<Opened> {
    const handle = await disk.openHandle(encodeLossless(this.name), flags);
    const stats = await handle.stat();
    if (stats.isDirectory()) {
      await handle.close();
      throw new MulchError('IO', 'is a directory');
    }
    const writer = new CharWriter(handle.fd);
    const reader = new LineReader(handle, stats.isFile() ? 0 : null);
    return { handle, writer, reader, appends: stats.isFile() };
  }

  private async shut(): Promise<boolean> {
    const { opened } = this;
    this.opened = undefined;
    try {
      await (await opened)?.handle.close();
      this.status = ['UNKNOWN', ''];
    } catch (error) {
      this.status = ['ERROR', reasonOf(error)];
    }
    return this.state === 'UNKNOWN';
  }
}

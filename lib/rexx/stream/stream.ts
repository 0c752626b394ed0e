import { defined } from '../../base/assert.js';
import { attempt, MulchError, reasonOf, usageError, wrongType } from '../../base/errors.js';
import { decodeLossless, EMPTY, encodeLossless } from '../../base/utf8.js';
import { disk } from '../../disk/calls.js';
import {
  bytesOf,
  bytesOfItems,
  isByLines,
  keyword,
  optionalWhole,
  pathOf,
  refuseExtra,
  whole,
  type Item,
  type UnitName,
  type Whole,
} from '../arguments.js';
import { factAbout, parseOpen, parseQuery, parseSeek, positionOf, seekIn } from './commands.js';
import {
  isStandardName,
  notReady,
  OpenStream,
  type Direction,
  type OpenRequest,
} from './open-stream.js';
import { itemsLeft } from './reader.js';

export type StreamState = 'UNKNOWN' | 'READY' | 'NOTREADY' | 'ERROR';

/** `append` or `replace` may follow the mode, and any letter case will do. */
export type OpenMode = 'read' | 'write' | 'both' | (string & {});

export interface StreamOptions {
  /** False lets calls overlap; their order is then the caller's concern. Default: true. */
  readonly guarded?: boolean;
}

async function nextLineOf(stream: OpenStream): Promise<string> {
  const line = await stream.nextLine();
  if (line === undefined) throw notReady('EOF');
  return decodeLossless(line);
}

/**
 * A REXX stream object. Positions count from 1, and characters are bytes. As in REXX, a failure sets
 * `state` and `description`, and throws nothing; a wrong argument is thrown, as `BAD_OPTION`.
 */
export class Stream implements AsyncIterable<string> {
  readonly name: string;
  private opened: Promise<OpenStream> | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private status: [StreamState, string] = ['UNKNOWN', ''];
  private readonly guarded: boolean;

  /** The empty name reads stdin and writes stdout. STDIN, STDOUT and STDERR name those streams. */
  constructor(name: string | URL, given?: StreamOptions | null, ...extra: never[]) {
    this.name = pathOf(name);
    const options = given ?? {};
    if (typeof options !== 'object') throw wrongType('options, such as { guarded }', options);
    const { guarded = true, ...others } = options;
    refuseExtra('Stream', extra);
    const [unknown] = Object.entries(others).find(([, value]) => value !== undefined) ?? [];
    if (unknown) throw usageError(`a Stream has no option ${unknown}; its only one is guarded`);
    this.guarded = guarded;
  }

  get state(): StreamState {
    return this.status[0];
  }

  /** The state, a colon, and the reason if there is one. */
  get description(): string {
    return this.status.join(':');
  }

  /** Answers `READY:`, or `ERROR:` and a reason. Only `replace` empties the file. */
  async open(mode: OpenMode = 'both', ...extra: never[]): Promise<string> {
    refuseExtra('open', extra);
    const request = parseOpen(mode);
    return this.inTurn(async () => {
      await this.shut();
      await this.use(OpenStream.open(this.name, request), 'ERROR', () => undefined);
      return this.description;
    });
  }

  /** Answers `READY:`, or `ERROR:` and a reason, or nothing if it was not open. The next call opens it again. */
  async close(...extra: never[]): Promise<string> {
    refuseExtra('close', extra);
    return this.inTurn(async () => {
      const answer = this.opened ? 'READY:' : '';
      return (await this.shut()) ? answer : this.description;
    });
  }

  /** Answers `READY:` once all earlier calls are done. No write is ever held back. */
  async flush(...extra: never[]): Promise<string> {
    refuseExtra('flush', extra);
    return this.inTurn(() => Promise.resolve('READY:'));
  }

  /** The number of lines left to read. With `normal`, and on a pipe, only 1 or 0. */
  async lines(option: string = 'count', ...extra: never[]): Promise<number> {
    refuseExtra('lines', extra);
    const counts = keyword(option, ['count', 'normal'], 'the option of lines') === 'count';
    return (await this.call('read', (stream) => stream.linesLeft(counts))) ?? 0;
  }

  /** The number of bytes left to read. On a pipe, only 1 or 0. */
  async chars(...extra: never[]): Promise<number> {
    refuseExtra('chars', extra);
    return (await this.call('read', (stream) => stream.bytesLeft())) ?? 0;
  }

  /**
   * The next line, or the one numbered `line`, without its line end. A `count` of 0 only moves there.
   * At the end it gives an empty string, and the state is `NOTREADY`.
   */
  async lineIn(line?: Whole, count: Whole = 1, ...extra: never[]): Promise<string> {
    refuseExtra('lineIn', extra);
    const [number, wanted] = [optionalWhole(line, 'the line', 1), whole(count, 'the count', 0)];
    if (wanted > 1) throw usageError(`the count of lineIn is 0 or 1, and not ${wanted}`);
    return (await this.readLine(number, wanted)) ?? '';
  }

  /** The next `length` bytes, or those from `start` on. If there are fewer, the state is `NOTREADY`. */
  async charIn(start?: Whole, length: Whole = 1, ...extra: never[]): Promise<string> {
    refuseExtra('charIn', extra);
    const [position, wanted] = [
      optionalWhole(start, 'the start', 1),
      whole(length, 'the length', 0),
    ];
    let bytes = EMPTY;
    await this.call('read', async (stream) => {
      if (position !== undefined) stream.moveTo('read', position - 1);
      bytes = await stream.reading().nextBytes(wanted);
      if (bytes.length < wanted) throw notReady('EOF');
    });
    return decodeLossless(bytes);
  }

  /**
   * Writes a line and an LF at the write position, or over what stands from line number `line` on.
   * Returns 1 if it could not. Given only `line` it moves there; given nothing it closes.
   */
  async lineOut(text?: Item, line?: Whole, ...extra: never[]): Promise<number> {
    refuseExtra('lineOut', extra);
    const number = optionalWhole(line, 'the line', 1);
    if (text === undefined && number === undefined) {
      const hasFailed = (await this.close()).startsWith('ERROR');
      // REXX would open the stream first, which a directory refuses.
      const isDirectory = attempt(() => disk.stat(encodeLossless(this.name)).isDirectory());
      return Number(hasFailed || (isDirectory === true && !isStandardName(this.name)));
    }
    const bytes = Buffer.concat(text === undefined ? [] : bytesOfItems([text], 'lines'));
    const { hasFailed } = await this.write(
      bytes,
      number === undefined
        ? undefined
        : (stream): number | Promise<number> => (number === 1 ? 0 : stream.offsetOfLine(number)),
    );
    return Number(hasFailed);
  }

  /**
   * Writes at the write position, which starts at the end, or from `start`. Returns the number of
   * bytes not written. Given only `start` it moves there; given nothing it closes.
   */
  async charOut(data?: Item, start?: Whole, ...extra: never[]): Promise<number> {
    refuseExtra('charOut', extra);
    if (data === undefined && start === undefined) return this.close().then(() => 0);
    const position = optionalWhole(start, 'the start', 1);
    return (
      await this.write(
        bytesOf(data ?? ''),
        position === undefined ? undefined : (): number => position - 1,
      )
    ).left;
  }

  /** Moves a position, as in `seek('=5 read line')`, and returns it; or 0, and the state is `NOTREADY`. */
  async seek(command: string | number, ...extra: never[]): Promise<number> {
    refuseExtra('seek', extra);
    const request = parseSeek(command);
    return (await this.call(request.direction ?? 'read', (stream) => seekIn(stream, request))) ?? 0;
  }

  /** The same as `seek`. */
  position(command: string | number, ...extra: never[]): Promise<number> {
    return this.seek(command, ...extra);
  }

  /**
   * Answers `exists` with the full path, `size`, `datetime`, `timestamp`, `streamtype`, or `position` as in
   * `position write line`. For a missing file, or a position of a stream that is not open, it gives ''.
   */
  async query(command: string, ...extra: never[]): Promise<string | number> {
    refuseExtra('query', extra);
    const subject = parseQuery(command);
    return this.inTurn(async () => {
      if (typeof subject === 'string' && subject !== 'streamtype')
        return factAbout(this.name, subject);
      const stream = await this.opened?.catch(() => undefined);
      if (subject === 'streamtype')
        return !stream ? 'UNKNOWN' : stream.isPersistent ? 'PERSISTENT' : 'TRANSIENT';
      return stream
        ? ((await this.use(Promise.resolve(stream), 'NOTREADY', () =>
            positionOf(stream, subject),
          )) ?? 0)
        : '';
    });
  }

  /** All lines, or all characters, that are left. */
  async arrayIn(unit: UnitName = 'lines', ...extra: never[]): Promise<string[]> {
    refuseExtra('arrayIn', extra);
    const byLines = isByLines(unit);
    return (await this.call('read', (stream) => itemsLeft(stream.reading(), byLines))) ?? [];
  }

  /** Writes each item, as a line or as it is. Returns the number of items that were not written whole. */
  async arrayOut(
    items: Iterable<Item>,
    unit: UnitName = 'lines',
    ...extra: never[]
  ): Promise<number> {
    refuseExtra('arrayOut', extra);
    const parts = bytesOfItems(items, unit);
    let { left } = await this.write(Buffer.concat(parts));
    let unwritten = 0;
    for (; left > 0; unwritten++) left -= defined(parts.pop()).length;
    return unwritten;
  }

  /**
   * The lines that are left. In a file the loop keeps its own position, whatever else is done to the
   * stream meanwhile. Any failure but the end is thrown, since a loop would not show it.
   */
  async *[Symbol.asyncIterator](): AsyncGenerator<string, void, undefined> {
    let offset: number | undefined;
    const readOn = async (stream: OpenStream): Promise<string> => {
      if (offset !== undefined && stream.isPersistent && offset !== stream.offsetOf('read'))
        stream.moveTo('read', Math.min(offset, stream.size));
      const line = await nextLineOf(stream);
      offset = stream.offsetOf('read');
      return line;
    };
    for (let line; (line = await this.call('read', readOn)) !== undefined;) yield line;
    if (this.description !== 'NOTREADY:EOF')
      throw new MulchError('NOTREADY', this.description, { path: this.name });
  }

  private readLine(number: number | undefined, count: number): Promise<string | undefined> {
    return this.call('read', async (stream) => {
      if (number !== undefined) stream.moveTo('read', await stream.offsetOfLine(number));
      return count === 0 ? '' : nextLineOf(stream);
    });
  }

  private async write(
    bytes: Buffer,
    offsetIn?: (stream: OpenStream) => number | Promise<number>,
  ): Promise<{ left: number; hasFailed: boolean }> {
    let left = bytes.length;
    const isDone = await this.call('write', async (stream) => {
      if (offsetIn) stream.moveTo('write', await offsetIn(stream));
      const result = stream.write(bytes);
      left = result.left;
      if (left > 0) throw result.failure;
      return true;
    });
    return { left, hasFailed: !isDone };
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (!this.guarded) return work();
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private call<T>(
    purpose: Direction,
    work: (stream: OpenStream) => T | Promise<T>,
  ): Promise<T | undefined> {
    return this.inTurn(() => this.use(this.opened ?? this.openFor(purpose), 'NOTREADY', work));
  }

  /** For both directions if it can, and else for just one. */
  private openFor(purpose: Direction): Promise<OpenStream> {
    const open = (mode: OpenRequest['mode']): Promise<OpenStream> =>
      OpenStream.open(this.name, { mode, creates: purpose === 'write' });
    // A reader that could also write would never see the end of a pipe.
    if (attempt(() => disk.stat(encodeLossless(this.name)).isFIFO())) return open(purpose);
    return open('both').catch((error: Error) => open(purpose).catch(() => Promise.reject(error)));
  }

  private async use<T>(
    opening: Promise<OpenStream>,
    onFailure: StreamState,
    work: (stream: OpenStream) => T | Promise<T>,
  ): Promise<T | undefined> {
    let stream: OpenStream | undefined;
    try {
      stream = await (this.opened = opening);
      const result = await work(stream);
      this.status = ['READY', ''];
      return result;
    } catch (error) {
      if (!stream) this.opened = undefined;
      this.status = [onFailure, reasonOf(error)];
      return undefined;
    }
  }

  private async shut(): Promise<boolean> {
    const { opened } = this;
    this.opened = undefined;
    try {
      await (await opened)?.close();
      this.status = ['UNKNOWN', ''];
    } catch (error) {
      this.status = ['ERROR', reasonOf(error)];
    }
    return this.state === 'UNKNOWN';
  }
}

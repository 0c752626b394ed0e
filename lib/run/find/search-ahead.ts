// The search ahead reads files before the editor does, to rule out those that need nothing. Such a file
// then costs an open, a read and a close.
//
// It may only ever conclude that there is nothing more to say about a file. That is sound, because it
// asks an engine with the run's own rules and options. For a file that is huge, binary, unreadable or
// worth a warning it has no answer, and that file goes the usual way.
//
// For a small file, getting into and out of the engine costs more than the search. So the files that
// the engine allows to be joined are searched together, and one by one only if that finds something.
import { defined } from '../../base/assert.js';
import { startsWithBom } from '../../base/bom.js';
import { attempt } from '../../base/errors.js';
import { CHUNK_BYTES } from '../../base/limits.js';
import type { BytePath } from '../../base/paths.js';
import { LF } from '../../base/utf8.js';
import { disk } from '../../disk/calls.js';
import { contentOf, openRegular } from '../../disk/content.js';
import { looksBinary } from '../../edit/select/binary.js';
import type { Engine } from '../../engine/engine.js';
import { drain } from '../../engine/stage.js';
import { readerOf } from '../../stream/source.js';
import { engineFrom, specOf, type EngineSpec } from '../engine-spec.js';
import { LineEndChooser } from '../line-ends.js';
import { LARGEST_FILE_AHEAD, LargeFileBudget } from './budget.js';

/** What to look for. It is plain data, so that it can be sent to another thread. */
export interface Query {
  /** The first is the run's own engine. A file in which one of the others finds something has no answer. */
  readonly engines: readonly [EngineSpec, ...EngineSpec[]];
  readonly skipsBinary: boolean;
  /** The count is all that the run wants, also of a file that has matches. */
  readonly onlyCounts: boolean;
}

export function searchAheadFor(
  engine: Engine,
  wants: Omit<Query, 'engines'>,
  others: readonly EngineSpec[] = [],
): SearchAhead {
  return new SearchAhead({ engines: [specOf(engine), ...others.map(specOf)], ...wants });
}

export type Cells = readonly (number | string)[];

/** It must have been seen to be a regular file: to open a device can do harm. */
export interface FileToSearch {
  readonly path: BytePath;
  readonly named: boolean;
  readonly size?: number;
  /** Set once it is known that the file needs nothing more. */
  matches?: number;
  /** For a search that counts lines: what it has counted. */
  cells?: Cells;
}

// With the next file it still fits the processor's cache, and mostly one window of the engine.
const JOINED_BYTES = CHUNK_BYTES / 2;
// A second engine is not worth building for fewer.
const FEWEST_FILES = 16;
const MOST_UNREAD = 1024;

export class SearchAhead {
  /** The size of all files that have got their `matches`. */
  bytes = 0;
  private built: Engine[] | undefined;
  private lineEnds: LineEndChooser | undefined;
  private readonly buffer = Buffer.allocUnsafeSlow(JOINED_BYTES + CHUNK_BYTES + 1);
  /** The files in the buffer. A line end follows each. */
  private joined: { file: FileToSearch; content: Buffer }[] = [];
  private joinedEnd = 0;
  private hadMatch = false;
  private readonly budget = new LargeFileBudget();
  /**
   * A file that goes further is read again there, which is waste where nearly all files do. So the
   * longer the row of such files, the more are passed on unread.
   */
  private goneFurther = 0;
  private toPassUnread = FEWEST_FILES;

  constructor(readonly query: Query) {}

  /** Whether the next file is worth reading. To be asked once for each file. */
  wantsNext(): boolean {
    return --this.toPassUnread < 0;
  }

  /** The file gets its answer by the next `flush` at the latest. */
  add(file: FileToSearch): void {
    // The usual way meets the same failure again, and reports it.
    attempt(
      () => {
        const fd = openRegular(file.path);
        try {
          this.search(file, fd);
        } finally {
          disk.close(fd);
        }
      },
      'LIMIT',
      'ENCODING',
      'BAD_RULE',
    );
    if (this.joinedEnd >= JOINED_BYTES || this.goneFurther > 0) this.searchJoined();
  }

  flush(): void {
    this.searchJoined();
    this.budget.renew();
  }

  private get engines(): Engine[] {
    if (!this.built) {
      this.built = this.query.engines.map((spec) => engineFrom(spec, { countOnly: true }));
      this.lineEnds = LineEndChooser.for(defined(this.built[0]));
    }
    return this.built;
  }

  private search(file: FileToSearch, fd: number): void {
    const { options, ignoresBom } = defined(this.engines[0]);
    const content = this.readStart(fd, file.size);
    const isBinary = (): boolean =>
      looksBinary(content, options.encoding) || (ignoresBom && startsWithBom(content));
    if (this.query.skipsBinary && isBinary()) return;
    const isLarge = content.length === CHUNK_BYTES;
    if (isLarge && !this.budget.allows(disk.fstat(fd).size)) return;
    if (this.lineEnds?.prepare(file, isLarge ? readerOf(fd) : content)) return;
    if (isLarge) return this.searchLarge(file, fd, content);
    if (!this.engines.every((engine) => engine.mayJoin(content)))
      return this.judge(file, this.countIn(content), content.length);
    this.joined.push({ file, content });
    this.joinedEnd += content.length;
    this.buffer[this.joinedEnd++] = LF;
  }

  /**
   * Reads up to one chunk into the buffer. In /proc, through FUSE or over a network, a read may stop short
   * anywhere. So the end is certain only when a read gives nothing, or when the known size has come.
   */
  private readStart(fd: number, size: number | undefined): Buffer {
    const { buffer, joinedEnd } = this;
    let length = 0;
    for (let more = -1; more !== 0 && length < CHUNK_BYTES; length += more) {
      if (more > 0 && length === size) break;
      more = disk.read(fd, buffer, joinedEnd + length, CHUNK_BYTES - length, length);
    }
    return buffer.subarray(joinedEnd, joinedEnd + length);
  }

  private searchJoined(): void {
    const { joined } = this;
    if (joined.length === 0) return;
    this.lineEnds?.prepareJoined();
    // Where the last files had matches, these likely have too, and would be searched twice.
    const areAllClear =
      joined.length > 1 &&
      !this.hadMatch &&
      this.countIn(this.buffer.subarray(0, this.joinedEnd)) === 0;
    this.hadMatch = false;
    joined.forEach(({ file, content }) =>
      this.judge(file, areAllClear ? 0 : this.countIn(content), content.length),
    );
    this.joined = [];
    this.joinedEnd = 0;
  }

  private searchLarge(file: FileToSearch, fd: number, start: Buffer): void {
    const { engines } = this;
    let size = 0;
    const hasNoAnswerAfter = (chunk: Buffer): boolean => {
      size += chunk.length;
      for (const engine of engines) drain(engine.push(chunk));
      // A file may have grown, or have no true size, as in /proc.
      return (
        size > LARGEST_FILE_AHEAD ||
        (!this.query.onlyCounts && engines.some(({ count }) => count > 0))
      );
    };
    for (const engine of engines) engine.reset();
    if (hasNoAnswerAfter(start)) return;
    for (const chunk of contentOf(fd, size)) if (hasNoAnswerAfter(chunk)) return;
    for (const engine of engines) drain(engine.end());
    this.judge(file, this.answer(), size);
  }

  private countIn(content: Buffer): number | undefined {
    return attempt(
      () => {
        for (const engine of this.engines) engine.countIn(content);
        return this.answer();
      },
      'LIMIT',
      'ENCODING',
    );
  }

  /** The matches in the input that the engines have just read, unless there is more to say about it. */
  private answer(): number | undefined {
    const { engines } = this;
    const own = defined(engines[0]);
    const isAll = engines.every((engine) => engine === own || engine.count === 0);
    return isAll && own.warnings().length === 0 ? own.count : undefined;
  }

  private judge(file: FileToSearch, count: number | undefined, size: number): void {
    this.hadMatch ||= count !== 0;
    if (count === 0 || (count !== undefined && this.query.onlyCounts)) {
      file.matches = count;
      this.bytes += size;
      this.goneFurther = 0;
    } else {
      this.toPassUnread = Math.min(MOST_UNREAD, Math.floor(2 ** (++this.goneFurther - 4)));
    }
  }
}

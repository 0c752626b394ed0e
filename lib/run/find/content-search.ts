// Answers the questions of the search ahead about the bytes that it has read, with the run's own engines.
import { defined } from '../../base/assert.js';
import { CHUNK_BYTES } from '../../base/limits.js';
import { EMPTY } from '../../base/utf8.js';
import { contentOf } from '../../disk/content.js';
import { newReadBuffer } from '../../disk/read-buffer.js';
import type { Engine } from '../../engine/engine.js';
import { NEEDLE_REACH, Sieve } from '../../engine/sieve.js';
import { drain } from '../../engine/stage.js';
import { engineFrom, type EngineSpec } from '../engine-spec.js';
import { LineEndChooser } from '../line-ends.js';
import { LARGEST_FILE_AHEAD } from './budget.js';
import { FileBuffer } from './file-buffer.js';

/** With the next file, so many bytes still fit the processor's cache. */
export const JOINED_BYTES = CHUNK_BYTES;
const BUFFER_BYTES = JOINED_BYTES + CHUNK_BYTES + 1;

export class ContentSearch {
  /** The run's own engine. If one of the others finds something, there is more to say than a count. */
  readonly own: Engine;
  readonly lineEnds: LineEndChooser | undefined;
  readonly sieve: Sieve | undefined;
  /** What is to be searched is read into this. */
  readonly buffer: FileBuffer;
  readonly joinsUsualFiles: boolean;
  private readonly engines: readonly Engine[];

  constructor(specs: readonly EngineSpec[]) {
    this.engines = specs.map((spec) => engineFrom(spec, { countOnly: true }));
    this.own = defined(this.engines[0]);
    this.lineEnds = LineEndChooser.for(this.own);
    this.lineEnds?.prepareJoined();
    this.joinsUsualFiles = this.mayJoin(EMPTY);
    this.sieve = Sieve.for(this.engines, BUFFER_BYTES);
    this.buffer = new FileBuffer(this.sieve?.room ?? newReadBuffer(BUFFER_BYTES));
  }

  mayJoin(content: Buffer): boolean {
    return this.engines.every((engine) => engine.mayJoin(content));
  }

  /** The matches in a whole input, unless there is more to say about it. */
  countIn(content: Buffer): number | undefined {
    for (const engine of this.engines) engine.countIn(content);
    return this.answer();
  }

  /**
   * The same for a file whose first chunk has just been read, and which may be read over. Unless it
   * `countsAll`, it gives up at the first match.
   */
  countInLarge(fd: number, countsAll: boolean): number | undefined {
    const { engines, sieve, buffer } = this;
    if (sieve && this.mayJoin(buffer.content) && !this.hasNeedle(fd, sieve)) return 0;
    let size = 0;
    for (const engine of engines) engine.reset();
    for (const chunk of contentOf(fd)) {
      for (const engine of engines) drain(engine.push(chunk));
      // A file may have grown, or have no true size, as in /proc.
      if ((size += chunk.length) > LARGEST_FILE_AHEAD) return undefined;
      if (!countsAll && engines.some(({ count }) => count > 0)) return undefined;
    }
    for (const engine of engines) drain(engine.end());
    return this.answer();
  }

  /** The chunks overlap, so that each needle lies wholly within one. */
  private hasNeedle(fd: number, sieve: Sieve): boolean {
    const { buffer } = this;
    for (let at = 0; at <= LARGEST_FILE_AHEAD;) {
      if (sieve.suspectsAmong(buffer.start, [buffer.end]).length > 0) break;
      if (!buffer.isPartial) return false;
      buffer.read(fd, undefined, (at += CHUNK_BYTES - NEEDLE_REACH));
    }
    return true;
  }

  private answer(): number | undefined {
    const { engines, own } = this;
    const isAll = engines.every((engine) => engine === own || engine.count === 0);
    return isAll && own.warnings().length === 0 ? own.count : undefined;
  }
}

// A pump that calls in the threads once an input has shown that they pay: it is long, and the search takes
// much more time than reading and writing. Until then, and if the rules allow no cut, it is the plain pump.
import { CHUNK_BYTES, MIB } from '../../base/limits.js';
import { milliseconds } from '../../base/platform.js';
import { Yielder } from '../../base/scheduling.js';
import { LF } from '../../base/utf8.js';
import type { Engine } from '../../engine/engine.js';
import { pump, type EnginePump, type Processor, type Sink } from '../../stream/pump.js';
import type { Source } from '../../stream/source.js';
import type { Threads } from './threads.js';
import { BlockQueue } from './blocks.js';

// The first bytes say little, since the search is still being compiled and tuned.
const FIRST_MEASURED = MIB;
const MEASURED_BYTES = 2 * MIB;
const WARM_AFTER_MS = 25;
const LEAST_MEASURED_MS = 10;
// A thread takes 50 ms to start and to build its engine, and twice that again to compile its own hot code.
const LEAST_SEARCH_MS = 250;
// A pipe that has kept the search busy so far is likely to go on for several times as long. A wrong guess
// costs only the start of a thread, on a core that was idle.
const PIPE_REST_PER_PAST = 4;
// The main thread still does all the reading and writing.
const LEAST_SEARCH_PER_IO = 2;
// Each block takes two messages and two copies, which cost a quicker search more than a thread gains.
const LEAST_SEARCH_MS_PER_BYTE = 0.6 / MIB;
// A quicker search still gains if it takes this many times as long as reading and writing. Those are
// copies too, so the processor is then fast enough to make a block cheap.
const AMPLE_SEARCH_PER_IO = 8;

/** The totals of a pump at one moment. */
interface BlockSource {
  readonly bytes: number;
  readonly ioMs: number;
  readonly at: number;
}

/**
 * Measures how the time of a pump is divided between the search and the rest. It judges by all that has come
 * since the search was warm: a long input has many short stretches in which the process is merely held up.
 */
class Meter {
  private bytes = 0;
  private ioMs = 0;
  private nextAt = FIRST_MEASURED;
  /** Without line ends there are no blocks to share. */
  private hasLineEnd = false;
  private first: BlockSource | undefined;
  private warm: BlockSource | undefined;

  constructor(private readonly size: number | undefined) {}

  addIo(since: number): void {
    this.ioMs += milliseconds() - since;
  }

  /** Called before the search, which may overwrite the chunk. */
  addChunk(chunk: Buffer): void {
    this.bytes += chunk.length;
    if (this.bytes >= this.nextAt) this.hasLineEnd = chunk.includes(LF);
  }

  /** Called after each chunk. Returns how many threads the search could keep busy beside the main one. */
  helpers(): number {
    const { bytes, ioMs, size, warm } = this;
    if (bytes < this.nextAt) return 0;
    this.nextAt = bytes + MEASURED_BYTES;
    const now = { bytes, ioMs, at: milliseconds() };
    const since = warm ?? (this.first ??= now);
    const ioMsSince = ioMs - since.ioMs;
    const searchMs = now.at - since.at - ioMsSince;
    if (!warm && searchMs >= WARM_AFTER_MS) this.warm = now;
    if (!warm || searchMs < LEAST_MEASURED_MS) return 0;
    const msPerByte = searchMs / (bytes - since.bytes);
    const msLeft = size === undefined ? searchMs * PIPE_REST_PER_PAST : msPerByte * (size - bytes);
    const perIo = msPerByte >= LEAST_SEARCH_MS_PER_BYTE ? LEAST_SEARCH_PER_IO : AMPLE_SEARCH_PER_IO;
    const pays = this.hasLineEnd && msLeft >= LEAST_SEARCH_MS && searchMs >= perIo * ioMsSince;
    return pays ? Math.ceil(Math.min(searchMs / ioMsSince, msLeft / LEAST_SEARCH_MS)) : 0;
  }
}

async function pumpLarge(
  source: Source,
  engine: Engine,
  sink: Sink,
  yielder: Yielder | undefined,
  threads: Threads,
): Promise<void> {
  const meter = new Meter(source.size);
  const pauses = yielder ?? new Yielder();
  let isStarting = false;
  // A read is timed until its chunk is pushed. To await it here would add a promise to every chunk.
  let readSince = 0;
  const timedRead = (into: Buffer): number | Promise<number> => {
    readSince = milliseconds();
    return source.read(into);
  };
  const timedEngine: Processor = {
    reset: () => engine.reset(),
    inputBuffer: () => engine.inputBuffer(),
    push: (chunk) => {
      meter.addIo(readSince);
      meter.addChunk(chunk);
      return engine.push(chunk);
    },
    end: () => engine.end(),
  };
  const timedSink: Sink = (piece) => {
    const since = milliseconds();
    const answer = sink(piece);
    if (answer instanceof Promise) return answer.finally(() => meter.addIo(since));
    meter.addIo(since);
    return answer;
  };
  const inBlocks = async (): Promise<'read on' | 'end' | 'stop'> => {
    await pauses.yieldToEventLoop();
    if (threads.ready === 0) return 'read on';
    // A pipe usually holds only a quarter of a block. With every core searching, its writer runs seldom,
    // and must be able to leave several blocks in it each time.
    source.widen?.();
    return (await new BlockQueue(source, engine, threads).run(sink, pauses)) ? 'end' : 'stop';
  };
  await pump({ read: timedRead }, timedEngine, timedSink, yielder, () => {
    const helpers = meter.helpers();
    // A pipe that has nothing waiting is not held up by the search.
    if (helpers > 0 && engine.mayCut && !source.mayWait?.())
      isStarting = threads.start(helpers, 'the search of a large input is slower than its reading');
    return isStarting ? inBlocks() : undefined;
  });
}

export function parallelPump(engine: Engine, threads: Threads): EnginePump {
  return (source, sink, yielder) =>
    (source.size ?? Infinity) > FIRST_MEASURED + MEASURED_BYTES + CHUNK_BYTES
      ? pumpLarge(source, engine, sink, yielder, threads)
      : pump(source, engine, sink, yielder);
}

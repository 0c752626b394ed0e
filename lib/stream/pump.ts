// The loop that reads a source, feeds the engine or a counter, and hands the output to a sink.
import { CHUNK_BYTES } from '../base/limits.js';
import type { Yielder } from '../base/scheduling.js';
import { newReadBuffer } from '../disk/read-buffer.js';
import type { ChangeSink } from '../engine/changes/change.js';
import type { CoreEngine, Inspector } from '../engine/engine.js';
import type { Source } from './source.js';

/** What a pump drives: an Engine, or something that counts. */
export interface Processor {
  reset(): void;
  inputBuffer(): Buffer | undefined;
  push(chunk: Buffer): Iterable<Buffer>;
  end(): Iterable<Buffer>;
}

/** Takes one piece of output, which it must not keep. `false` stops the pump, and a promise makes it wait. */
export type Sink = (piece: Buffer) => boolean | void | Promise<void>;

/** A pump for one certain engine. */
export type EnginePump = (source: Source, sink: Sink, yielder?: Yielder) => Promise<void>;

const spareChunks: Buffer[] = [];

/** Hands pieces to a sink. Returns false if the sink has stopped it. */
export async function pour(
  pieces: Iterable<Buffer>,
  sink: Sink,
  yielder?: Yielder,
): Promise<boolean> {
  for (const piece of pieces) {
    const answer = piece.length === 0 || sink(piece);
    if (answer === false) return false;
    if (answer instanceof Promise) await answer;
    if (yielder?.isDue) await yielder.yieldToEventLoop();
  }
  if (yielder?.isDue) await yielder.yieldToEventLoop();
  return true;
}

/**
 * Runs one whole input through `processor`. `afterChunk` may feed it the rest of the input in another
 * way, and then says whether the input is to be ended, or the sink has stopped it.
 */
export async function pump(
  source: Source,
  processor: Processor,
  sink: Sink,
  yielder?: Yielder,
  afterChunk?: () => Promise<'read on' | 'end' | 'stop'> | undefined,
): Promise<void> {
  const spare = spareChunks.pop() ?? newReadBuffer(CHUNK_BYTES);
  processor.reset();
  try {
    for (;;) {
      const room = processor.inputBuffer() ?? spare;
      const read = source.read(room);
      const size = typeof read === 'number' ? read : await read;
      if (size === 0) break;
      if (!(await pour(processor.push(room.subarray(0, size)), sink, yielder))) return;
      const otherWay = afterChunk?.();
      const next = otherWay && (await otherWay);
      if (next === 'stop') return;
      if (next === 'end') break;
    }
    await pour(processor.end(), sink, yielder);
  } finally {
    spareChunks.push(spare);
  }
}

/** The engine as a processor that has these sinks and this inspector, and not its usual ones. */
export function watchedBy(
  engine: CoreEngine,
  sinks: readonly ChangeSink[],
  inspector?: Inspector,
): Processor {
  return {
    reset: () => engine.reset(sinks, inspector),
    inputBuffer: () => engine.inputBuffer(),
    push: (chunk) => engine.push(chunk),
    end: () => engine.end(),
  };
}

export const discard: Sink = () => true;

/** Several processors that each see the whole input, and only count. */
export function sideBySide(processors: readonly Processor[]): Processor {
  const [only, second] = processors;
  if (only && !second) return only;
  return {
    reset: () => {
      for (const processor of processors) processor.reset();
    },
    inputBuffer: () => undefined,
    *push(chunk): Iterable<Buffer> {
      for (const processor of processors) yield* processor.push(chunk);
    },
    *end(): Iterable<Buffer> {
      for (const processor of processors) yield* processor.end();
    },
  };
}

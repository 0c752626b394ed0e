import type { Pace } from '../base/scheduling.js';
import { CHUNK_BYTES } from '../engine/stage.js';
import type { Source } from './source.js';

/** What a pump drives: an Engine, or something that counts. */
export interface Machine {
  reset(): void;
  intake(): Buffer | undefined;
  push(chunk: Buffer): Iterable<Buffer>;
  end(): Iterable<Buffer>;
}

/** Takes one piece of output, which it must not keep. `false` stops the pump. */
export type Sink = (piece: Buffer) => boolean | void;

const spareChunks: Buffer[] = [];

/** Runs one whole input through `machine`. */
export async function pump(
  source: Source,
  machine: Machine,
  sink: Sink,
  pace?: Pace,
): Promise<void> {
  const spare = spareChunks.pop() ?? Buffer.allocUnsafeSlow(CHUNK_BYTES);
  machine.reset();
  try {
    for (let size = -1; size !== 0;) {
      const room = machine.intake() ?? spare;
      size = await source.read(room);
      for (const piece of size > 0 ? machine.push(room.subarray(0, size)) : machine.end()) {
        if (sink(piece) === false) return;
        if (pace?.due) await pace.breathe();
      }
      if (pace?.due) await pace.breathe();
    }
  } finally {
    spareChunks.push(spare);
  }
}

export const discard: Sink = () => true;

/** Several machines that each see the whole input, and only count. */
export function sideBySide(machines: readonly Machine[]): Machine {
  if (machines.length === 1) return machines[0]!;
  return {
    reset: () => machines.forEach((machine) => machine.reset()),
    intake: () => undefined,
    *push(chunk): Iterable<Buffer> {
      for (const machine of machines) yield* machine.push(chunk);
    },
    *end(): Iterable<Buffer> {
      for (const machine of machines) yield* machine.end();
    },
  };
}

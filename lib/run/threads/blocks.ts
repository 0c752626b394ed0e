// Works through the rest of a large input on several threads.
//
// The input is read into blocks that end at a line end. A thread that has room gets a block that is not
// due soon, and the main engine does each other block when its turn comes. Results leave the queue in
// order. The main engine also takes over any block that a thread has failed at, so errors come at the same
// place as on one core.
import { defined } from '../../base/assert.js';
import { KIB } from '../../base/limits.js';
import type { Yielder } from '../../base/scheduling.js';
import { EMPTY, LF } from '../../base/utf8.js';
import type { Engine } from '../../engine/engine.js';
import { pour, type Sink } from '../../stream/pump.js';
import type { Source } from '../../stream/source.js';
import { specOf } from '../engine-spec.js';
import { TASKS_IN_HAND, type Threads } from './threads.js';
import type { BlockReply, ThreadJob } from './messages.js';
import { Outputs } from './outputs.js';

export const BLOCK_BYTES = 256 * KIB;
const OUTPUT_PER_INPUT = 4;
const SMALLEST_SHARE = 1 / 32;
// The main thread keeps the next so many blocks for itself, and sends only later ones. A thread has fewer
// than that in hand, so its result is usually ready when the main thread needs it.
const BLOCKS_KEPT = TASKS_IN_HAND + 2;

interface Block {
  /** The shared memory at whose start the `input` lies. */
  readonly slot: Buffer;
  readonly input: Buffer;
  /** `own`: no other thread can do it. */
  state: 'open' | 'own' | 'sent' | Exclude<BlockReply, string>;
}

export class BlockQueue {
  private readonly job: ThreadJob & { kind: 'block' };
  private readonly queue: Block[] = [];
  private readonly spareSlots: Buffer[] = [];
  private readonly outputs: Outputs;
  /** How much of a slot is filled. It shrinks when the output of a block does not fit. */
  private fillBytes: number;
  /** The start of a line whose end has not been read yet. */
  private carried = EMPTY;
  /** Whether the next block starts a line. Nothing is known of the one before the first. */
  private isAtLineStart = false;
  private hasEnded = false;
  /** A read has failed. What came before it is still written. */
  private failure: { error: unknown } | undefined;
  private onReply = (): void => undefined;

  constructor(
    private readonly source: Source,
    private readonly engine: Engine,
    private readonly threads: Threads,
    private readonly blockBytes = BLOCK_BYTES,
  ) {
    const { options, tracksIdle } = engine;
    const setup = { engine: specOf(engine), countOnly: options.countOnly === true, tracksIdle };
    this.job = { kind: 'block', setup };
    this.fillBytes = blockBytes;
    this.outputs = new Outputs(OUTPUT_PER_INPUT * blockBytes);
  }

  /** Goes on to the end of the source, but does not end the engine's input. Returns false if the sink stops it. */
  async run(sink: Sink, yielder: Yielder): Promise<boolean> {
    const { queue } = this;
    while (!this.hasEnded || queue.length > 0) {
      this.threads.collect();
      await this.readAhead();
      this.share();
      const [head] = queue;
      if (head?.state === 'sent') {
        await new Promise<void>((resolve) => (this.onReply = resolve));
      } else if (head) {
        if (!(await pour(this.outputOf(head), sink, yielder))) return false;
        this.outputs.takeBack(head);
        this.spareSlots.push(defined(queue.shift()).slot);
      }
    }
    if (this.failure) throw this.failure.error;
    return true;
  }

  private *outputOf(block: Block): Generator<Buffer> {
    const { input, state } = block;
    if (typeof state === 'string') return yield* this.engine.push(input);
    yield* this.engine.passOver(input, state.counts);
    if (state.size > 0) yield this.outputs.lend(block).subarray(0, state.size);
  }

  /** A read that may wait is made only when all that has come is written. So a live pipe is not held up. */
  private async readAhead(): Promise<void> {
    const { queue, source } = this;
    const longest = (this.threads.ready + 1) * (BLOCKS_KEPT + 1);
    while (!this.hasEnded && queue.length < longest) {
      const mayWait = source.mayWait?.() === true;
      if (mayWait && queue.length > 0) return;
      const slot = this.spareSlots.pop() ?? Buffer.from(new SharedArrayBuffer(this.blockBytes));
      const size = this.carried.copy(slot);
      if (mayWait && size > 0) this.add(slot, size, size);
      else await this.fill(slot, size);
    }
  }

  private async fill(slot: Buffer, size: number): Promise<void> {
    const { source } = this;
    const wanted = Math.max(this.fillBytes, size + 1);
    try {
      do {
        const more = await source.read(slot.subarray(size, wanted));
        size += more;
        this.hasEnded = more === 0;
      } while (!this.hasEnded && size < wanted && !source.mayWait?.());
    } catch (error) {
      [this.hasEnded, this.failure] = [true, { error }];
    }
    const wholeLines = slot.subarray(0, size).lastIndexOf(LF) + 1;
    this.add(slot, this.hasEnded ? size : wholeLines || size, size);
  }

  /** The slot holds `size` bytes, of which those up to `end` become a block. */
  private add(slot: Buffer, end: number, size: number): void {
    const input = slot.subarray(0, end);
    this.carried = Buffer.from(slot.subarray(end, size));
    const endsLine = input.at(-1) === LF;
    this.queue.push({ slot, input, state: this.isAtLineStart && endsLine ? 'open' : 'own' });
    this.isAtLineStart = endsLine;
  }

  private share(): void {
    const unsent = this.queue.filter(({ state }) => state === 'open' || state === 'own');
    for (const block of unsent.slice(BLOCKS_KEPT))
      if (block.state === 'open' && !this.send(block)) return;
  }

  /** Returns false if no thread has room. */
  private send(block: Block): boolean {
    const task = { input: block.input, output: this.outputs.lend(block) };
    const isTaken = this.threads.offer(this.job, task, (reply) => {
      block.state = typeof reply === 'object' ? reply : 'own';
      const smaller = Math.max(block.input.length / 2, this.blockBytes * SMALLEST_SHARE);
      if (reply === 'too large') this.fillBytes = Math.min(this.fillBytes, Math.ceil(smaller));
      this.onReply();
    });
    if (isTaken) block.state = 'sent';
    else this.outputs.takeBack(block);
    return isTaken;
  }
}

// Runs the engine's work as a Transform of Node.
import { Transform, type TransformCallback } from 'node:stream';
import { MulchError, toMulchError } from '../base/errors.js';
import { inWords, type Finding } from '../base/findings.js';
import type { Pieces } from '../engine/stage.js';

const LARGE_CHUNK = 64 * 1024;

/** A byte Transform that applies rules. It emits `warning` with a message, before it ends. */
export interface MulchStream extends Transform {
  /** Matches so far, summed over the rules. */
  readonly count: number;
}

/** The work on one input. @internal */
export interface StreamJob {
  readonly count: number;
  push(chunk: Buffer): Pieces;
  end(): Pieces;
  /** After `end`. */
  warnings(): Finding[];
}

/** @internal The engine as a Transform. One chunk may make many pieces; each waits until it is wanted. */
export class EngineTransform extends Transform implements MulchStream {
  private resumeWork: (() => void) | undefined;

  constructor(
    private readonly job: StreamJob,
    signal?: AbortSignal,
  ) {
    super();
    const abort = (): void => {
      this.destroy(new MulchError('ABORTED', 'aborted', { cause: signal?.reason }));
    };
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    this.once('close', () => signal?.removeEventListener('abort', abort));
  }

  get count(): number {
    return this.job.count;
  }

  override _transform(chunk: Buffer, _encoding: string, done: TransformCallback): void {
    const work = (): void => this.deliver(this.job.push(chunk), done);
    // One turn of the event loop lets a file stream start its next read, which then runs beside the work.
    if (chunk.length >= LARGE_CHUNK) setImmediate(work);
    else work();
  }

  override _flush(done: TransformCallback): void {
    this.deliver(this.job.end(), (error) => {
      for (const warning of error ? [] : this.job.warnings())
        this.emit('warning', inWords(warning));
      done(error);
    });
  }

  override _read(size: number): void {
    const resume = this.resumeWork;
    this.resumeWork = undefined;
    if (resume) resume();
    else super._read(size);
  }

  private deliver(pieces: Pieces, done: TransformCallback, ready?: Buffer): void {
    // Pausing only with a piece in hand makes sure that every _read is answered by a push.
    for (let wanted = true; !this.destroyed; ready = undefined) {
      try {
        ready ??= pieces.next().value ?? undefined;
      } catch (error) {
        return done(toMulchError(error));
      }
      if (ready === undefined) return done();
      if (ready.length === 0) continue;
      if (!wanted && this.readableLength >= this.readableHighWaterMark) {
        this.resumeWork = (): void => this.deliver(pieces, done, ready);
        return;
      }
      wanted = this.push(Buffer.from(ready));
    }
  }
}

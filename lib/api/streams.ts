// The library's calls that apply rules to a stream, of Node or of the web.
import { throwIfAborted } from '../base/errors.js';
import { untilAborted } from '../base/scheduling.js';
import { toBytes } from '../base/utf8.js';
import { autoNeedsFiles, Engine } from '../engine/engine.js';
import type { MatchOptions } from '../options/option-table.js';
import { hasExpectations } from '../options/options.js';
import type { Pieces } from '../engine/stage.js';
import { withEnvironment } from '../run/environment.js';
import { Tally } from '../run/expect/tally.js';
import { PIPED } from '../run/advice/samples.js';
import { EngineTransform, type StreamJob, type MulchStream } from '../stream/transform.js';
import { checked } from './options.js';
import { toRules, type Rules } from './rules.js';

export interface MulchOptions extends MatchOptions {
  readonly signal?: AbortSignal;
}

/** Bytes that are in no shared memory, as the DOM's streams want them, in a form that any TypeScript reads. */
type OwnBytes = ReturnType<Uint8Array['slice']>;

export interface MulchWebStream extends TransformStream<Uint8Array, OwnBytes> {
  /** Matches so far, summed over the rules. */
  readonly count: number;
}

function jobFor(rules: Rules, options: MulchOptions): StreamJob {
  if (options.eol === 'auto') throw autoNeedsFiles();
  const engine = new Engine(toRules(rules, options), withEnvironment(options));
  const tally = hasExpectations(options) ? new Tally(engine, options, 'input') : undefined;
  return {
    get count(): number {
      return engine.count;
    },
    push(chunk): Pieces {
      tally?.samples.addPiped(chunk);
      return engine.push(chunk);
    },
    *end(): Pieces {
      yield* engine.end();
      const unclear = engine.count === 0 && engine.errorWithoutMatch;
      if (unclear) throw unclear;
      tally?.add(PIPED, engine.countsByRule);
      if (tally?.missed) throw tally.error();
    },
    warnings: () => engine.warnings(),
  };
}

/** A Transform that applies the rules to the bytes that pass. Its chunks are never reused. */
export function mulch(rules: Rules, options?: MulchOptions | null): MulchStream {
  const own = checked('stream', options);
  return new EngineTransform(jobFor(rules, own), own.signal);
}

/** The same as a web `TransformStream` of bytes, as for `response.body.pipeThrough`. */
export function mulchWebStream(rules: Rules, options?: MulchOptions | null): MulchWebStream {
  const own = checked('stream', options);
  const job = jobFor(rules, own);
  // A transformer would have to hand over all that one chunk makes at once, which can be gigabytes.
  // So the bytes pass an empty one, and its readable side gives way to one that works when it is asked to.
  const stream = new TransformStream<Uint8Array, Uint8Array>();
  const reader = stream.readable.getReader();
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let step; !(step = await reader.read()).done;) yield step.value;
  }
  async function* output(): AsyncGenerator<Buffer, void> {
    for await (const chunk of untilAborted(chunks(), own.signal)) yield* job.push(toBytes(chunk));
    yield* job.end();
  }
  const pieces = output();
  const readable = new ReadableStream<Uint8Array>({
    async pull(controller): Promise<void> {
      try {
        throwIfAborted(own.signal);
        let { value } = await pieces.next();
        while (value?.length === 0) ({ value } = await pieces.next());
        if (value) controller.enqueue(new Uint8Array(value));
        else controller.close();
      } catch (error) {
        // That fails the writable side too, unless the failure came from there.
        await reader.cancel(error).catch(() => undefined);
        throw error;
      }
    },
    cancel: (reason) => reader.cancel(reason),
  });
  return Object.defineProperties(stream, {
    readable: { value: readable },
    count: { get: () => job.count },
  }) as MulchWebStream;
}

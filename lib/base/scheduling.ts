// Signal handlers and timers run only between turns of the event loop. These helpers let long
// synchronous work give way to them, and let an abort end a wait.
import { throwIfAborted, wrongType } from './errors.js';

const USUAL_INTERVAL_MS = 20;

/** Lets a long synchronous loop give way, so that signal handlers and timers can run. */
export class Yielder {
  private resumed = Date.now();

  constructor(
    private readonly signal?: AbortSignal,
    private readonly everyMs = USUAL_INTERVAL_MS,
  ) {
    throwIfAborted(signal);
  }

  get isDue(): boolean {
    return this.signal?.aborted === true || Math.abs(Date.now() - this.resumed) >= this.everyMs;
  }

  async yieldToEventLoop(): Promise<void> {
    // Twice, because only a whole turn of the event loop is sure to poll for signals.
    await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
    throwIfAborted(this.signal);
    this.resumed = Date.now();
  }
}

/** The items of `source`, until an abort, which also ends the wait for one. */
export async function* untilAborted<T>(
  source: Iterable<T> | AsyncIterable<T>,
  signal: AbortSignal | undefined,
): AsyncGenerator<T, void, undefined> {
  if (
    typeof source !== 'object' ||
    !source ||
    !(Symbol.iterator in source || Symbol.asyncIterator in source)
  )
    throw wrongType('text, bytes or an iterable of them', source);
  if (!signal || !(Symbol.asyncIterator in source)) return void (yield* source);
  const items = source[Symbol.asyncIterator]();
  let wake = (): void => undefined;
  const onAbort = (): void => wake();
  signal.addEventListener('abort', onAbort);
  try {
    for (;;) {
      throwIfAborted(signal);
      const step = await new Promise<IteratorResult<T> | undefined>((resolve, reject) => {
        wake = (): void => resolve(undefined);
        items.next().then(resolve, reject);
      });
      if (step?.done) return;
      if (step) yield step.value;
    }
  } finally {
    signal.removeEventListener('abort', onAbort);
    // Not awaited: it queues behind a read that may never end.
    items.return?.().catch(() => undefined);
  }
}

export function sleep(milliseconds: number, { holdsProcess = true } = {}): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds);
    if (!holdsProcess) timer.unref();
  });
}

export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** For work beside a batch in the background, which takes its next step only when that work gives way. */
export const YIELD_EVERY_MS = 2;

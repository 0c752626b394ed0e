import { throwIfAborted } from './errors.js';

const SLICE_MS = 20;

/** Lets a long synchronous loop give way, so that signal handlers and timers can run. */
export class Pace {
  private resumed = Date.now();

  constructor(private readonly signal?: AbortSignal) {
    throwIfAborted(signal);
  }

  get due(): boolean {
    return this.signal?.aborted === true || Math.abs(Date.now() - this.resumed) >= SLICE_MS;
  }

  async breathe(): Promise<void> {
    // Twice, because only a whole turn of the event loop is sure to poll for signals.
    await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
    throwIfAborted(this.signal);
    this.resumed = Date.now();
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

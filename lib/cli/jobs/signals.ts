import { Yielder } from '../../base/scheduling.js';
import { discardTemporaryFiles } from '../../disk/temporary.js';
import type { CommandIo } from '../output/command-io.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Runs work that makes temporary files. A signal removes them, and then kills the process as it
 * would have. Handlers run only between turns of the event loop, so `work` must not block.
 */
export async function withCleanupOnSignal<T>(io: CommandIo, work: () => Promise<T>): Promise<T> {
  const release = (): void => SIGNALS.forEach((signal) => process.off(signal, die));
  const die = (signal: NodeJS.Signals): void => {
    discardTemporaryFiles();
    io.progress.clear();
    release();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, die);
  try {
    return await work();
  } finally {
    // A signal that came during the last synchronous stretch has not been seen yet.
    await new Yielder().yieldToEventLoop();
    release();
  }
}

// The threads that help to prescan. They are only a help: what they fail to do, the main thread does.
import type { MessagePort, Worker } from 'node:worker_threads';
import { attempt } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { hasDescriptorsToSpare } from '../../edit/commit/descriptors.js';
import { Prescanner, type PrescanRecipe } from './scanner.js';
import { scanIfFree, type ParcelMessage } from '../../cli/jobs/look-ahead/parcel.js';

// More would wait for the main thread, which walks the tree and reports.
const MOST_WORKERS = 3;
// A worker makes little garbage, and a small heap for it saves 20 MB.
const YOUNG_HEAP_MB = 2;

export class Workers {
  /** Once one has died, a parcel that it had claimed will never be done. */
  hasFailed = false;
  private readonly threads: Worker[] = [];
  private turn = 0;

  constructor(recipe: PrescanRecipe) {
    // The worker's script lies beside that of the command. Under a low limit, the editor needs every descriptor.
    const folder = require.main?.path;
    if (folder === undefined || !hasDescriptorsToSpare()) return;
    const wanted = Math.min(MOST_WORKERS, load.os().availableParallelism() - 1);
    const options = {
      workerData: recipe,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
      trackUnmanagedFds: false,
      stdout: true,
      stderr: true,
    };
    attempt(() => {
      while (this.threads.length < wanted) {
        const thread = new (load.workerThreads().Worker)(`${folder}/prescan-worker.js`, options);
        thread.on('error', () => (this.hasFailed = true)).unref();
        this.threads.push(thread);
      }
    });
  }

  get count(): number {
    return this.threads.length;
  }

  offer(parcel: ParcelMessage): void {
    this.threads[this.turn++ % this.count]?.postMessage(parcel);
  }

  stop(): void {
    for (const thread of this.threads.splice(0)) void thread.terminate();
  }
}

/** Makes this thread a worker. */
export function serveParcels(): void {
  const { parentPort, workerData } = load.workerThreads() as {
    parentPort: MessagePort | null;
    workerData: PrescanRecipe;
  };
  const scanner = new Prescanner(workerData);
  parentPort?.on('message', (parcel: ParcelMessage) => scanIfFree(parcel, scanner));
}

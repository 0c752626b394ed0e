// V8's defaults suit a program that runs for hours. A command that has proved to be about many files or a
// large input changes some of them. That cannot be done at the start: with any flag changed, V8 refuses the
// compiled form of each module that is loaded afterwards. The library leaves the flags to its caller.
import * as load from '../base/lazy.js';

// While files wait for a thread or for their syncs, much survives, and the young heap would double up to 32 MB.
const SMALL_HEAP = '--semi-space-growth-factor=1';
// Much of that then reaches the old heap, which would grow by 30 MB before it is collected.
const EARLY_COLLECTION = '--optimize-for-size';
// Work on small files is spread over many functions, and V8 would compile each once more inside every
// caller, on every thread. That takes a tenth of the time, and gains nothing.
const NO_INLINING = '--max-inlined-bytecode-size-cumulative=0';
// The young heap is small, and with every core at work the collector would only wait for its own helpers.
const ONE_COLLECTOR = '--no-parallel-scavenge';
// Node 20 optimizes a function early, and for most functions of a run that costs more time than it saves.
// Later versions gain little from waiting, and print an error for a flag that they no longer have.
const LATE_OPTIMIZATION = process.versions.node.startsWith('20.')
  ? ['--interrupt-budget=1000000', '--max-bytecode-size-for-early-opt=0']
  : [];

const MANY_CHANGED_FILES = 256;
// By then the threads have started, and have loaded their modules.
const MANY_FILES = 4096;

let isTuned = false;

function setFlags(flags: readonly string[]): void {
  // The launcher stores the compiled code then, since the next call starts with the usual flags.
  (process as NodeJS.EventEmitter).emit('beforeV8FlagsChange');
  for (const flag of flags) load.v8().setFlagsFromString(flag);
}

function tune(): void {
  if (isTuned) return;
  isTuned = true;
  setFlags([SMALL_HEAP, EARLY_COLLECTION, NO_INLINING, ONE_COLLECTOR, ...LATE_OPTIMIZATION]);
  collectGarbage();
}

/** V8 sets the limit of the old heap at each full collection. Until the first, it allows 15 MB more. */
function collectGarbage(): void {
  load.v8().setFlagsFromString('--expose-gc');
  (load.vm().runInNewContext('gc') as () => void)();
}

export function tuneForChanges(changedFiles: number): void {
  if (changedFiles === MANY_CHANGED_FILES) tune();
}

export function tuneForFiles(files: number): void {
  if (files >= MANY_FILES) tune();
}

/**
 * Blocks that wait for a thread survive garbage collections, so V8 would keep enlarging the heap. And with
 * every core searching, time spent on optimizing is taken from the search.
 */
export function tuneForThreads(): void {
  setFlags([SMALL_HEAP, EARLY_COLLECTION, ...LATE_OPTIMIZATION]);
}

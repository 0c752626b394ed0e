// V8's defaults suit a program that runs for hours. A command that has proved to be about many files or a
// large input changes some of them. Node's manual warns that this may crash a process or lose its data, so a
// command that writes files never does, and the library leaves the flags to its caller.
import { debug } from '../base/debug.js';
import * as load from '../base/lazy.js';
import type { Threads } from '../run/threads/threads.js';

// While results wait for a thread, much survives, and the young heap would double up to 32 MB.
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

const MANY_FILES = 4096;
const MANY_DIFFS = 256;

let isTuned = false;

function setFlags(flags: readonly string[]): void {
  debug('setting the V8 flags %s', flags.join(' '));
  // The launcher stores the compiled code then, since the next call starts with the usual flags.
  (process as NodeJS.EventEmitter).emit('beforeV8FlagsChange');
  for (const flag of flags) load.v8().setFlagsFromString(flag);
}

/** With any flag changed, V8 refuses stored code. So a change waits until the threads have loaded and stored theirs. */
export function tuneForThreads(threads: Threads): void {
  threads.onWarm = (): void => setFlags([SMALL_HEAP, EARLY_COLLECTION, ...LATE_OPTIMIZATION]);
}

export function tuneForFiles(threads: Threads, files: number, diffs = 0): void {
  if (isTuned || (files < MANY_FILES && diffs < MANY_DIFFS) || threads.areWarmingUp) return;
  isTuned = true;
  setFlags([SMALL_HEAP, EARLY_COLLECTION, NO_INLINING, ONE_COLLECTOR, ...LATE_OPTIMIZATION]);
}

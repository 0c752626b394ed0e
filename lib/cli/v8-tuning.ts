// V8's defaults suit a program that runs for hours. A command that has proved to be about many files
// changes two of them. That cannot be done at the start: with any flag changed, V8 refuses the compiled
// form of each module that is loaded afterwards. The library leaves the flags to the program that uses it.
import * as load from '../base/lazy.js';

const MANY_CHANGED_FILES = 256;
// By then the threads have started, and have loaded their modules.
const MANY_FILES = 4096;

let isInliningLimited = false;

/** While batches of files wait for their syncs, much survives, and the young heap would double up to 32 MB. */
export function limitHeapAfter(changedFiles: number): void {
  if (changedFiles === MANY_CHANGED_FILES)
    load.v8().setFlagsFromString('--semi-space-growth-factor=1');
}

/**
 * Work on small files is spread over many functions, and V8 would compile each once more inside every
 * caller, on every thread. That takes an eighth of the time of a search in a tree, and gains nothing.
 */
export function limitInliningAfter(files: number): void {
  if (isInliningLimited || files < MANY_FILES) return;
  isInliningLimited = true;
  load.v8().setFlagsFromString('--max-inlined-bytecode-size-cumulative=0');
}

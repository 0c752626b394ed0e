// While batches of files wait for their syncs, V8 sees much survive, and doubles its young heap again and
// again, up to 32 MB. A command that has proved long stops that. It cannot be done at the start:
// with any flag changed, V8 refuses the compiled form of each module that is loaded afterwards.
import * as load from '../../base/lazy.js';

const FILES_OF_LONG_RUN = 256;

export function limitHeapAfter(changedFiles: number): void {
  if (changedFiles === FILES_OF_LONG_RUN)
    load.v8().setFlagsFromString('--semi-space-growth-factor=1');
}

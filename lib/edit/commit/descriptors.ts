// How many files may be at work at once under the limit on open descriptors.
import { attempt } from '../../base/errors.js';
import { IS_WINDOWS } from '../../base/platform.js';
import { disk } from '../../disk/calls.js';

const BATCH_FILES = 128;
// A file, its draft and a copy for its backup, in each of two batches; and a lock and a directory.
const DESCRIPTORS_PER_FILE = 7;
const SPARE_DESCRIPTORS = 12;
const FOR_FULL_BATCHES = DESCRIPTORS_PER_FILE * BATCH_FILES + SPARE_DESCRIPTORS;
const FOR_THREADS = 48;

/** How many more can be opened, up to `enough`. Node cannot ask, so without /proc this tries it out. */
function freeDescriptors(enough: number): number {
  // There, Node may have 8,192.
  if (IS_WINDOWS) return enough;
  const free = attempt(
    () =>
      Number(/^Max open files +(\d+)/m.exec(disk.readFile('/proc/self/limits', 'latin1'))?.[1]) -
      disk.readdir('/proc/self/fd').length,
  );
  if (free) return Math.min(free, enough);
  const taken: number[] = [];
  attempt(() => {
    while (taken.length < enough) taken.push(disk.open('/dev/null', 'r'));
  });
  for (const fd of taken) attempt(() => disk.close(fd));
  return taken.length;
}

/** How many files a batch may have. */
export function affordableBatch(): number {
  return Math.max(
    1,
    Math.floor((freeDescriptors(FOR_FULL_BATCHES) - SPARE_DESCRIPTORS) / DESCRIPTORS_PER_FILE),
  );
}

/** Whether threads can be started without taking from the batches. */
export function hasDescriptorsToSpare(): boolean {
  return freeDescriptors(FOR_FULL_BATCHES + FOR_THREADS) === FOR_FULL_BATCHES + FOR_THREADS;
}

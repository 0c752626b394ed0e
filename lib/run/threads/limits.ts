// The limits of the system on threads. Where they cannot be read, as on macOS, there are none.
import { attempt } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { ancestorsOf, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';

const CGROUPS = '/sys/fs/cgroup';
// The user's other processes count too, so there must be room to spare.
const AMPLE_THREADS = 256;

const textOf = (path: string): string => attempt(() => disk.readFile(path, 'latin1')) ?? '';

/** The CPU time that a control group may use, in cores. Version 2 has it in one file, and version 1 in two. */
function quotaIn(group: BytePath, isVersion2: boolean): number {
  const [quota = NaN, period = NaN] = (
    isVersion2
      ? textOf(`${CGROUPS}${group}/cpu.max`).split(' ')
      : ['quota', 'period'].map((name) => textOf(`${CGROUPS}/cpu${group}/cpu.cfs_${name}_us`))
  ).map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

/** Node 20 counts the cores that the process may run on, but overlooks a container's limit on CPU time. */
export function usableCores(): number {
  const groups = textOf('/proc/self/cgroup').matchAll(/^\d+:(|(?:.*,)?cpu(?:,.*)?):(\/.*)$/gm);
  const quotas = [...groups].flatMap(([, controllers, group]) =>
    Array.from(ancestorsOf(group as BytePath), (each) => quotaIn(each, controllers === '')),
  );
  return Math.max(1, Math.floor(Math.min(load.os().availableParallelism(), ...quotas)));
}

/** Whether `ulimit -u`, or a container, allows few threads. If its pool cannot start them all, Node aborts. */
export function areThreadsLimited(): boolean {
  const ofUser = /^Max processes +(\d+)/m.exec(textOf('/proc/self/limits'))?.[1];
  return [ofUser, textOf(`${CGROUPS}/pids.max`)].some(
    (most) => parseInt(most ?? '') < AMPLE_THREADS,
  );
}

/** Whether `ulimit -v` or `ulimit -d` is set. Each thread reserves many gigabytes that it never uses. */
export function isAddressSpaceLimited(): boolean {
  return /^Max (address space|data size) +\d/m.test(textOf('/proc/self/limits'));
}

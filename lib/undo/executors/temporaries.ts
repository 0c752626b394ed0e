// Removes the temporary files and locks that a run left when it was killed, and at last its record.
import { attempt, ignoring, toMulchError } from '../../base/errors.js';
import { sharesKernel } from '../../base/host.js';
import { joinPath, native, pathText, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { syncDirectory } from '../../disk/sync.js';
import { isTemporaryName, isTemporaryOf } from '../../disk/temporary.js';
import { readDirectory, VANISHED } from '../../tree/entries.js';
import { Lock } from '../../edit/commit/lock.js';
import type { RecordedRun } from '../../journal/recorded-run.js';

function clearDirectory(directory: BytePath, names: readonly string[], token: string): boolean {
  const own = names.filter((name) => isTemporaryOf(token, name));
  for (const name of own) disk.unlink(native(joinPath(directory, name)));
  const hasLock = names.some((name) => isTemporaryOf('lock', name));
  if (hasLock) new Lock(directory).clearIfAbandoned();
  return hasLock || own.length > 0;
}

/** The directories below `tree` that hold a temporary file of any run. */
function* directoriesWithTemporaries(tree: BytePath): Generator<BytePath> {
  const children = attempt(() => readDirectory(tree)) ?? [];
  if (children.some(({ name }) => isTemporaryName(name))) yield tree;
  for (const child of children)
    if (child.type === 'directory') yield* directoriesWithTemporaries(joinPath(tree, child.name));
}

export async function removeTemporaries(run: RecordedRun): Promise<void> {
  const { header } = run;
  const { changed } = run.state;
  if (!header) return;
  // A run that came to its end left none, so a directory that cannot be read does not hold it up.
  const ignorable = [...VANISHED, ...(changed === undefined ? [] : ['EACCES'])];
  // After a reboot, the last lines of the journal may be lost, and with them some directories.
  const trees = sharesKernel(header.process) || changed !== undefined ? [] : run.state.trees;
  const directories = [
    ...run.directories.map(({ path }) => path),
    run.store,
    ...trees.flatMap((tree) => [...directoriesWithTemporaries(tree)]),
  ];
  for (const directory of new Set(directories)) {
    try {
      const names = ignoring(ignorable, () => disk.readdir(native(directory), 'latin1')) ?? [];
      if (clearDirectory(directory, names, header.token)) await syncDirectory(directory);
    } catch (error) {
      throw toMulchError(error, pathText(directory));
    }
  }
}

/** For a run of which no step is left. A stored file that was not the run's to delete stays. */
export function removeRecord(run: RecordedRun): void {
  if (run.header) ignoring(['ENOENT', 'ENOTEMPTY', 'EEXIST'], () => disk.rmdir(native(run.store)));
  run.file.remove();
}

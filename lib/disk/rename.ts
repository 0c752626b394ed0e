import { attempt, succeeds } from '../base/errors.js';
import { native, type BytePath } from '../base/paths.js';
import { disk } from './calls.js';

/** A rename that fails with EEXIST where it would replace something, also without a system call for that. */
export function renameToFreeName(from: BytePath, to: BytePath): void {
  if (succeeds(['ENOSYS', 'EINVAL', 'ENOTSUP'], () => disk.renameNoReplace(from, to))) return;
  // The name is claimed first, by a call that cannot replace anything, and the rename takes the claim's place.
  const isDirectory = disk.lstat(native(from)).isDirectory();
  if (isDirectory) disk.mkdir(native(to), 0o700);
  const claim = isDirectory ? undefined : disk.open(native(to), 'wx', 0);
  try {
    if (claim !== undefined) disk.close(claim);
    disk.rename(native(from), native(to));
  } catch (error) {
    attempt(() => removeClaim(to));
    throw error;
  }
}

/** Removes what a `renameToFreeName` that was killed may have left at `path`, and nothing that has content. */
export function removeClaim(path: BytePath): boolean {
  const stats = disk.lstat(native(path));
  if (stats.isDirectory())
    return (
      (stats.mode & 0o077) === 0 &&
      succeeds(['ENOTEMPTY', 'EEXIST'], () => disk.rmdir(native(path)))
    );
  return (
    stats.isFile() &&
    stats.size === 0 &&
    (stats.mode & 0o777) === 0 &&
    succeeds([], () => disk.unlink(native(path)))
  );
}

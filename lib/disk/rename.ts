// Gives an entry another name without ever replacing one.
import { attempt, errno, ignoring, succeeds } from '../base/errors.js';
import { directoryOf, joinPath, native, type BytePath } from '../base/paths.js';
import { accessOf, copyAccess } from './access.js';
import { disk } from './calls.js';
import { withDescriptor } from './descriptor.js';
import { exists } from './lookup.js';
import { copyTimes, statsAt, statsOf } from './metadata.js';
import { syncDirectoryNow } from './sync.js';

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
    // An NFS server whose answer was lost does the rename once, and then says that `from` is missing.
    if (errno(error) === 'ENOENT' && !exists(from) && exists(to) && !isClaim(to)) return;
    attempt(() => removeClaim(to));
    throw error;
  }
}

/** Whether the entry looks like what a `renameToFreeName` that was killed may have left. It has no content. */
export function isClaim(path: BytePath): boolean {
  const stats = disk.lstat(native(path));
  if (!stats.isDirectory()) return stats.isFile() && stats.size === 0 && (stats.mode & 0o777) === 0;
  return (stats.mode & 0o077) === 0 && attempt(() => disk.readdir(native(path)).length) === 0;
}

export function removeClaim(path: BytePath): void {
  if (!isClaim(path)) return;
  if (statsAt(path)?.isDirectory()) disk.rmdir(native(path));
  else disk.unlink(native(path));
}

/**
 * Moves a directory by moving what it holds, into a `to` that may exist already. overlayfs refuses to
 * rename a directory of its lower layer. If this is stopped half way, a call with the two paths
 * swapped puts all back together.
 */
export function moveByContents(from: BytePath, to: BytePath): void {
  withDescriptor(disk.open(native(from), 'r'), (old) => {
    const stats = statsOf(old);
    const isNew = succeeds(['EEXIST'], () => disk.mkdir(native(to), 0o700));
    withDescriptor(disk.open(native(to), 'r'), (made) => {
      if (isNew) copyAccess(made, accessOf(old, stats));
      syncDirectoryNow(directoryOf(to));
      for (const name of disk.readdir(native(from), 'latin1')) {
        const [source, target] = [joinPath(from, name), joinPath(to, name)];
        const isDirectory = statsAt(source)?.isDirectory();
        const refusals = isDirectory ? ['EXDEV', 'EEXIST'] : [];
        if (!isDirectory && exists(target)) removeClaim(target);
        if (!succeeds(refusals, () => renameToFreeName(source, target)))
          moveByContents(source, target);
      }
      if (isNew) ignoring(['EPERM'], () => copyTimes(made, stats));
    });
  });
  for (const directory of [to, from]) syncDirectoryNow(directory);
  disk.rmdir(native(from));
}

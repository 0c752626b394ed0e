import { attempt, errno, ignoring } from '../../base/errors.js';
import { directoryOf, native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { contentOf, type OpenFile } from '../../disk/content.js';
import { copyOwnerAndMode, copyTimes } from '../../disk/metadata.js';
import { syncFileNow } from '../../disk/sync.js';
import { TemporaryFile } from '../../disk/temporary.js';

/** False if the file system, or its rules, allow no link here. Never replaces `to`. */
function tryLink(from: BytePath, to: BytePath): boolean {
  try {
    disk.link(native(from), native(to));
    return true;
  } catch (error) {
    if (['EEXIST', 'ENAMETOOLONG'].includes(errno(error) ?? '')) throw error;
    return false;
  }
}

function publish(copy: TemporaryFile, name: BytePath): void {
  copy.close();
  if (tryLink(copy.path, name)) return;
  // A rename replaces whatever has the name, so the name is claimed first.
  const claim = disk.open(native(name), 'wx', 0o600);
  try {
    disk.close(claim);
    copy.renameTo(name);
  } catch (error) {
    attempt(() => disk.unlink(native(name)));
    throw error;
  }
}

/**
 * Keeps a file's content, mode and times under `name`, or fails with EEXIST. A hard link costs
 * nothing, but is right only for an inode that is about to lose its one other name.
 * Some file systems let nobody but the one who mounted them set times.
 */
export function saveAs(
  file: OpenFile,
  name: BytePath,
  how: { mayLink: boolean; sync: boolean; token: string },
): { keptTimes: boolean } {
  if (how.mayLink && file.stats.nlink === 1n && tryLink(file.path, name))
    return { keptTimes: true };
  const copy = new TemporaryFile(directoryOf(name), how.token);
  try {
    for (const bytes of contentOf(file.fd)) copy.write(bytes);
    copyOwnerAndMode(copy.fd, file.stats);
    const keptTimes = ignoring(['EPERM'], () => (copyTimes(copy.fd, file.stats), true)) ?? false;
    if (how.sync) syncFileNow(copy.fd);
    publish(copy, name);
    return { keptTimes };
  } finally {
    copy.discard();
  }
}

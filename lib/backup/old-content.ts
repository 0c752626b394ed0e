// Keeps a file's present content under another name: as a hard link where that is safe, else as a copy.
import { attempt, errno, isSystemError, succeeds } from '../base/errors.js';
import { directoryOf, native, type BytePath } from '../base/paths.js';
import { IS_WINDOWS } from '../base/platform.js';
import { copyAccess, type Access } from '../disk/access.js';
import { disk } from '../disk/calls.js';
import { openRegular, type OpenFile } from '../disk/content.js';
import { withDescriptor } from '../disk/descriptor.js';
import { copyTimes, statsAt } from '../disk/metadata.js';
import { syncFileNow } from '../disk/sync.js';
import { TemporaryFile } from '../disk/temporary.js';

/** False if the file system, or its rules, allow no link here. Never replaces `to`. */
function tryLink(from: BytePath, to: BytePath): boolean {
  try {
    disk.link(native(from), native(to));
    return true;
  } catch (error) {
    // Over NFS, a link that was made can still be answered with EEXIST; see link(2).
    const made = errno(error) === 'EEXIST' ? statsAt(to) : undefined;
    if (made?.nlink === 2n && made.ino === statsAt(from)?.ino) return true;
    if (!isSystemError(error) || ['EEXIST', 'ENAMETOOLONG'].includes(errno(error) ?? ''))
      throw error;
    return false;
  }
}

function publish(copy: TemporaryFile, name: BytePath): void {
  copy.close();
  if (tryLink(copy.path, name)) return copy.discard();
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

export interface SaveOptions {
  /** A link costs nothing, but is right only for an inode that is about to lose its one other name. */
  readonly mayLink: boolean;
  readonly sync: boolean;
  readonly token: string;
  /** The store. A copy there stays private, and the journal has its access and times. */
  readonly store?: BytePath;
}

export class OldContent {
  /** False once a copy was made on a file system that lets only the one who mounted it set times. */
  keptTimes = true;
  /** Made beforehand where no link will do, so that the caller can sync it along with other files. */
  copy: TemporaryFile | undefined;

  constructor(
    private readonly file: OpenFile,
    private readonly access: Access,
    private readonly options: SaveOptions,
  ) {
    if (!options.mayLink || file.stats.nlink > 1n) this.copy = this.makeCopy();
  }

  /** Fails with EEXIST if the name is taken, and can then be called again. */
  saveAs(name: BytePath): void {
    if (!this.copy) {
      if (tryLink(this.file.path, name)) return;
      this.copy = this.makeCopy();
      if (this.options.sync) syncFileNow(this.copy.fd);
    }
    publish(this.copy, name);
  }

  private makeCopy(): TemporaryFile {
    const { file, access } = this;
    const { store, token } = this.options;
    // On Windows the file has been closed by now. That it is still the same is checked before it is replaced.
    const takeContent = (copy: TemporaryFile): void =>
      IS_WINDOWS
        ? withDescriptor(openRegular(file.path), (fd) => copy.copy(fd))
        : copy.copy(file.fd);
    if (store) return new TemporaryFile(store, token).fill(takeContent);
    return TemporaryFile.for(access, directoryOf(file.path), token).fill((copy) => {
      takeContent(copy);
      copyAccess(copy.fd, access);
      this.keptTimes = succeeds(['EPERM'], () => copyTimes(copy.fd, file.stats));
    });
  }
}

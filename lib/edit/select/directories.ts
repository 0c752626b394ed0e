// Knows the real path of each directory that a run meets, and which files an edit skips for their
// names alone: those of version control, and our own backups, temporary files and journals.
import { attempt } from '../../base/errors.js';
import { IS_LINUX } from '../../base/platform.js';
import {
  directoryOf,
  isAtOrInside,
  joinPath,
  nameOf,
  native,
  type BytePath,
} from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { asOnDisk, realPath } from '../../disk/lookup.js';
import { isTemporaryName } from '../../disk/temporary.js';
import { parseBackupName } from '../../backup/names.js';
import type { SkipReason } from '../target.js';
import { stateFolder } from '../../backup/state-folder.js';

/** The folders of version control, which a pattern never leads into. */
export const VERSION_CONTROL = ['.git', '.hg', '.svn'];

const IN_VERSION_CONTROL = new RegExp(
  `/(${VERSION_CONTROL.map((name) => `\\${name}`).join('|')})(/|$)`,
);

// One test spares nearly all names of a tree the three exact ones.
const MAY_HAVE_REASON = /^\.|\.(?:bak|undone)/;

export function ownFileKind(name: BytePath): 'backup' | 'temporary' | undefined {
  return parseBackupName(name) ? 'backup' : isTemporaryName(name) ? 'temporary' : undefined;
}

/** A directory that holds some of the run's files. */
export interface Directory {
  readonly real: BytePath;
  /** Short, and different for each real directory. */
  readonly key: string;
  /** Why its files are left out, unless they are named. */
  readonly reason: SkipReason | undefined;
}

/** Some entries of one directory. */
export interface DirectoryNames {
  readonly directory: Directory;
  readonly names: readonly BytePath[];
}

export class Directories {
  /** Under their real paths, and under any other by which they were reached. */
  private readonly known = new Map<BytePath, Directory>();
  private latest: { path: BytePath; directory: Directory } | undefined;
  private readonly journals = attempt(() => realPath(stateFolder()));

  /** Why the entry of this name, which may be of any type, is left out unless it is named. */
  reasonByName(path: BytePath): SkipReason | undefined {
    return this.reasonIn(this.at(directoryOf(path)), nameOf(path));
  }

  /** Like `realEntry`, without a look at each directory above. It holds until a directory is renamed. */
  entryAt(path: BytePath): BytePath {
    return joinPath(this.at(directoryOf(path)).real, nameOf(asOnDisk(path)));
  }

  isInStateFolder({ real }: Directory): boolean {
    return this.journals !== undefined && isAtOrInside(this.journals, real);
  }

  reasonIn(directory: Directory, name: BytePath): SkipReason | undefined {
    if (!MAY_HAVE_REASON.test(name)) return directory.reason;
    return VERSION_CONTROL.includes(name)
      ? 'version-control'
      : (directory.reason ?? ownFileKind(name));
  }

  /** `isNoLink` saves a look at an entry that a walk has just seen to be a directory. */
  at(path: BytePath, isNoLink = false): Directory {
    if (this.latest?.path === path) return this.latest.directory;
    let directory = this.known.get(path);
    if (!directory) {
      const real = this.realPathOf(path, isNoLink);
      const isVersionControl = IN_VERSION_CONTROL.test(real);
      const isState = this.journals && isAtOrInside(this.journals, real);
      directory = this.known.get(real) ?? {
        real,
        key: `${this.known.size.toString(36)}/`,
        reason: isVersionControl ? 'version-control' : isState ? 'temporary' : undefined,
      };
      this.known.set(real, directory).set(path, directory);
    }
    this.latest = { path, directory };
    return directory;
  }

  /** One look at the last name costs much less than a look at each, where the rest is known. */
  private realPathOf(path: BytePath, isNoLink: boolean): BytePath {
    const name = nameOf(path);
    const isPlain =
      path.endsWith(`/${name}`) &&
      name !== '' &&
      name !== '.' &&
      name !== '..' &&
      (isNoLink || disk.lstat(native(path)).isDirectory());
    // Only realpath knows the true spelling of a name on a Mac, whose disks ignore case.
    return isPlain && IS_LINUX ? joinPath(this.at(directoryOf(path)).real, name) : realPath(path);
  }
}

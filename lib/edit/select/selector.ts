import { attempt, MulchError } from '../../base/errors.js';
import { KIB } from '../../base/limits.js';
import {
  directoryOf,
  isInside,
  joinPath,
  nameOf,
  native,
  type BytePath,
} from '../../base/paths.js';
import { plural } from '../../base/wording.js';
import { disk } from '../../disk/calls.js';
import { openRegular, type OpenFile } from '../../disk/content.js';
import { realPath } from '../../disk/lookup.js';
import { inodeOf, statsOf, type Stats } from '../../disk/metadata.js';
import { isTemporaryName } from '../../disk/temporary.js';
import { cachedReader, type ReadAt } from '../../stream/source.js';
import { parseBackupName } from '../backup/names.js';
import type { SkipReason, Target } from '../outcome.js';
import { stateFolder } from '../state-folder.js';
import { looksBinary } from './binary.js';

export interface SelectorOptions {
  readonly follow?: boolean;
  readonly binary?: boolean;
  readonly encoding?: string;
  readonly keepInode?: boolean;
}

/** The folders of version control, which a pattern never leads into. */
export const VERSION_CONTROL = ['.git', '.hg', '.svn'];

export interface SelectedFile extends OpenFile {
  /** Good only until the next file is selected. */
  readonly readAt: ReadAt;
  /** Only a file that was named is selected in spite of that. */
  readonly isBinary: boolean;
}

export function ownFileKind(path: BytePath): 'backup' | 'temporary' | undefined {
  return parseBackupName(path) ? 'backup' : isTemporaryName(nameOf(path)) ? 'temporary' : undefined;
}

/** Decides which files a run may edit, and sees to it that each is edited once. */
export class FileSelector {
  private readonly cache = Buffer.allocUnsafeSlow(128 * KIB);
  private readonly seen = new Set<string>();
  private readonly realDirectories = new Map<BytePath, BytePath>();
  private readonly journals = attempt(() => realPath(stateFolder()));

  constructor(private readonly options: SelectorOptions) {}

  /** Whether this run has already dealt with the file, under any of its names. */
  hasSeen(path: BytePath): boolean {
    const keys = attempt(() => [
      realPath(path),
      this.keyOf(disk.stat(native(path), { bigint: true })),
    ]);
    return keys?.some((key) => this.seen.has(key)) === true;
  }

  /** Notes the inode that an edit leaves. Another spelling of the name, or another link, may lead to it. */
  noteSuccessor(stats: Stats): void {
    this.seen.add(this.keyOf(stats));
  }

  /** What the user should know about a file that is about to change. */
  warningsAbout({ stats, isBinary }: SelectedFile): string[] {
    const warnings = [];
    if (isBinary)
      warnings.push(
        'this is a binary file, which a replacement can corrupt; if that is meant, add --binary',
      );
    if (stats.nlink > 1n && !this.options.keepInode) {
      const others = plural(
        Number(stats.nlink) - 1,
        'other hard link keeps',
        'other hard links keep',
      );
      warnings.push(`${others} the old content; --keep-inode changes all of them`);
    }
    return warnings;
  }

  /** The open file under its real path, a reason to skip it, or undefined to pass over it in silence. */
  select(target: Target): SelectedFile | SkipReason | undefined {
    const { path, named, skip, isRedo } = target;
    if (skip) return skip;
    // By name first: one of this run's own temporary files may be gone again by now.
    if (!named && ownFileKind(path) === 'temporary') return 'temporary';
    let stats = disk.lstat(native(path));
    const isLink = stats.isSymbolicLink();
    if (isLink && !named && !this.options.follow) return 'symlink';
    if (isLink) stats = disk.stat(native(path));
    if (!stats.isFile()) {
      if (!named) return stats.isDirectory() ? undefined : 'special';
      if (!stats.isDirectory())
        throw new MulchError('IO', 'not a regular file, so it cannot be edited in place');
      throw new MulchError(
        'IO',
        'is a directory; for the files in it, use filetree -S or replall -S',
      );
    }
    const real = isLink
      ? realPath(path)
      : joinPath(this.realDirectory(directoryOf(path)), nameOf(path));
    if (!isRedo && this.seen.has(real)) return undefined;
    const reason = named ? undefined : this.reasonByName(real);
    if (reason) return reason;
    this.seen.add(real);
    return this.open(real, target);
  }

  private reasonByName(real: BytePath): SkipReason | undefined {
    if (real.split('/').some((name) => VERSION_CONTROL.includes(name))) return 'version-control';
    return this.journals && isInside(this.journals, real) ? 'temporary' : ownFileKind(real);
  }

  private realDirectory(directory: BytePath): BytePath {
    const real = this.realDirectories.get(directory) ?? realPath(directory);
    this.realDirectories.set(directory, real);
    return real;
  }

  /** The number of an inode is used again once it is free, so its time tells a later file apart. */
  private keyOf(stats: Stats): string {
    return this.options.keepInode ? inodeOf(stats) : `${inodeOf(stats)}x${stats.mtimeNs}`;
  }

  private open(path: BytePath, { named, isRedo }: Target): SelectedFile | SkipReason | undefined {
    const { binary, encoding, keepInode } = this.options;
    const fd = openRegular(path);
    let file: SelectedFile | undefined;
    try {
      const stats = statsOf(fd);
      if (!stats.isFile()) return 'special';
      // An inode that is kept was noted by this very file's first try.
      if (!(isRedo && keepInode) && this.seen.has(this.keyOf(stats))) return undefined;
      const { start, readAt } = cachedReader(fd, Number(stats.size), this.cache);
      const isBinary = !binary && looksBinary(start, encoding);
      if (isBinary && !named) return 'binary';
      return (file = { path, fd, stats, readAt, isBinary });
    } finally {
      if (!file) disk.close(fd);
    }
  }
}

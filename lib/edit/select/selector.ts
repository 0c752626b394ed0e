import { wideEncodingOf } from '../../base/bom.js';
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
import { NUL } from '../../base/utf8.js';
import { disk } from '../../disk/calls.js';
import { openRegular, type OpenFile } from '../../disk/content.js';
import { realPath } from '../../disk/lookup.js';
import { inodeOf, statsOf } from '../../disk/metadata.js';
import { isTemporaryName } from '../../disk/temporary.js';
import { cachedReader, type ReadAt } from '../../stream/source.js';
import { parseBackupName } from '../backup/names.js';
import { stateFolder } from '../journal/runs.js';
import type { SkipReason, Target } from '../outcome.js';

export interface SelectorOptions {
  readonly follow?: boolean;
  readonly binary?: boolean;
  readonly encoding?: string;
  readonly keepInode?: boolean;
}

/** The folders of version control, which a pattern never leads into. */
export const VERSION_CONTROL = ['.git', '.hg', '.svn'];

const BINARY_TEST_BYTES = 8 * KIB;

export interface SelectedFile extends OpenFile {
  /** Good only until the next file is selected. */
  readonly readAt: ReadAt;
}

function looksBinary(start: Buffer): boolean {
  return start.subarray(0, BINARY_TEST_BYTES).includes(NUL) && !wideEncodingOf(start);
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
      inodeOf(disk.stat(native(path), { bigint: true })),
    ]);
    return keys?.some((key) => this.seen.has(key)) === true;
  }

  /** Lets a file that was selected pass once more. */
  forget(file: OpenFile): void {
    this.seen.delete(file.path);
    this.seen.delete(inodeOf(file.stats));
  }

  /** The open file under its real path, a reason to skip it, or undefined to pass over it in silence. */
  select({ path, named, skip }: Target): SelectedFile | SkipReason | undefined {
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
    if (this.seen.has(real)) return undefined;
    const reason = named ? undefined : this.reasonByName(real);
    if (reason) return reason;
    this.seen.add(real);
    return this.open(real, named);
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

  private open(path: BytePath, named: boolean): SelectedFile | SkipReason | undefined {
    const { binary, encoding = 'bytes', keepInode } = this.options;
    const fd = openRegular(path);
    let file: SelectedFile | undefined;
    try {
      const stats = statsOf(fd);
      if (!stats.isFile()) return 'special';
      if (keepInode && stats.nlink > 1n) {
        if (this.seen.has(inodeOf(stats))) return undefined;
        this.seen.add(inodeOf(stats));
      }
      const takesAny = named || binary || encoding.toLowerCase() !== 'bytes';
      const { start, readAt } = cachedReader(fd, Number(stats.size), this.cache);
      if (!takesAny && looksBinary(start)) return 'binary';
      return (file = { path, fd, stats, readAt });
    } finally {
      if (!file) disk.close(fd);
    }
  }
}

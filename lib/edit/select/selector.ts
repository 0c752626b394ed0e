// Opens the files that an edit may change. It goes by their names and types, and never by their content: it
// leaves out symlinks and backups unless they were named, and sees to it that a file is taken only once.
import { attempt, MulchError } from '../../base/errors.js';
import { KIB } from '../../base/limits.js';
import { directoryOf, joinPath, nameOf, native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { openRegular, type OpenFile } from '../../disk/content.js';
import { birthOf } from '../../disk/identity.js';
import { asOnDisk, realPath } from '../../disk/lookup.js';
import { statsOf, type Stats } from '../../disk/metadata.js';
import { newReadBuffer } from '../../disk/read-buffer.js';
import { isTemporaryName } from '../../disk/temporary.js';
import { cachedReader, type ReadAt } from '../../stream/source.js';
import type { SkipReason, Target } from '../target.js';
import { CompactSet } from './compact-set.js';
import { Directories, type Directory } from './directories.js';
import { CaseAliases } from './case-aliases.js';

export interface SelectorOptions {
  readonly follow?: boolean;
  readonly keepInode?: boolean;
  /** Otherwise a directory that is not named is passed over in silence. */
  readonly reportsDirectories?: boolean;
}

export interface SelectedFile extends OpenFile {
  /** These two are good only until the next file is selected. */
  readonly head: Buffer;
  readonly readAt: ReadAt;
}

export class FileSelector {
  readonly directories = new Directories();
  private readonly cache = newReadBuffer(128 * KIB);
  /** Names, after the keys of their directories; and the keys of the inodes that edits have left. */
  private readonly seen = new CompactSet();
  /** Only of the files that were named, so that memory stays flat in a walk or a list. */
  private readonly caseAliases = new CaseAliases();

  constructor(private readonly options: SelectorOptions) {}

  /** Whether this run has already dealt with the file, under any of its names. */
  hasSeen(path: BytePath): boolean {
    const keys = attempt(() => [
      this.directories.at(directoryOf(realPath(path))).key + nameOf(realPath(path)),
      this.keyOf(disk.stat(native(path), { bigint: true })),
    ]);
    return keys?.some((key) => this.seen.has(key)) === true;
  }

  /** Notes the inode that an edit leaves. Another spelling of the name, or another link, may lead to it. */
  noteSuccessor(stats: Stats): void {
    this.seen.add(this.keyOf(stats));
  }

  /** The open file under its real path, a reason to skip it, or undefined to pass over it in silence. */
  select(target: Target): SelectedFile | SkipReason | undefined {
    const verdict = this.admit(target);
    return typeof verdict === 'object' ? this.open(verdict.path, target) : verdict;
  }

  /** Like `select`, for a file that has been read already. It is not opened. */
  admit(target: Target): { readonly path: BytePath } | SkipReason | undefined {
    const { path, named, skip } = target;
    if (skip) return skip;
    // By name first: one of this run's own temporary files may be gone again by now.
    if (!named && isTemporaryName(nameOf(path))) return 'temporary';
    let stats = target.isRegular && !target.isRedo ? undefined : disk.lstat(native(path));
    const isLink = stats?.isSymbolicLink();
    if (isLink && !named && !this.options.follow) return 'symlink';
    if (isLink) stats = disk.stat(native(path));
    if (stats && !stats.isFile()) {
      if (!named)
        return !stats.isDirectory()
          ? 'special'
          : this.options.reportsDirectories
            ? 'directory'
            : undefined;
      if (!stats.isDirectory())
        throw new MulchError('IO', 'not a regular file, so it cannot be edited in place');
      throw new MulchError('IO', { kind: 'is-a-directory' });
    }
    const entry = isLink ? realPath(path) : named ? asOnDisk(path) : path;
    const [directory, name] = [this.directories.at(directoryOf(entry)), nameOf(entry)];
    const verdict = this.judgeName(directory, name, target);
    return verdict === 'new' ? { path: joinPath(directory.real, name) } : verdict;
  }

  private judgeName(
    directory: Directory,
    name: BytePath,
    { named, isRedo }: Target,
  ): 'new' | SkipReason | undefined {
    const key = directory.key + name;
    const reason =
      named && !this.directories.isInStateFolder(directory)
        ? undefined
        : this.directories.reasonIn(directory, name);
    if (reason) return this.seen.has(key) ? undefined : reason;
    if (named && this.caseAliases.isRespelled(joinPath(directory.real, name))) return undefined;
    return this.seen.add(key) || isRedo ? 'new' : undefined;
  }

  /** The number of an inode is used again once it is free, so a time tells a later file apart. */
  private keyOf(stats: Stats): string {
    // An edit through the inode changes every time but that of birth.
    const time = this.options.keepInode ? birthOf(stats) : stats.mtimeNs;
    return `${stats.dev.toString(36)} ${stats.ino.toString(36)} ${time.toString(36)}`;
  }

  private open(path: BytePath, { isRedo }: Target): SelectedFile | SkipReason | undefined {
    const { keepInode } = this.options;
    const fd = openRegular(path);
    let file: SelectedFile | undefined;
    try {
      const stats = statsOf(fd);
      if (!stats.isFile()) return 'special';
      // An inode that is kept was noted by this very file's first try.
      if (!(isRedo && keepInode) && this.seen.has(this.keyOf(stats))) return undefined;
      const { start, readAt } = cachedReader(fd, Number(stats.size), this.cache);
      return (file = { path, fd, stats, readAt, head: start });
    } finally {
      if (!file) disk.close(fd);
    }
  }
}

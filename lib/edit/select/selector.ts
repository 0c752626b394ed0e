// Opens the files that an edit may change. It leaves out symlinks, binary files and backups unless they
// were named, and it sees to it that a file which is reached twice is edited once.
import { wideEncodingOf } from '../../base/bom.js';
import { CompactSet } from './compact-set.js';
import { attempt, MulchError } from '../../base/errors.js';
import { KIB } from '../../base/limits.js';
import { directoryOf, joinPath, nameOf, native, type BytePath } from '../../base/paths.js';
import { byCaller, worded } from '../../base/vocabulary.js';
import { plural } from '../../base/wording.js';
import { disk } from '../../disk/calls.js';
import { birthOf } from '../../disk/identity.js';
import { openRegular, type OpenFile } from '../../disk/content.js';
import { asOnDisk, realPath } from '../../disk/lookup.js';
import { stampOf, statsOf, type Stats } from '../../disk/metadata.js';
import { newReadBuffer } from '../../disk/read-buffer.js';
import { isTemporaryName } from '../../disk/temporary.js';
import { cachedReader, readerOf, type ReadAt } from '../../stream/source.js';
import type { SkipReason, Target } from '../outcome.js';
import { looksBinary } from './binary.js';
import { Directories, type Directory } from './directories.js';
import { CaseAliases } from './case-aliases.js';

export interface SelectorOptions {
  readonly follow?: boolean;
  readonly binary?: boolean;
  readonly encoding?: string;
  readonly keepInode?: boolean;
  /** A rule names bytes, so it would corrupt a file that only its BOM shows to be text. */
  readonly ignoresBom?: boolean;
  /** A preview says itself that a file is binary. */
  readonly showsChanges?: boolean;
  /** Otherwise a directory that is not named is passed over in silence. */
  readonly reportsDirectories?: boolean;
}

export interface SelectedFile extends OpenFile {
  /** Good only until the next file is selected. */
  readonly readAt: ReadAt;
  /** Only a file that was named is selected in spite of that. */
  readonly isBinary: boolean;
  /** It has the stamp that the caller gave. */
  readonly isAsSeen: boolean;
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

  /** What the user should know about a file that is about to change. */
  warningsAbout({ stats, isBinary }: SelectedFile): string[] {
    const warnings = [];
    if (isBinary && !this.options.showsChanges)
      warnings.push(
        worded`this is a binary file, which a replacement can corrupt; if that is meant, add --binary`,
      );
    if (stats.nlink > 1n && !this.options.keepInode) {
      const others = plural(
        Number(stats.nlink) - 1,
        'other hard link keeps',
        'other hard links keep',
      );
      warnings.push(worded`${others} the old content; --keep-inode changes all of them`);
    }
    return warnings;
  }

  /**
   * The open file under its real path, a reason to skip it, or undefined to pass over it in silence. A file
   * that still has the `stamp` with which it was seen to be text is not read.
   */
  select(target: Target, stamp?: string): SelectedFile | SkipReason | undefined {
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
      throw new MulchError(
        'IO',
        `is a directory; for the files in it, ${byCaller('use mulch -r, filetree -S or replall -S', 'pass filetree(directory, { subdirectories: true })')}`,
      );
    }
    const entry = isLink ? realPath(path) : named ? asOnDisk(path) : path;
    const [directory, name] = [this.directories.at(directoryOf(entry)), nameOf(entry)];
    const verdict = this.judgeName(directory, name, target);
    return verdict === 'new' ? this.open(joinPath(directory.real, name), target, stamp) : verdict;
  }

  /** Like `select`, for a regular file that has been read and is text. It is not opened again. */
  selectRead(target: Target): 'new' | 'seen' | SkipReason {
    return (
      target.skip ??
      this.judgeName(this.directories.at(directoryOf(target.path)), nameOf(target.path), target) ??
      'seen'
    );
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

  private open(
    path: BytePath,
    { named, isRedo }: Target,
    stamp: string | undefined,
  ): SelectedFile | SkipReason | undefined {
    const { binary, encoding, keepInode, ignoresBom } = this.options;
    const fd = openRegular(path);
    let file: SelectedFile | undefined;
    try {
      const stats = statsOf(fd);
      if (!stats.isFile()) return 'special';
      // An inode that is kept was noted by this very file's first try.
      if (!(isRedo && keepInode) && this.seen.has(this.keyOf(stats))) return undefined;
      if (stamp !== undefined && stamp === stampOf(stats))
        return (file = { path, fd, stats, readAt: readerOf(fd), isBinary: false, isAsSeen: true });
      const { start, readAt } = cachedReader(fd, Number(stats.size), this.cache);
      const isWide = ignoresBom === true && wideEncodingOf(start) !== undefined;
      const isBinary = !binary && (isWide || looksBinary(start, encoding));
      if (isBinary && !named) return isWide ? 'wide-text' : 'binary';
      return (file = { path, fd, stats, readAt, isBinary, isAsSeen: false });
    } finally {
      if (!file) disk.close(fd);
    }
  }
}

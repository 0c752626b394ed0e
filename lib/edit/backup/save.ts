import fs from 'node:fs';
import { attempt, errno, ignoring } from '../../base/errors.js';
import { directoryOf, joinPath, native, type BytePath } from '../../base/paths.js';
import { contentOf } from '../../disk/content.js';
import { copyOwnerAndMode, copyTimes, type Stats } from '../../disk/metadata.js';
import { syncFileNow } from '../../disk/sync.js';
import { TemporaryFile } from '../../disk/temporary.js';
import { backupPath, parseBackupName, type BackupKind } from './names.js';

/** Finds the next free `.bak` or `.undone` name, reading each directory once. */
export class BackupNames {
  private readonly directoriesRead = new Set<BytePath>();
  private readonly highest = new Map<BytePath, number>();

  constructor(private readonly kind: BackupKind) {}

  next(path: BytePath): BytePath {
    this.read(directoryOf(path));
    return backupPath(path, this.kind, (this.highest.get(path) ?? -1) + 1);
  }

  /** Notes a name that has turned up since its directory was read; false if it is not of this kind. */
  taken(kept: BytePath): boolean {
    const parsed = parseBackupName(kept);
    if (parsed?.kind !== this.kind) return false;
    this.highest.set(
      parsed.original,
      Math.max(parsed.number, this.highest.get(parsed.original) ?? 0),
    );
    return true;
  }

  private read(directory: BytePath): void {
    if (this.directoriesRead.has(directory)) return;
    // In a directory that cannot be read, names are found to be taken one by one.
    const names = ignoring(['EACCES'], () => fs.readdirSync(native(directory), 'latin1')) ?? [];
    for (const name of names)
      if (name.includes(`.${this.kind}`)) this.taken(joinPath(directory, name));
    this.directoriesRead.add(directory);
  }
}

/** A file that is open for reading, as it was when it was opened. */
export interface OpenFile {
  readonly path: BytePath;
  readonly fd: number;
  readonly stats: Stats;
}

/** False if the file system, or its rules, allow no link here. Never replaces `to`. */
function tryLink(from: BytePath, to: BytePath): boolean {
  try {
    fs.linkSync(native(from), native(to));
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
  const claim = fs.openSync(native(name), 'wx', 0o600);
  try {
    fs.closeSync(claim);
    copy.renameTo(name);
  } catch (error) {
    attempt(() => fs.unlinkSync(native(name)));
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

// Finds the backups that `restbak FILESPEC` is to restore.
import { defined } from '../../../base/assert.js';
import { attempt, MulchError } from '../../../base/errors.js';
import { directoryOf, joinPath, nameOf, toBytePath, type BytePath } from '../../../base/paths.js';
import { disk } from '../../../disk/calls.js';
import { asOnDisk, exists, realEntry, realPath } from '../../../disk/lookup.js';
import { parseBackupName } from '../../../backup/names.js';
import { VERSION_CONTROL } from '../../../edit/select/directories.js';
import { BackupIndex } from '../../../undo/backup-index.js';
import type { Backup } from '../../../undo/verdict.js';
import { byName, readDirectory, type Child } from '../../../tree/entries.js';
import { selectEntries, type SelectOptions } from '../../../tree/select.js';
import { reportGarbled } from '../../input/filespecs.js';
import type { CommandIo } from '../../output/command-io.js';

const MOST_NAMED = 3;

/** The backup of a file that was edited through a symlink lies beside the target. */
function throughLink(filespec: string): BytePath {
  const path = toBytePath(filespec);
  return (
    attempt(() => (disk.lstat(filespec).isSymbolicLink() ? realPath(path) : asOnDisk(path))) ?? path
  );
}

function asFile(name: BytePath): Child {
  return { name, type: 'file' };
}

/** Walks as if each directory held, beside its subdirectories, just the files that have a backup. */
function find(
  filespecs: readonly BytePath[],
  index: BackupIndex,
  options: SelectOptions,
): Map<BytePath, Backup> {
  const candidates = new Map<BytePath, Backup>();
  const backupsIn = (directory: BytePath, children: readonly Child[]): Map<BytePath, Backup> =>
    index.newestIn(
      directory,
      children.flatMap((child) => (child.type === 'file' ? child.name : [])),
    );
  const listAs = (directory: BytePath, children: Child[]): Child[] => {
    const backups = backupsIn(directory, children);
    for (const [name, backup] of backups) candidates.set(joinPath(directory, name), backup);
    return [
      ...children.filter((child) => child.type === 'directory'),
      ...[...backups.keys()].map(asFile),
    ].sort(byName);
  };
  const isKnown = (path: BytePath): boolean =>
    exists(path) ||
    attempt(() =>
      backupsIn(directoryOf(path), readDirectory(directoryOf(path))).has(nameOf(path)),
    ) === true;

  const found = new Map<BytePath, Backup>();
  for (const group of selectEntries(filespecs, { ...options, only: 'files', listAs, isKnown })) {
    for (const { path } of group) {
      const backup = defined(candidates.get(path));
      found.set(backup.path, backup);
    }
  }
  return found;
}

/** A shell may have expanded a pattern into thousands of files, so those get no walk of their own. */
function withoutBackup(
  filespecs: readonly string[],
  found: ReadonlyMap<BytePath, Backup>,
  index: BackupIndex,
  options: SelectOptions,
): string[] {
  const namesBelow = new Set(options.subdirectories ? [...found.keys()].map(nameOf) : []);
  return filespecs.filter((filespec) => {
    const path = throughLink(filespec);
    if (attempt(() => found.has(realEntry(path)))) return false;
    if (attempt(() => disk.stat(filespec).isFile()))
      return !namesBelow.has(nameOf(path)) && !parseBackupName(path);
    return find([path], index, { ...options, onError: () => undefined }).size === 0;
  });
}

function noBackupFor(filespecs: readonly string[]): string {
  const more = filespecs.length - MOST_NAMED;
  return `no backup found for ${filespecs.slice(0, MOST_NAMED).join(', ')}${more > 0 ? ` and ${more} more` : ''}`;
}

/** For each file that the filespecs match, whether it still exists or not: its newest backup. */
export function newestBackups(
  filespecs: readonly string[],
  subdirectories: boolean,
  io: CommandIo,
): Backup[] {
  const options: SelectOptions = {
    subdirectories,
    exclude: VERSION_CONTROL,
    onError: (error) => io.fail(error),
  };
  const received = reportGarbled(filespecs, io);
  const index = new BackupIndex();
  const newest = find(received.map(throughLink), index, options);
  if (newest.size === 0) throw new MulchError('JOURNAL', noBackupFor(filespecs));
  const without = filespecs.length > 1 ? withoutBackup(received, newest, index, options) : [];
  if (without.length > 0) io.warn(noBackupFor(without));
  // `restbak '*'` also matches f.bak itself, which is about to be used up.
  for (const { backup } of [...newest.values()]) newest.delete(backup);
  const backups = [...newest.values()];
  const runs = new Set(backups.flatMap(({ run }) => run ?? []));
  if (runs.size > 1) {
    const advice = 'restbak alone undoes one whole run, and restbak --all all of them';
    io.warn(
      `these backups are of ${runs.size} different runs, so the files may never have been like this together; ${advice}`,
    );
  }
  return backups;
}

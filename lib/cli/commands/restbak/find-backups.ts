// Finds the backups that `restbak FILESPEC` is to restore.
import { defined } from '../../../base/assert.js';
import { attempt, MulchError } from '../../../base/errors.js';
import { directoryOf, nameOf, native, toBytePath, type BytePath } from '../../../base/paths.js';
import { disk } from '../../../disk/calls.js';
import { exists, realEntry, realPath } from '../../../disk/lookup.js';
import { parseBackupName } from '../../../edit/backup/names.js';
import { VERSION_CONTROL } from '../../../edit/select/selector.js';
import { selectEntries, type SelectOptions } from '../../../tree/select.js';
import { reportGarbled } from '../../input/filespecs.js';
import type { CommandIo } from '../../output/command-io.js';

const MOST_NAMED = 3;

function backupOf(path: string): { original: BytePath; number: number } | undefined {
  const kept = parseBackupName(path);
  return kept?.kind === 'bak' ? kept : undefined;
}

function existsOrHasBackup(path: BytePath): boolean {
  if (exists(path)) return true;
  const names = attempt(() => disk.readdir(native(directoryOf(path)), 'latin1')) ?? [];
  return names.some((name) => backupOf(name)?.original === nameOf(path));
}

/** The backup of a file that was edited through a symlink lies beside the target. */
function throughLink(filespec: string): BytePath {
  const path = toBytePath(filespec);
  return attempt(() => (disk.lstat(filespec).isSymbolicLink() ? realPath(path) : path)) ?? path;
}

function find(filespecs: readonly BytePath[], options: SelectOptions): Map<BytePath, BytePath> {
  const newest = new Map<BytePath, BytePath>();
  for (const group of selectEntries(filespecs, options)) {
    for (const { path } of group.filter(({ type }) => type === 'file')) {
      const backup = realEntry(path);
      const { original, number } = defined(backupOf(backup));
      const known = newest.get(original);
      if (!known || number > defined(backupOf(known)).number) newest.set(original, backup);
    }
  }
  return newest;
}

/** A shell may have expanded a pattern into thousands of files, so those get no walk of their own. */
function withoutBackup(
  filespecs: readonly string[],
  found: ReadonlyMap<BytePath, BytePath>,
  options: SelectOptions,
): string[] {
  const namesBelow = new Set(options.subdirectories ? [...found.keys()].map(nameOf) : []);
  return filespecs.filter((filespec) => {
    const path = throughLink(filespec);
    if (attempt(() => found.has(realEntry(path)))) return false;
    if (attempt(() => disk.stat(filespec).isFile()))
      return !namesBelow.has(nameOf(path)) && !parseBackupName(path);
    return find([path], { ...options, onError: () => undefined }).size === 0;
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
): Map<BytePath, BytePath> {
  const options: SelectOptions = {
    subdirectories,
    exclude: VERSION_CONTROL,
    isKnown: existsOrHasBackup,
    matchAs: (name) => backupOf(name)?.original,
    onError: (error) => io.fail(error),
  };
  const received = reportGarbled(filespecs, io);
  const newest = find(received.map(throughLink), options);
  if (newest.size === 0) throw new MulchError('JOURNAL', noBackupFor(filespecs));
  const without = filespecs.length > 1 ? withoutBackup(received, newest, options) : [];
  if (without.length > 0) io.warn(noBackupFor(without));
  // `restbak '*'` also matches f.bak itself, which is about to be used up.
  for (const backup of [...newest.values()]) newest.delete(backup);
  return newest;
}

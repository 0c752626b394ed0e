// Reads one directory.
import type fs from 'node:fs';
import { attempt, ignoring } from '../base/errors.js';
import { joinPath, native, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';

export type EntryType = 'file' | 'directory' | 'symlink' | 'other';

/** What the walk needs of a directory entry. */
export type Child = Pick<fs.Dirent, 'name' | 'isFile' | 'isDirectory' | 'isSymbolicLink'>;

/** Errors that mean an entry has gone since it was listed. */
export const VANISHED = ['ENOENT', 'ENOTDIR'];

export function typeOf(entry: Omit<Child, 'name'>): EntryType {
  if (entry.isFile()) return 'file';
  return entry.isDirectory() ? 'directory' : entry.isSymbolicLink() ? 'symlink' : 'other';
}

export function byName(a: Child, b: Child): number {
  return a.name < b.name ? -1 : 1;
}

/** Those of `names` that exist in `directory`, in byte order. */
export function lookUp(directory: BytePath, names: Iterable<string>): Child[] {
  const children: Child[] = [];
  for (const name of names) {
    const stats = ignoring(VANISHED, () => disk.lstat(native(joinPath(directory, name))));
    if (stats) children.push(Object.assign(stats, { name }));
  }
  return children.sort(byName);
}

/** A directory's entries in byte order. */
export function readDirectory(directory: BytePath): Child[] {
  try {
    return disk
      .readdir(native(directory), { encoding: 'latin1', withFileTypes: true })
      .sort(byName);
  } catch {
    // Where the file system gives no types, Node looks each name up itself, and fails on
    // one that has vanished or is not ASCII. A real failure comes again here.
    return lookUp(directory, disk.readdir(native(directory), 'latin1'));
  }
}

/** None, if the directory cannot be read. */
export function subdirectoriesOf(directory: BytePath): BytePath[] {
  return (attempt(() => readDirectory(directory)) ?? []).flatMap((child) =>
    child.isDirectory() ? joinPath(directory, child.name) : [],
  );
}

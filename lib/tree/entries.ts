// Reads one directory.
import type fs from 'node:fs';
import { attempt, ignoring } from '../base/errors.js';
import { joinPath, native, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';

export type EntryType = 'file' | 'directory' | 'symlink' | 'other';

/** An entry of a directory. */
export interface Child {
  readonly name: BytePath;
  readonly type: EntryType;
}

/** Errors that mean an entry has gone since it was listed. */
export const VANISHED = ['ENOENT', 'ENOTDIR'];

function childOf(name: string, entry: fs.Dirent | fs.Stats): Child {
  const type = entry.isFile()
    ? 'file'
    : entry.isDirectory()
      ? 'directory'
      : entry.isSymbolicLink()
        ? 'symlink'
        : 'other';
  return { name: name as BytePath, type };
}

export function byName(a: Child, b: Child): number {
  return a.name < b.name ? -1 : 1;
}

/** Whether a directory may have an entry `name`. It may have any, if its `children` are not known. */
export function mayHold(children: readonly Child[] | undefined, name: string): boolean {
  if (!children) return true;
  // They are in byte order, and the names that are asked for start with a dot, so this ends early.
  return children.find((child) => child.name >= name)?.name === name;
}

/** Those of `names` that exist in `directory`, in byte order. */
export function lookUp(directory: BytePath, names: Iterable<string>): Child[] {
  const children: Child[] = [];
  for (const name of names) {
    const stats = ignoring(VANISHED, () => disk.lstat(native(joinPath(directory, name))));
    if (stats) children.push(childOf(name, stats));
  }
  return children.sort(byName);
}

/** A directory's entries in byte order. */
export function readDirectory(directory: BytePath): Child[] {
  // Where the file system gives no types, Node looks each name up itself. That fails on one that has
  // vanished or is not ASCII, and with a TypeError if the directory's own name is not.
  const typed = ignoring([...VANISHED, 'EACCES', 'ERR_INVALID_ARG_TYPE'], () =>
    disk.readdir(native(directory), { encoding: 'latin1', withFileTypes: true }),
  );
  if (!typed) return lookUp(directory, disk.readdir(native(directory), 'latin1'));
  // On Unix, Node has sorted them already.
  let [previous, isSorted] = ['', true];
  const children = typed.map((entry) => {
    isSorted &&= previous < entry.name;
    return childOf((previous = entry.name), entry);
  });
  return isSorted ? children : children.sort(byName);
}

/** None, if the directory cannot be read. */
export function subdirectoriesOf(directory: BytePath): BytePath[] {
  return (attempt(() => readDirectory(directory)) ?? []).flatMap(({ name, type }) =>
    type === 'directory' ? joinPath(directory, name) : [],
  );
}

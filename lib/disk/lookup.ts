// Finds out what a path leads to.
import { attempt, ioError } from '../base/errors.js';
import {
  directoryOf,
  foldedPath,
  fromSpelling,
  joinPath,
  nameOf,
  native,
  type BytePath,
} from '../base/paths.js';
import { IS_LINUX } from '../base/platform.js';
import { disk } from './calls.js';
import { statsAt } from './metadata.js';

/** A symlink exists even if its target does not. */
export function exists(path: BytePath): boolean {
  return attempt(() => disk.lstat(native(path), { throwIfNoEntry: false })) !== undefined;
}

/** Whether the path names something, after following symlinks. */
export function leadsSomewhere(path: BytePath): boolean {
  return attempt(() => disk.stat(native(path), { throwIfNoEntry: false })) !== undefined;
}

export function realPath(path: BytePath): BytePath {
  return fromSpelling(disk.realpath(native(path), 'latin1'));
}

/** The real path of the entry itself, which may be a symlink or missing. */
export function realEntry(path: BytePath): BytePath {
  return joinPath(realPath(directoryOf(path)), nameOf(asOnDisk(path)));
}

/** The disks of Windows and macOS ignore case, so a name that a user types may be spelled otherwise there. */
export function asOnDisk(path: BytePath): BytePath {
  if (IS_LINUX) return path;
  const real = attempt(() => nameOf(realPath(path)));
  const isSame = real !== undefined && foldedPath(real) === foldedPath(nameOf(path));
  return isSame && !statsAt(path)?.isSymbolicLink() ? joinPath(directoryOf(path), real) : path;
}

/** On a disk that ignores case, a name also leads to an entry that is spelled otherwise. */
export function entrySpelled(path: BytePath): BytePath | undefined {
  const stats = statsAt(path);
  if (!stats) return undefined;
  const directory = directoryOf(path);
  const names = attempt(() => disk.readdir(native(directory), 'latin1')) ?? [];
  if (names.includes(nameOf(path))) return path;
  const entries = names.map((name) => joinPath(directory, name));
  // Some drivers, such as exFAT's through FUSE, give each spelling an inode number of its own.
  return (
    entries.find((other) => statsAt(other)?.ino === stats.ino) ??
    entries.find((other) => foldedPath(other) === foldedPath(path)) ??
    path
  );
}

export function currentDirectory(): BytePath {
  try {
    return realPath('.' as BytePath);
  } catch (cause) {
    throw ioError((reason) => `cannot find the current directory (${reason})`, cause);
  }
}

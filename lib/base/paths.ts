// Paths as bytes, and what can be done with them without looking at the disk.
import { posix } from 'node:path';
import { IS_WINDOWS } from './platform.js';
import { fromWindows, haveSameRoot, toWindows } from './windows-paths.js';
import { decodeLossless, encodeLossless, isAsciiText, toBytes } from './utf8.js';

/**
 * A path as one latin1 character for each byte. Any name survives in this form, and
 * comparing two of them gives byte order.
 */
export type BytePath = string & { readonly isBytePath: true };

/** Text as one latin1 character for each byte. A string from `textOfBytes` may hold bytes that are not UTF-8. */
export function toByteText(text: string | Uint8Array): BytePath {
  if (typeof text === 'string' && isAsciiText(text)) return text as BytePath;
  return (typeof text === 'string' ? encodeLossless(text) : toBytes(text)).toString(
    'latin1',
  ) as BytePath;
}

export function textOfBytes(bytes: string): string {
  return isAsciiText(bytes) ? bytes : decodeLossless(Buffer.from(bytes, 'latin1'));
}

/** The bytes of a path as the system spells it, such as a line of a list. */
export function fromSpelling(bytes: string): BytePath {
  return (IS_WINDOWS ? fromWindows(bytes) : bytes) as BytePath;
}

export function spellingOf(path: BytePath): string {
  return IS_WINDOWS ? toWindows(path) : path;
}

/** A path or a pattern as a user gives it. */
export function toBytePath(path: string | Uint8Array): BytePath {
  return fromSpelling(toByteText(path));
}

/** The path as `fs` takes it. */
export function native(path: BytePath): string | Buffer {
  return isAsciiText(path) ? spellingOf(path) : Buffer.from(spellingOf(path), 'latin1');
}

/** The path as text for a message; see `decodeLossless`. */
export function pathText(path: BytePath): string {
  return textOfBytes(spellingOf(path));
}

/** The same for all spellings that a disk which ignores case takes for one name. */
export function foldedPath(path: BytePath): string {
  return pathText(path).normalize().toLowerCase();
}

/** Joins without resolving `..`, which would be wrong after a symlink. The empty path is the current directory. */
export function joinPath(directory: BytePath, name: string): BytePath {
  return (
    directory === '' || directory.endsWith('/') ? directory + name : `${directory}/${name}`
  ) as BytePath;
}

// These two run several times for each file of a tree, so the usual case is done without `posix`.
export function directoryOf(path: BytePath): BytePath {
  const slash = path.lastIndexOf('/');
  return (
    slash > 1 && slash < path.length - 1 ? path.slice(0, slash) : posix.dirname(path)
  ) as BytePath;
}

export function nameOf(path: BytePath): BytePath {
  return (path.slice(path.lastIndexOf('/') + 1) || posix.basename(path)) as BytePath;
}

/** From one absolute path to another. */
export function relativePath(from: BytePath, to: BytePath): BytePath {
  // The usual case needs no parsing: `to` lies in `from`, and has no part that is empty or starts with a dot.
  if (to.startsWith(`${from}/`) && !/\/([/.]|$)/.test(to.slice(from.length)))
    return to.slice(from.length + 1) as BytePath;
  return IS_WINDOWS && !haveSameRoot(from, to) ? to : (posix.relative(from, to) as BytePath);
}

/** Resolves `..` by the text alone, which is right only for a `base` without symlinks. */
export function resolvePath(base: BytePath, path: BytePath): BytePath {
  return posix.resolve(base, path) as BytePath;
}

/** A directory and all above it, the nearest first. */
export function* ancestorsOf(directory: BytePath): Generator<BytePath> {
  for (; directory !== '/'; directory = directoryOf(directory)) yield directory;
  yield directory;
}

export function isInside(directory: BytePath, path: BytePath): boolean {
  return path.startsWith(joinPath(directory, ''));
}

export function isAtOrInside(directory: BytePath, path: BytePath): boolean {
  return path === directory || isInside(directory, path);
}

/**
 * Where an absolute path leads after some moves. `moves` has the new path of each entry by its old one,
 * both as if no directory above them had moved.
 */
export function pathAfter(path: BytePath, moves: ReadonlyMap<BytePath, BytePath>): BytePath {
  const own = moves.get(path) ?? path;
  return directoryOf(own) === own ? own : joinPath(pathAfter(directoryOf(own), moves), nameOf(own));
}

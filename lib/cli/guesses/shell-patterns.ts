// Works out which pattern a shell has made a list of file names from.
import { attempt } from '../../base/errors.js';
import { CHUNK_BYTES } from '../../base/limits.js';
import { shellQuote } from '../../base/wording.js';
import { disk } from '../../disk/calls.js';
import { withDescriptor } from '../../disk/descriptor.js';
import { fill, readerOf } from '../../stream/source.js';
import type { Token } from '../command-line.js';

const MOST_FILES_SHOWN = 8;

export function isFile(path: string): boolean {
  return attempt(() => disk.stat(path, { throwIfNoEntry: false }))?.isFile() === true;
}

/** Whether a text stands near the start of a file. */
export function startHolds(path: string, text: string): boolean {
  const read = (fd: number): Buffer => fill(readerOf(fd), Buffer.allocUnsafe(CHUNK_BYTES), 0);
  return attempt(() => withDescriptor(disk.open(path, 'r'), read))?.includes(text) === true;
}

/** The pattern that a shell most likely made these names from. */
export function patternFor(paths: readonly string[]): string | undefined {
  const partsOf = (path: string): string[] =>
    /^(.*\/)?[^/]*?(\.[^./]+)?$/s.exec(path)?.slice(1) ?? [];
  const [directory, extension] = partsOf(paths[0] ?? '');
  if (paths.some((path) => partsOf(path)[0] !== directory)) return undefined;
  return `${directory ?? ''}*${paths.every((path) => partsOf(path)[1] === extension) ? (extension ?? '') : ''}`;
}

/** The names in the pattern's directory that a shell would put in its place. */
export function expansionOf(pattern: string): string[] | undefined {
  const star = pattern.lastIndexOf('*');
  return attempt(() => disk.readdir(pattern.slice(0, star) || '.'))?.filter(
    (name) => name.endsWith(pattern.slice(star + 1)) && !name.startsWith('.'),
  );
}

/** A pattern as an operand that the shell will expand. */
export function unquoted(pattern: string): Token {
  return { text: pattern.replace(/[^*?]+/g, shellQuote), isUnquoted: true };
}

/** Files as operands. Too many to read become their pattern, where that gives just them. */
export function fileOperands(paths: readonly string[]): readonly (string | Token)[] {
  const pattern = paths.length > MOST_FILES_SHOWN ? patternFor(paths) : undefined;
  return pattern && expansionOf(pattern)?.length === paths.length ? [unquoted(pattern)] : paths;
}

/**
 * Whether `first` and `files` look like one pattern's expansion: names of one directory, in order and
 * each once. A name with the same suffix as `old`, as in `old.png new.png`, is likely a replacement.
 */
export function isFirstOfFiles(first: string, files: readonly string[], old: string): boolean {
  const pattern =
    files.length > 0 && !files.includes(first) ? patternFor([first, ...files]) : undefined;
  const [next = ''] = files;
  if (!pattern || (first > next && first.localeCompare(next) > 0)) return false;
  if (!pattern.endsWith('*')) return !old.endsWith(pattern.slice(pattern.lastIndexOf('*') + 1));
  return expansionOf(pattern)?.length === files.length + 1;
}

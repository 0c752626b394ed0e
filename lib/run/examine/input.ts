// A file or a stream, as it is handed to the examiner.
import type { BytePath } from '../../base/paths.js';
import { EMPTY } from '../../base/utf8.js';
import type { SelectedFile } from '../../edit/select/selector.js';
import type { Target } from '../../edit/target.js';
import { fileSource, type ReadAt, type Source } from '../../stream/source.js';

export interface Input {
  /** Missing for stdin. */
  readonly path: BytePath | undefined;
  readonly named: boolean;
  /** The first bytes of a regular file. */
  readonly head: Buffer;
  /** All of it, if it is in memory. */
  readonly content: Buffer | Source;
  /** Set if it is known to be text without a BOM: see `FileBuffer.isUsual`. */
  readonly isUsual?: boolean;
  /** How many names the file has, if that is known. */
  readonly links?: number;
}

export function inputOfFile(file: SelectedFile, { path, named }: Target): Input {
  const { head, readAt, stats } = file;
  const content = fileSource(readAt, Number(stats.size));
  return { path, named, head, content, links: Number(stats.nlink) };
}

/** For an input that is taken whatever it holds, and may be a pipe. */
export function inputOfStream(content: Source, path?: BytePath, named = true): Input {
  return { path, named, head: EMPTY, content };
}

/** Undefined for a pipe, which can be read only once. */
export function readerOfInput({ content }: Input): ReadAt | undefined {
  if (!Buffer.isBuffer(content)) return content.readAt;
  return (into, position) => (position < content.length ? content.copy(into, 0, position) : 0);
}

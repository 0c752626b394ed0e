// A file or a stream, as it is handed to the examiner.
import { defined } from '../../base/assert.js';
import { CHUNK_BYTES, KIB } from '../../base/limits.js';
import type { BytePath } from '../../base/paths.js';
import { EMPTY } from '../../base/utf8.js';
import type { SelectedFile } from '../../edit/select/selector.js';
import type { Target } from '../../edit/target.js';
import { fileSource, fill, type ReadAt, type Source } from '../../stream/source.js';

const HEAD_BYTES = KIB;

let spareChunk: Buffer | undefined;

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
  /** Set if a walk has seen that nothing is declared for it. */
  readonly isUndeclared?: boolean;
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
  const head =
    path && content.readAt ? fill(content.readAt, Buffer.allocUnsafe(HEAD_BYTES), 0) : EMPTY;
  return { path, named, head, content };
}

/** A regular file for one more reading, which leaves its own source where that is. */
export function again(input: Input): Input {
  const { content } = input;
  if (Buffer.isBuffer(content)) return input;
  return { ...input, content: fileSource(defined(content.readAt), content.size) };
}

/** Reads a regular file once more. A chunk is valid until the next one is asked for. */
export function* chunksOfInput({ content }: Input): Generator<Buffer, void, undefined> {
  if (Buffer.isBuffer(content)) return yield content;
  const chunk = (spareChunk ??= Buffer.allocUnsafeSlow(CHUNK_BYTES));
  for (let at = 0, size; (size = content.readAt?.(chunk, at) ?? 0) > 0; at += size)
    yield chunk.subarray(0, size);
}

/** Undefined for a pipe, which can be read only once. */
export function readerOfInput({ content }: Input): ReadAt | undefined {
  if (!Buffer.isBuffer(content)) return content.readAt;
  return (into, position) => (position < content.length ? content.copy(into, 0, position) : 0);
}

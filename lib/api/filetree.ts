import { defined } from '../base/assert.js';
import type { MulchError } from '../base/errors.js';
import { toBytePath } from '../base/paths.js';
import { Yielder } from '../base/scheduling.js';
import type { EntryType } from '../tree/entries.js';
import { selectEntries, type TreeOptions } from '../tree/select.js';

export interface FiletreeOptions extends TreeOptions {
  readonly signal?: AbortSignal;
  /** Hears of what cannot be read, and the walk goes on. Without it, such an error is thrown. */
  readonly onError?: (error: MulchError) => void;
}

/** An entry itself, not what a symlink points to. */
export interface FiletreeEntry {
  /** Absolute. A name that is not UTF-8 is exact only in `pathBytes`. */
  readonly path: string;
  readonly pathBytes: Buffer;
  readonly type: EntryType;
  readonly size: number;
  readonly mode: number;
  readonly mtime: Date;
}

/** The entries that filespecs select: depth first, names in byte order, each once. */
export async function* filetree(
  filespecs: string | readonly string[] = './',
  options: FiletreeOptions = {},
): AsyncGenerator<FiletreeEntry, void, undefined> {
  const yielder = new Yielder(options.signal);
  const onError =
    options.onError ??
    ((error: MulchError): never => {
      throw error;
    });
  for (const group of selectEntries([filespecs].flat().map(toBytePath), {
    ...options,
    withStats: true,
    onError,
  })) {
    for (const { path, type, stats } of group) {
      const pathBytes = Buffer.from(path, 'latin1');
      const { size, mode, mtime } = defined(stats);
      yield { path: pathBytes.toString(), pathBytes, type, size, mode, mtime };
      if (yielder.isDue) await yielder.yieldToEventLoop();
    }
    if (yielder.isDue) await yielder.yieldToEventLoop();
  }
}

// The library's walk.
import { defined } from '../base/assert.js';
import { rethrow, type MulchError } from '../base/errors.js';
import { spellingOf, toBytePath } from '../base/paths.js';
import { Yielder } from '../base/scheduling.js';
import type { EntryType } from '../tree/entries.js';
import { selectEntries, warningsAboutExclusions, type TreeOptions } from '../tree/select.js';
import { checked, warnOnce } from './options.js';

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

/** @internal */
export interface WalkRequest {
  readonly filespecs: string | readonly string[];
  readonly options: FiletreeOptions;
}

/** `editInPlace` gives such a walk to its run, whose threads then walk in shares. */
const unstarted = new WeakMap<object, () => WalkRequest>();

/** The entries that filespecs select: depth first, names in byte order, each once. */
export function filetree(
  filespecs: string | readonly string[] = './',
  options?: FiletreeOptions | null,
): AsyncGenerator<FiletreeEntry, void, undefined> {
  // A bad call fails in the loop over the entries, as all else does.
  const request = (): WalkRequest => {
    const own = checked('filetree', options);
    warningsAboutExclusions([filespecs].flat().map(String), own).forEach(warnOnce);
    return { filespecs, options: own };
  };
  const entries = entriesOf(request, () => unstarted.delete(entries));
  unstarted.set(entries, request);
  return entries;
}

/** Ends a walk that has not begun, and returns what it was to do. @internal */
export function takeOverWalk(entries: unknown): WalkRequest | undefined {
  const request = unstarted.get(entries as object)?.();
  // Attributes need a look at each entry, which a run does not take.
  if (!request || request.options.attrib !== undefined || request.options.setAttrib !== undefined)
    return undefined;
  void (entries as AsyncGenerator).return(undefined);
  unstarted.delete(entries as object);
  return request;
}

async function* entriesOf(
  request: () => WalkRequest,
  onStart: () => void,
): AsyncGenerator<FiletreeEntry, void, undefined> {
  onStart();
  const { filespecs, options } = request();
  const yielder = new Yielder(options.signal);
  const { onError = rethrow } = options;
  for (const group of selectEntries([filespecs].flat().map(toBytePath), {
    ...options,
    withStats: true,
    onError,
  })) {
    for (const { path, type, stats } of group) {
      const pathBytes = Buffer.from(spellingOf(path), 'latin1');
      const { size, mode, mtime } = defined(stats);
      yield { path: pathBytes.toString(), pathBytes, type, size, mode, mtime };
      if (yielder.isDue) await yielder.yieldToEventLoop();
    }
    if (yielder.isDue) await yielder.yieldToEventLoop();
  }
}

// The library's walk.
import { defined } from '../base/assert.js';
import { rethrow, type MulchError } from '../base/errors.js';
import { spellingOf, toBytePath } from '../base/paths.js';
import { Yielder } from '../base/scheduling.js';
import type { EntryType } from '../tree/entries.js';
import { selectEntries, type TreeOptions } from '../tree/select.js';
import { checked } from './options.js';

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

type Entries = AsyncGenerator<FiletreeEntry, void, undefined>;

/** A generator that starts anew for each loop over it. One that `next` has begun is continued instead. */
class Walk implements Entries {
  private begun: Entries | undefined;

  constructor(readonly request: () => WalkRequest) {}

  get isUnderWay(): boolean {
    return this.begun !== undefined;
  }

  [Symbol.asyncIterator](): Entries {
    const entries = this.begun ?? entriesOf(this.request);
    this.begun = undefined;
    return entries;
  }

  next(): ReturnType<Entries['next']> {
    return this.own.next();
  }

  return(): ReturnType<Entries['next']> {
    return this.own.return();
  }

  throw(error: unknown): ReturnType<Entries['next']> {
    return this.own.throw(error);
  }

  private get own(): Entries {
    return (this.begun ??= entriesOf(this.request));
  }
}

/** The entries that filespecs select: depth first, names in byte order, each once. Each loop over them walks again. */
export function filetree(
  filespecs: string | readonly string[] = './',
  options?: FiletreeOptions | null,
): Entries {
  // A bad call fails in the loop over the entries, as all else does.
  return new Walk(() => ({ filespecs, options: checked('filetree', options) }));
}

/** What a walk is to do, if `editInPlace` can give it to its run, whose threads then share the work. @internal */
export function walkOfEntries(entries: unknown): WalkRequest | undefined {
  const request = entries instanceof Walk && !entries.isUnderWay ? entries.request() : undefined;
  // Attributes need a look at each entry, which a run does not take.
  return (request?.options.attrib ?? request?.options.setAttrib) === undefined
    ? request
    : undefined;
}

async function* entriesOf(request: () => WalkRequest): Entries {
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

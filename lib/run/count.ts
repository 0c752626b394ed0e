// A run that only counts. It finds its files as an edit does, and reads the ones itself that `find` has not.
import { CompactSet } from '../edit/select/compact-set.js';
import { attempt, ignoring, toMulchError, type MulchError } from '../base/errors.js';
import { directoryOf, nameOf, native, pathText, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';
import { realPath } from '../disk/lookup.js';
import type { Target } from '../edit/outcome.js';
import { Directories } from '../edit/select/directories.js';
import { FileSelector } from '../edit/select/selector.js';
import { CompressedInput } from '../engine/compression.js';
import { fileSource, observed, withFile, type Source } from '../stream/source.js';
import type { Counter, Counts } from './counters/counter.js';
import type { RunEvents } from './events.js';
import { find } from './find/find.js';
import type { Threads } from './threads/threads.js';
import { mayRepeat, type Selection } from './selection.js';

export interface CountEvents extends Pick<
  RunEvents,
  'onError' | 'needsEachFile' | 'onUnchanged' | 'onIgnored' | 'onBytes' | 'onIdle'
> {
  /** For each file, in the order of the selection. */
  readonly onCounted: (path: BytePath, counts: Counts) => void;
  readonly onFailure: (path: BytePath, error: MulchError) => void;
  /** A file of a list or a tree has no count, because it is compressed. */
  readonly onCompressed: (path: BytePath, advice: string) => void;
}

/** Which files of a selection are counted. */
interface Policy {
  /** For a file that the search ahead has counted. */
  takes(target: Target): boolean;
  /** Gives undefined for a file that is passed over. */
  read(target: Target, count: (source: Source) => Promise<Counts>): Promise<Counts | undefined>;
}

/** Every regular file. A list may name directories, FIFOs and links that lead nowhere; none has anything to count. */
function allFiles(selection: Selection, directories: Directories): Policy {
  const followsLinks = selection.kind !== 'project' || selection.options.follow === true;
  const isCountable = (path: BytePath): boolean | undefined => {
    const stats = disk.lstat(native(path));
    const follows = stats.isSymbolicLink() && followsLinks;
    return (
      follows ? ignoring(['ENOENT', 'ELOOP'], () => disk.stat(native(path))) : stats
    )?.isFile();
  };
  const seen = selection.kind === 'project' && mayRepeat(selection) ? new CompactSet() : undefined;
  const isNew = ({ path, isRegular, matches }: Target): boolean => {
    if (!seen) return true;
    const entry = isRegular || matches !== undefined ? path : realPath(path);
    return seen.add(directories.at(directoryOf(entry)).key + nameOf(entry));
  };
  // A failure is left for the read to report.
  const takes = (target: Target): boolean => attempt(() => isNew(target)) ?? true;
  return {
    takes,
    async read(target, count): Promise<Counts | undefined> {
      const { path, named, isRegular } = target;
      return (named || isRegular || isCountable(path)) && takes(target)
        ? withFile(path, count)
        : undefined;
    },
  };
}

/** The files that an edit would take. */
function editableFiles(selection: Selection, selector: FileSelector): Policy {
  const repeats = mayRepeat(selection);
  return {
    // Where no file comes twice, `find` has tested the names.
    takes: (target) =>
      (!repeats && !target.named) || attempt(() => selector.selectRead(target)) === 'new',
    async read(target, count): Promise<Counts | undefined> {
      const file = selector.select(target);
      if (typeof file !== 'object') return undefined;
      return count(fileSource(file.readAt)).finally(() => disk.close(file.fd));
    },
  };
}

export function countFiles(
  selection: Selection,
  counter: Counter,
  events: CountEvents,
  threads: Threads,
): Promise<void> {
  const query = counter.search?.query;
  const selector =
    selection.kind === 'project' && query && 'measures' in query
      ? new FileSelector({ encoding: query.encoding })
      : undefined;
  const directories = selector?.directories ?? new Directories();
  const policy = selector ? editableFiles(selection, selector) : allFiles(selection, directories);
  const read = async (target: Target): Promise<void> => {
    // The search ahead tells of the bytes of the files that it has read.
    const onChunk = ({ length }: Buffer): void =>
      events.onBytes?.(target.matches === undefined ? length : 0);
    const count = (source: Source): Promise<Counts> =>
      counter.count(observed(source, onChunk), target, threads);
    let counts: Counts | undefined;
    try {
      counts = await policy.read(target, count);
    } catch (error) {
      // Many trees hold some compressed files. Only of one that is named does the user expect a count.
      if (error instanceof CompressedInput && !target.named)
        return events.onCompressed(target.path, error.reason);
      return events.onFailure(target.path, toMulchError(error, pathText(target.path)));
    }
    if (counts) events.onCounted(target.path, counts);
  };
  const visit = (target: Target): Promise<void> | void => {
    const counts = counter.fromSearchAhead(target);
    if (!counts) return read(target);
    if (policy.takes(target)) events.onCounted(target.path, counts);
  };
  return find(
    selection,
    counter.search,
    {
      visit,
      directories,
      onRead(bytes, unlisted): void {
        events.onBytes?.(bytes);
        events.onUnchanged?.(unlisted);
      },
      needsEachFile: () => events.needsEachFile?.() ?? true,
      onError: events.onError,
      onIgnored: events.onIgnored,
      onIdle: () => events.onIdle?.(),
    },
    threads,
  );
}

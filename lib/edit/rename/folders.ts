// Makes the directories that moved files need, and removes those that they have left empty. As with a
// move, each step is in the journal, and that on disk, before it is taken.
import { attempt, rethrow, tries } from '../../base/errors.js';
import {
  ancestorsOf,
  directoryOf,
  isInside,
  joinPath,
  native,
  type BytePath,
} from '../../base/paths.js';
import { accessOf, copyAccess, type Access } from '../../disk/access.js';
import { disk } from '../../disk/calls.js';
import { withDescriptor } from '../../disk/descriptor.js';
import { currentDirectory, exists } from '../../disk/lookup.js';
import { statsOf, type Stats } from '../../disk/metadata.js';
import { syncDirectories } from '../../disk/sync.js';
import type { EditContext } from '../draft/context.js';
import { toStoredMetadata } from '../journal/format.js';
import type { NewStep } from '../journal/writer.js';

function metadataAt(directory: BytePath): { stats: Stats; access: Access } {
  return withDescriptor(disk.open(native(directory), 'r'), (fd) => {
    const stats = statsOf(fd);
    return { stats, access: accessOf(fd, stats) };
  });
}

/** One round. `take` returns whether the step took place. */
async function round(
  steps: readonly NewStep[],
  take: (path: BytePath) => boolean,
  { journal, options }: EditContext,
): Promise<void> {
  const numbers = new Map<BytePath, number | undefined>();
  for (const step of steps) {
    const isEntered = await journal
      ?.enter(directoryOf(step.path), false)
      .then(() => true, passOverRefusal);
    if (isEntered || !journal) numbers.set(step.path, journal?.announce(step));
  }
  if (numbers.size === 0) return;
  journal?.write();
  if (options.sync) await journal?.sync();
  for (const [path, step] of numbers)
    if (!take(path) && step !== undefined) journal?.add({ type: 'void', step });
  if (options.sync) await syncDirectories(steps.map(({ path }) => directoryOf(path)));
  journal?.add({ type: 'settled' });
  journal?.write();
}

function passOverRefusal(error: unknown): undefined {
  return attempt(() => rethrow(error));
}

/**
 * `pairs` has each directory that is needed, with the one that its files come from. A new directory gets
 * the access of its counterpart there, so that a private file stays private. If one cannot be made, the
 * moves into it fail, and are reported.
 */
export async function makeDirectories(
  pairs: ReadonlyMap<BytePath, BytePath>,
  context: EditContext,
): Promise<void> {
  const here = currentDirectory();
  const models = new Map<BytePath, BytePath | undefined>();
  for (const [to, from] of pairs) {
    const sources = [...ancestorsOf(from)].filter((source) => isInside(here, source));
    [...ancestorsOf(to)].forEach((path, index) => {
      if (!models.has(path) && isInside(here, path) && !exists(path))
        models.set(path, sources[index]);
    });
  }
  const make = (path: BytePath): boolean => {
    const model = models.get(path);
    if (!tries(() => disk.mkdir(native(path), model ? 0o700 : 0o777))) return false;
    if (model)
      attempt(() =>
        withDescriptor(disk.open(native(path), 'r'), (fd) =>
          copyAccess(fd, metadataAt(model).access),
        ),
      );
    return true;
  };
  const byDepth: NewStep[][] = [];
  for (const path of models.keys())
    (byDepth[path.split('/').length] ??= []).push({ type: 'mkdir', path });
  for (const steps of Object.values(byDepth)) await round(steps, make, context);
}

/** Of these directories and those above them, up to the current one, removes the empty ones but for those to `keep`. */
export async function removeEmptied(
  directories: Iterable<BytePath>,
  keep: ReadonlySet<BytePath>,
  context: EditContext,
): Promise<void> {
  const here = currentDirectory();
  const candidates = new Set([...directories].flatMap((directory) => [...ancestorsOf(directory)]));
  const going = new Set<BytePath>();
  const steps: NewStep[] = [];
  for (const path of [...candidates].sort((a, b) => b.length - a.length)) {
    const names =
      isInside(here, path) && !keep.has(path)
        ? attempt(() => disk.readdir(native(path), 'latin1'))
        : undefined;
    const metadata =
      names?.every((name) => going.has(joinPath(path, name))) && attempt(() => metadataAt(path));
    if (!metadata) continue;
    going.add(path);
    steps.push({
      type: 'rmdir',
      path,
      metadata: toStoredMetadata(metadata.stats, metadata.access),
    });
  }
  await round(steps, (path) => tries(() => disk.rmdir(native(path))), context);
}

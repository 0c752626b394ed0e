// Makes the directories that moved files need, and removes those that they have left empty. As with a
// move, each step is in the journal, and that on disk, before it is taken.
import { defined } from '../../base/assert.js';
import { attempt, rethrow, tries } from '../../base/errors.js';
import { directoryOf, isInside, joinPath, native, type BytePath } from '../../base/paths.js';
import { giveDirectoryAccess, type Access } from '../../disk/access.js';
import { disk } from '../../disk/calls.js';
import { currentDirectory, exists } from '../../disk/lookup.js';
import { syncDirectories } from '../../disk/sync.js';
import type { EditContext } from '../draft/context.js';
import { toStoredMetadata } from '../../journal/format.js';
import type { NewStep } from '../../journal/writer.js';
import { behindGuards, GuardFinder, metadataAt, type Guards } from './exposure.js';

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

/** Makes a directory with the access of its `model`, or else with the default, less what the `guards` deny. */
function makeDirectory(path: BytePath, model: BytePath | undefined, guards: Guards): boolean {
  const isPlain = !model && guards.size === 0;
  if (!tries(() => disk.mkdir(native(path), isPlain ? 0o777 : 0o700))) return false;
  // If this fails, the directory stays private.
  const like = model ?? [...guards.keys()][0];
  if (like) attempt(() => giveDirectoryAccess(path, behindGuards(metadataAt(like).access, guards)));
  return true;
}

/**
 * `needed` has each directory that files move into, with those that they come from. A new directory gets the
 * access of its counterpart there, and is no more open than the way to any of its files was. If one cannot
 * be made, the moves into it fail, and are reported.
 */
export async function makeDirectories(
  needed: ReadonlyMap<BytePath, ReadonlySet<BytePath>>,
  context: EditContext,
): Promise<void> {
  const here = currentDirectory();
  const finder = new GuardFinder();
  const planned = new Map<
    BytePath,
    { model: BytePath | undefined; guards: Map<BytePath, Access> }
  >();
  for (const [to, sources] of needed) {
    for (const from of sources) {
      const guards = [...finder.between(from, to)];
      for (let [path, model] = [to, from]; isInside(here, path); path = directoryOf(path)) {
        const known = planned.get(path);
        if (known ? guards.every(([guard]) => known.guards.has(guard)) : exists(path)) break;
        planned.set(path, {
          model: known ? known.model : isInside(here, model) ? model : undefined,
          guards: new Map([...(known?.guards ?? []), ...guards]),
        });
        model = directoryOf(model);
      }
    }
  }
  const make = (path: BytePath): boolean => {
    const { model, guards } = defined(planned.get(path));
    return makeDirectory(path, model, guards);
  };
  const byDepth: NewStep[][] = [];
  for (const path of planned.keys())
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
  const candidates = new Set(directories);
  // The loop also comes to the directories that it adds.
  for (const directory of candidates) candidates.add(directoryOf(directory));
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

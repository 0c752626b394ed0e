// The user may move one of a run's directories before the undo, which then follows it. This file has the
// notes that say so, and decides the case in which a copy has taken the directory's old path.
import { MulchError } from '../base/errors.js';
import { joinPath, nameOf, pathText, type BytePath } from '../base/paths.js';
import type { Yielder } from '../base/scheduling.js';
import { Digests } from '../journal/digests.js';
import { PathTree } from '../journal/path-tree.js';
import type { RecordedRun } from '../journal/recorded-run.js';
import type { RunDirectory } from '../journal/steps.js';
import type { TreeView } from '../journal/tree-view.js';

/** An entry that the run has left in a directory. */
interface MoveResult {
  readonly directory: RunDirectory;
  readonly name: BytePath;
  /** Whether a path holds just what the run left. */
  readonly isAt: (path: BytePath) => Promise<boolean> | boolean;
}

const isMovedByOthers = ({ path, expectedPath, isRenamed }: RunDirectory): boolean =>
  path !== expectedPath && !isRenamed;

function* resultsOf(run: RecordedRun, view: TreeView, yielder: Yielder): Generator<MoveResult> {
  for (const { directory, path, new: hash } of run.edits())
    yield { directory, name: nameOf(path), isAt: (at): boolean => view.examine(at).hash === hash };
  const [ofContent, ofMetadata] = [
    new Digests(view, yielder),
    new Digests(view, yielder, 'metadata'),
  ];
  for (const { into, to, after, byMetadata } of run.moves()) {
    const digests = byMetadata ? ofMetadata : ofContent;
    const isAt = async (at: BytePath): Promise<boolean> => (await digests.of(at)) === after;
    if (after) yield { directory: into, name: nameOf(to), isAt };
  }
}

/**
 * Locates the run's directories. After `mv src snap; cp -a snap src`, the run's result is in both, and only
 * the user knows which one is meant. The recorded path is taken if it alone has the result, or with `force`.
 */
export async function chooseAmongCopies(
  run: RecordedRun,
  view: TreeView,
  force: boolean,
  yielder: Yielder,
): Promise<void> {
  const locator = run.relocate(view);
  if (!run.directories.some(isMovedByOthers)) return;
  for (const { directory, name, isAt } of resultsOf(run, view, yielder)) {
    if (!isMovedByOthers(directory)) continue;
    const recorded = locator.afterOwnRenames(directory.expectedPath);
    if (!(await isAt(joinPath(recorded, name)))) continue;
    if (!force && (await isAt(joinPath(directory.path, name))))
      throw choiceBetween(recorded, directory.path, run);
    locator.pin(directory.expectedPath);
  }
  run.relocate(view);
}

function choiceBetween(left: BytePath, now: BytePath, run: RecordedRun): MulchError {
  const [recorded, moved] = [pathText(left), pathText(now)];
  const hasMoves = run.moves().length > 0;
  return new MulchError('CHANGED', {
    kind: 'moved-and-copied',
    run: run.id,
    recorded,
    moved,
    hasMoves,
  });
}

/** One for each directory that is restored in another place than the run left it, and none for those inside it. */
export function notesOnMoves({ header, directory, directories }: RecordedRun): string[] {
  if (!header || !directory) return [];
  const told = new PathTree<true>();
  const moved = [
    { formerPath: header.directory, path: directory },
    ...directories.filter(({ isRenamed }) => !isRenamed),
  ];
  return moved
    .sort((a, b) => a.formerPath.length - b.formerPath.length)
    .flatMap(({ formerPath, path }) => {
      if (formerPath === path || told.covers(formerPath)) return [];
      told.at(formerPath).value = true;
      return `${pathText(formerPath)} has moved, so its files are restored in ${pathText(path)}`;
    });
}

// Plans the undo of the directories that a run has made or removed in order to move files.
import { attempt, MulchError } from '../../base/errors.js';
import { joinPath, nameOf, type BytePath } from '../../base/paths.js';
import { closedClasses } from '../../disk/access.js';
import { isClaim } from '../../disk/rename.js';
import { fromStoredMetadata } from '../../journal/format.js';
import { namesIn, PathTree } from '../../journal/path-tree.js';
import type { RecordedRun } from '../../journal/recorded-run.js';
import type { RecordedFolder, RunDirectory } from '../../journal/steps.js';
import type { TreeView } from '../../journal/tree-view.js';
import type { Executor } from '../executors/executor.js';

/**
 * For each directory that files are to move back to, by its expected path: the permissions of the group or
 * the others, if they have been shut out since the run from the directory that the files are in now.
 */
export function withdrawnPermissions(run: RecordedRun, view: TreeView): Map<BytePath, number> {
  const withdrawn = new Map<BytePath, number>();
  const moves = run.moves().filter(({ directory, into }) => directory !== into);
  if (moves.length === 0) return withdrawn;
  const closed = new PathTree<number>();
  for (const { expectedPath, path, mode } of run.directories) {
    const now = mode !== undefined && attempt(() => view.statsAt(path));
    if (now) closed.at(expectedPath).value = closedClasses(Number(now.mode)) & ~closedClasses(mode);
  }
  const seen = new Map<RunDirectory, RunDirectory>();
  for (const { directory, into } of moves) {
    if (seen.get(directory) === into) continue;
    seen.set(directory, into);
    const names = namesIn(directory.expectedPath);
    // The directories above both still guard the files afterwards.
    const shared = namesIn(into.expectedPath).findIndex((name, depth) => name !== names[depth]);
    const bits = (shared < 0 ? [] : closed.along(into.expectedPath).slice(shared)).reduce(
      (all, { value = 0 }) => all | value,
      withdrawn.get(directory.expectedPath) ?? 0,
    );
    if (bits !== 0) withdrawn.set(directory.expectedPath, bits);
  }
  return withdrawn;
}

export function expectedPathOf({
  directory,
  path,
}: Pick<RecordedFolder, 'directory' | 'path'>): BytePath {
  return joinPath(directory.expectedPath, nameOf(path));
}

/** A directory that is made again does not get the `withdrawn` permissions. */
export function undoFolder(
  { path, metadata }: RecordedFolder,
  withdrawn: number,
  executor: Executor,
): void {
  // A directory that holds something else by now is in use, and stays.
  if (!metadata) return executor.removeDirectory(path);
  const { view } = executor;
  const stats = view.statsAt(path);
  if (stats && !stats.isDirectory())
    throw new MulchError(
      'CHANGED',
      'this directory cannot be made again, because something else has its name',
    );
  // One that is there already stays as it is, unless an undo that was stopped has only just made it.
  const source = view.sourceOf(path);
  if (stats && !(source && isClaim(source))) return;
  const { access } = fromStoredMetadata(metadata);
  executor.makeDirectory(path, { ...access, mode: access.mode & ~withdrawn });
}

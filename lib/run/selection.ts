// The first step of a run: which files it is about. A selection describes them, and opens none.
import { defined } from '../base/assert.js';
import { attempt } from '../base/errors.js';
import type { BytePath } from '../base/paths.js';
import { exists, realEntry, realPath } from '../disk/lookup.js';
import { parseBackupName } from '../edit/backup/names.js';
import type { Target } from '../edit/outcome.js';
import { BackupIndex } from '../edit/undo/backup-index.js';
import { firstStacks, walkAll, type TreeOptions } from '../tree/select.js';
import { Walker, type Frame, type WalkHooks, type WalkOptions } from '../tree/walk.js';
import type { FileList } from './file-list.js';

export type Selection =
  /** The part of a tree that `filetree` would list, from each directory that the filespecs start in. */
  | { readonly kind: 'walk'; readonly stacks: readonly Frame[][]; readonly options: WalkOptions }
  | { readonly kind: 'list'; readonly list: FileList }
  /** Files that the caller knows already, as many at a time as it has. */
  | {
      readonly kind: 'targets';
      readonly groups: Iterable<readonly Target[]> | AsyncIterable<readonly Target[]>;
    };

export function selectionOf(targets: readonly Target[]): Selection {
  return { kind: 'targets', groups: [targets] };
}

export type WalkSelection = Extract<Selection, { kind: 'walk' }>;

/** Bad filespecs and options throw here, before a run has begun. */
export function walkOf(filespecs: readonly BytePath[], tree: TreeOptions): WalkSelection {
  // Only these go to other threads: a caller's object may hold functions too.
  const { only, ignoreCase, exclude, gitignore, maxDepth, follow } = tree;
  const options = { only, ignoreCase, exclude, gitignore, maxDepth, follow };
  return { kind: 'walk', stacks: firstStacks(filespecs, tree), options };
}

/** The entries of a walk, on this thread alone. */
export function* walkedTargets(
  { stacks, options }: WalkSelection,
  onError: WalkHooks['onError'],
): Generator<Target[]> {
  for (const group of walkAll(stacks, new Walker(options, { onError })))
    yield group.map(({ path, type }) => ({ path, named: false, isRegular: type === 'file' }));
}

/** The operands that are backups of other operands: `mulch -i a b *` must be safe to run twice. */
function backupsAmong(paths: readonly BytePath[]): Set<BytePath> {
  const kept = paths.filter((path) => parseBackupName(path));
  if (kept.length === 0) return new Set();
  const files = new Set(
    paths.flatMap((path) => attempt(() => [realEntry(path), realPath(path)]) ?? []),
  );
  let index: BackupIndex | undefined;
  const isBackup = (path: BytePath): boolean => {
    const original = realEntry(defined(parseBackupName(path)).original);
    // After a rename the file has another name, and only the journal knows what the backup is.
    return (
      files.has(original) ||
      (paths.length > 1 &&
        !exists(original) &&
        (index ??= new BackupIndex()).isRecorded(realEntry(path)))
    );
  };
  return new Set(kept.filter((path) => attempt(() => isBackup(path))));
}

/** Files that a shell has named, perhaps by a pattern that also matches their backups. */
export function operandsToEdit(paths: readonly BytePath[]): Selection {
  const backups = backupsAmong(paths);
  return selectionOf(
    paths.map((path) => ({ path, named: true, skip: backups.has(path) ? 'backup' : undefined })),
  );
}

// The first step of a run: which files it is about. A selection describes them, and opens none.
import { defined } from '../base/assert.js';
import { attempt } from '../base/errors.js';
import { native, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';
import { exists, realEntry, realPath } from '../disk/lookup.js';
import { parseBackupName } from '../backup/names.js';
import type { Target } from '../edit/target.js';
import { ownFileKind } from '../edit/select/directories.js';
import { BackupIndex } from '../undo/backup-index.js';
import { firstStacks, walkAll, type TreeOptions } from '../tree/select.js';
import {
  Walker,
  type Frame,
  type ProjectOptions,
  type WalkHooks,
  type WalkOptions,
} from '../tree/walk.js';
import type { FileList } from './file-list.js';

export type Selection =
  /** The part of a tree that `filetree` would list, from each directory that the filespecs start in. */
  | { readonly kind: 'walk'; readonly stacks: readonly Frame[][]; readonly options: WalkOptions }
  /** Files, and directories with all below them, in the order and the spelling in which they were given. */
  | {
      readonly kind: 'project';
      readonly parts: readonly (Frame | Target)[];
      readonly options: ProjectOptions;
    }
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
  // A caller's object may also hold options that would make this the walk of a project.
  const { only, ignoreCase, exclude, gitignore, maxDepth, follow } = tree;
  const options = { only, ignoreCase, exclude, gitignore, maxDepth, follow };
  return { kind: 'walk', stacks: firstStacks(filespecs, tree), options };
}

/** No `paths` means the current directory, whose files are then given without a `./`. */
export function projectOf(paths: readonly BytePath[], given: ProjectOptions): Selection {
  const options = { ...given, isProject: true };
  const walker = new Walker(options, { onError: () => undefined });
  const everything = [{ next: { glob: '*' as BytePath } }];
  const here = '' as BytePath;
  const partsOf = (path: BytePath): (Frame | Target)[] => {
    if (path !== here && !attempt(() => disk.stat(native(path)).isDirectory()))
      return [{ path, named: true }];
    // A pattern with a slash may start at the current directory, as well as at the path.
    const frames = walker.start({ directory: path, steps: everything, neededBy: path, base: here });
    const hasName = given.only !== 'files' && !/(^|\/)\.{0,2}\/*$/.test(path);
    return hasName
      ? [{ path: path.replace(/\/+$/, '') as BytePath, named: true }, ...frames]
      : frames;
  };
  return { kind: 'project', parts: (paths.length > 0 ? paths : [here]).flatMap(partsOf), options };
}

/** Whether a file may come twice: in a list, through symlinks, or from two paths. */
export function mayRepeat(selection: Selection): boolean {
  if (selection.kind === 'list' || selection.kind === 'targets') return true;
  const starts = selection.kind === 'walk' ? selection.stacks : selection.parts;
  return selection.options.follow === true || starts.length > 1;
}

/** For a selection that walks: a function that walks it once more, to count its files. To be called before the run. */
export function filesCounter(selection: Selection): (() => number) | undefined {
  if (selection.kind !== 'walk' && selection.kind !== 'project') return undefined;
  const parts = selection.kind === 'walk' ? selection.stacks.flat() : selection.parts;
  const frames = parts.flatMap((part) => ('steps' in part ? { ...part } : []));
  return () => {
    const walker = new Walker(selection.options, { onError: () => undefined });
    let files = parts.length - frames.length;
    // The run is making backups meanwhile.
    while (frames.length > 0)
      files += walker.advance(frames).filter(({ name }) => !ownFileKind(name)).length;
    return files;
  };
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

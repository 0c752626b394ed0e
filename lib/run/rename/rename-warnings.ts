// What a rename or a move leaves undone, or leaves broken, although each new name can be given.
import { attempt } from '../../base/errors.js';
import {
  ancestorsOf,
  directoryOf,
  isAtOrInside,
  isInside,
  nameOf,
  native,
  pathAfter,
  pathText,
  relativePath,
  resolvePath,
  type BytePath,
} from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { currentDirectory, leadsSomewhere } from '../../disk/lookup.js';
import { statsAt } from '../../disk/metadata.js';
import type { Target } from '../../edit/target.js';
import type { MovePlanner } from '../../edit/rename/move-plan.js';
import type { Namer } from '../../edit/rename/namer.js';
import type { Rename } from '../../edit/rename/plan.js';
import { ownFileKind, type Directories } from '../../edit/select/directories.js';
import type { RunEvents } from '../events.js';

type Warn = RunEvents['onWarning'];

const shown = (path: BytePath): string => pathText(relativePath(currentDirectory(), path));

function parentsOf(targets: readonly Target[], directories: Directories): BytePath[] {
  return [...new Set(targets.map(({ path }) => directoryOf(path)))].flatMap(
    (path) => attempt(() => directories.at(path).real) ?? [],
  );
}

/** The directories below the current one that hold a target, and whose names match but are not to change. */
function unselectedDirectories(
  targets: readonly Target[],
  namer: Namer,
  directories: Directories,
): BytePath[] {
  const here = attempt(currentDirectory);
  const above = new Set(
    parentsOf(targets, directories).flatMap((parent) => [...ancestorsOf(parent)]),
  );
  const matching = [...above].filter(
    (path) =>
      here &&
      !isAtOrInside(path, here) &&
      !directories.reasonByName(path) &&
      namer.wouldRename(nameOf(path)),
  );
  const names = new Set(matching.map(nameOf));
  const selected = new Set(
    targets.flatMap(({ path }) =>
      names.has(nameOf(path)) ? (attempt(() => directories.entryAt(path)) ?? []) : [],
    ),
  );
  return matching.filter((path) => !selected.has(path)).sort();
}

/** Whether the entry is a symlink that leads somewhere now, and to another place once the renames are done. */
function isLinkLeftBehind(entry: BytePath, moves: ReadonlyMap<BytePath, BytePath>): boolean {
  const text = attempt(() => disk.readlink(native(entry), 'latin1') as BytePath);
  if (text === undefined || !leadsSomewhere(entry)) return false;
  return (
    pathAfter(resolvePath(directoryOf(entry), text), moves) !==
    resolvePath(directoryOf(pathAfter(entry, moves)), text)
  );
}

export function warnOfDirectories(
  targets: readonly Target[],
  namer: Namer,
  directories: Directories,
  warn: Warn,
): void {
  for (const directory of unselectedDirectories(targets, namer, directories))
    warn(
      `the directory ${shown(directory)} has a matching name, but is not selected, so it keeps that name`,
      'a directory has a matching name, but is not selected',
    );
  const here = currentDirectory();
  const spelling = parentsOf(targets, directories).find(
    (parent) => isInside(here, parent) && namer.spansFolders(relativePath(here, parent)),
  );
  if (spelling) warn({ kind: 'folders-spell-old', folders: shown(spelling) });
}

export function warnOfFilesLeftBehind(
  mover: MovePlanner,
  moves: readonly Rename[],
  targets: readonly Target[],
  directories: Directories,
  warn: Warn,
): void {
  const selected = new Set(targets.map(({ path }) => attempt(() => directories.entryAt(path))));
  for (const path of mover.leftBehind(moves, selected)) {
    const why = ownFileKind(nameOf(path)) ? 'it is a backup' : 'it is not selected';
    warn(`${shown(path)} stays behind, because ${why}`, `it stays behind, because ${why}`);
  }
  const here = currentDirectory();
  for (const path of selected)
    if (path && mover.namer.spellsInPart(relativePath(here, path)) && statsAt(path)?.isFile())
      warn(
        `the path ${shown(path)} spells OLD, but not as whole folders, so it does not follow; a rule with slashes for the dots moves it`,
        'its path spells OLD, but not as whole folders',
      );
}

/** `entries` has the real path of each target. */
export function warnOfLinks(
  targets: readonly Target[],
  entries: ReadonlyMap<BytePath, BytePath | undefined>,
  moves: ReadonlyMap<BytePath, BytePath>,
  warn: Warn,
): void {
  for (const { path, isRegular } of targets) {
    const entry = isRegular ? undefined : entries.get(path);
    if (entry && isLinkLeftBehind(entry, moves))
      warn(
        directoryOf(moves.get(entry) ?? entry) === directoryOf(entry)
          ? `the target of the symlink ${pathText(path)} gets a new name, and the link keeps the old one`
          : `the symlink ${pathText(path)} moves, and its text does not lead to its target from there`,
        'a symlink no longer leads to its target',
      );
  }
}

// Sees what a run would break in submodules and worktrees, which git finds by their paths.
import { attempt, type MulchError } from '../../base/errors.js';
import type { Finding } from '../../base/findings.js';
import {
  directoryOf,
  isAtOrInside,
  joinPath,
  nameOf,
  pathAfter,
  pathText,
  relativePath,
  type BytePath,
} from '../../base/paths.js';
import { currentDirectory } from '../../disk/lookup.js';
import { statsAt } from '../../disk/metadata.js';
import { cannotRename, type Rename } from '../../edit/rename/plan.js';
import { Engine } from '../../engine/engine.js';
import { readDirectory } from '../../tree/entries.js';
import { readText } from '../../tree/git/files.js';
import { isRepository, linkedKindOf, submodulePaths } from '../../tree/git/repository.js';
import { edited } from './edited-text.js';

export function warningAboutSubmodules(path: BytePath, engine: Engine): Finding | undefined {
  const isList = path.endsWith('.gitmodules') && nameOf(path) === '.gitmodules';
  const text =
    isList && attempt(() => statsAt(path))?.isFile() ? attempt(() => readText(path)) : undefined;
  const kept = new Set(text && submodulePaths(edited(text, engine)));
  const lost = text && submodulePaths(text).find((submodule) => !kept.has(submodule));
  return lost
    ? { kind: 'submodule-path-edited', file: pathText(path), submodule: pathText(lost) }
    : undefined;
}

/** A submodule or a linked worktree. */
interface Linked {
  readonly path: BytePath;
  readonly kind: string;
}

/** Nested directories may all be renamed, and each is looked at only once. */
function remembering<Answer>(ask: (path: BytePath) => Answer): (path: BytePath) => Answer {
  const answers = new Map<BytePath, Answer>();
  return (path) => {
    if (!answers.has(path)) answers.set(path, ask(path));
    return answers.get(path) as Answer;
  };
}

/** Gives the first submodule or linked worktree at or below a directory. */
function linkedFinder(): (directory: BytePath) => Linked | undefined {
  const below = remembering((directory): Linked | undefined => {
    const children = attempt(() => readDirectory(directory)) ?? [];
    const kind = children.some(({ name }) => name === '.git') ? linkedKindOf(directory) : undefined;
    if (kind) return { path: directory, kind };
    for (const { name, type } of children) {
      const found = type === 'directory' && name !== '.git' && below(joinPath(directory, name));
      if (found) return found;
    }
    return undefined;
  });
  const listedAt = remembering((directory): Linked[] => {
    if (!isRepository(directory)) return directory === '/' ? [] : listedAt(directoryOf(directory));
    const list = attempt(() => readText(joinPath(directory, '.gitmodules'))) ?? '';
    return submodulePaths(list).map((path) => ({
      path: joinPath(directory, path),
      kind: 'submodule',
    }));
  });
  // One that was never checked out is just an empty directory.
  return (directory) =>
    listedAt(directoryOf(directory)).find(({ path }) => isAtOrInside(directory, path)) ??
    below(directory);
}

export function obstaclesInGit(renames: readonly Rename[]): MulchError[] {
  const moves = new Map(renames.map(({ from, to }) => [from, to]));
  const shown = (path: BytePath): string => pathText(relativePath(currentDirectory(), path));
  const linkedIn = linkedFinder();
  return renames.flatMap((rename) => {
    const { from, isDirectory } = rename;
    const linked = isDirectory ? linkedIn(from) : undefined;
    if (!linked) return [];
    const { path, kind } = linked;
    return cannotRename(rename, {
      kind: 'would-break-git',
      what: kind,
      path: shown(path),
      newPath: shown(pathAfter(path, moves)),
      from: shown(from),
      to: shown(rename.to),
      name: pathText(nameOf(from)),
    });
  });
}

// What a run could break in git, seen before it changes anything: submodules and worktrees, which git
// finds by their paths, and files that are ignored by theirs.
import { attempt, type MulchError } from '../../base/errors.js';
import type { Finding } from '../../base/findings.js';
import {
  ancestorsOf,
  directoryOf,
  isAtOrInside,
  joinPath,
  nameOf,
  pathAfter,
  pathText,
  relativePath,
  type BytePath,
} from '../../base/paths.js';
import { currentDirectory, realEntry } from '../../disk/lookup.js';
import { statsAt } from '../../disk/metadata.js';
import type { Target } from '../../edit/target.js';
import { cannotRename, type Rename } from '../../edit/rename/plan.js';
import { transformWhole, Engine } from '../../engine/engine.js';
import { withoutAddedRules } from '../../options/options.js';
import { readDirectory } from '../../tree/entries.js';
import { readText } from '../../tree/git/files.js';
import { GitIgnore, ignoreTextIn, type IgnoreScope } from '../../tree/git/gitignore.js';
import {
  isInSparseCheckout,
  isRepository,
  linkedKindOf,
  submodulePaths,
} from '../../tree/git/repository.js';
import type { RunEvents } from '../events.js';

export const isIgnoreFile = (path: BytePath): boolean => nameOf(path) === '.gitignore';

/** What the rules would make of a small file of git's. A caller's function is not asked. */
function edited(text: string, { rules, options }: Engine): string {
  if (rules.some(({ replace }) => replace)) return text;
  const rewrite = (): Buffer =>
    transformWhole(new Engine(rules, withoutAddedRules(options)), Buffer.from(text, 'latin1'));
  return attempt(rewrite, 'ENCODING', 'LIMIT')?.toString('latin1') ?? text;
}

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

/** git does not stage a file that has moved out of the checked-out part, but it does stage its deletion. */
export function warningAboutSparseCheckout(renames: readonly Rename[]): string | undefined {
  const leaving = renames.find(
    ({ from, to, isDirectory }) => isDirectory || directoryOf(from) !== directoryOf(to),
  );
  return leaving && isInSparseCheckout(directoryOf(leaving.from))
    ? `this is a sparse checkout, where git add may stage only the deletion of ${pathText(leaving.path)}; add the new path with git sparse-checkout add before you stage it`
    : undefined;
}

/** Knows which ignore files hold in each directory, by entering those above it once. */
class Scopes {
  private readonly known = new Map<BytePath, IgnoreScope | undefined>();

  constructor(private readonly git: GitIgnore) {}

  ignores(path: BytePath, isDirectory: boolean): boolean {
    const scope = this.of(directoryOf(path));
    return scope !== undefined && this.git.ignores(scope, nameOf(path), isDirectory);
  }

  private of(directory: BytePath): IgnoreScope | undefined {
    if (!this.known.has(directory)) {
      const above = directoryOf(directory);
      const outer = isRepository(directory) || above === directory ? undefined : this.of(above);
      const enter = (): IgnoreScope | undefined =>
        outer
          ? this.git.enter(outer, directory)
          : isRepository(directory)
            ? this.git.scopeAt(directory)
            : undefined;
      this.known.set(directory, attempt(enter));
    }
    return this.known.get(directory);
  }
}

/** The entries that git ignores now, and would not after the moves and the edits of the `targets`. */
function* newlyUnignored(
  moves: ReadonlyMap<BytePath, BytePath>,
  targets: readonly Target[],
  engine: Engine,
): Generator<{ from: BytePath; to: BytePath }> {
  const ignoreFiles = new Set(
    targets.flatMap(({ path }) => (isIgnoreFile(path) && attempt(() => realEntry(path))) || []),
  );
  const origins = new Map<BytePath, BytePath>();
  for (const from of moves.keys()) origins.set(pathAfter(from, moves), from);
  const pathBefore = (path: BytePath): BytePath =>
    origins.get(path) ??
    (directoryOf(path) === path ? path : joinPath(pathBefore(directoryOf(path)), nameOf(path)));
  const textAfter = (directory: BytePath): string | undefined => {
    const file = pathBefore(joinPath(directory, '.gitignore'));
    const hasLeft = file === joinPath(directory, '.gitignore') && moves.has(file);
    const text = hasLeft ? undefined : ignoreTextIn(directoryOf(file));
    return text !== undefined && ignoreFiles.has(file) ? edited(text, engine) : text;
  };
  const [now, after] = [new Scopes(new GitIgnore()), new Scopes(new GitIgnore(textAfter))];

  function* check(
    from: BytePath,
    isDirectory: boolean,
  ): Generator<{ from: BytePath; to: BytePath }> {
    const to = pathAfter(from, moves);
    if (now.ignores(from, isDirectory)) {
      if (!after.ignores(to, isDirectory)) yield { from, to };
    } else if (isDirectory && !isRepository(from)) yield* checkInside(from);
  }
  function* checkInside(directory: BytePath): Generator<{ from: BytePath; to: BytePath }> {
    for (const { name, type } of attempt(() => readDirectory(directory)) ?? [])
      yield* check(joinPath(directory, name), type === 'directory');
  }
  // An ignore file that changes, or moves away, bears on all that lies in its directory.
  const roots = new Set([
    ...[...ignoreFiles, ...moves.keys()]
      .filter(
        (path) =>
          isIgnoreFile(path) && textAfter(directoryOf(path)) !== ignoreTextIn(directoryOf(path)),
      )
      .map(directoryOf),
    ...moves.keys(),
  ]);
  for (const from of roots) {
    if ([...ancestorsOf(directoryOf(from))].some((above) => roots.has(above))) continue;
    if (moves.has(from)) yield* check(from, attempt(() => statsAt(from))?.isDirectory() === true);
    else yield* checkInside(from);
  }
}

export function warnOfUnignored(
  moves: ReadonlyMap<BytePath, BytePath>,
  targets: readonly Target[],
  engine: Engine,
  warn: RunEvents['onWarning'],
): void {
  for (const { from, to } of newlyUnignored(moves, targets, engine))
    warn(
      from === to
        ? `git will no longer ignore ${pathText(from)}, which git add would stage; it keeps its name, while its ignore file changes`
        : `git ignores ${pathText(from)} but not ${pathText(to)}, which git add would stage; change its line in the ignore file too`,
      'git will no longer ignore it',
    );
}

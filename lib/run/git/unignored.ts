// Finds the files that git ignores now, and would not after a run.
import { attempt } from '../../base/errors.js';
import {
  ancestorsOf,
  directoryOf,
  joinPath,
  nameOf,
  pathAfter,
  pathText,
  type BytePath,
} from '../../base/paths.js';
import { realEntry } from '../../disk/lookup.js';
import { statsAt } from '../../disk/metadata.js';
import type { Target } from '../../edit/target.js';
import { Engine } from '../../engine/engine.js';
import { readDirectory } from '../../tree/entries.js';
import { GitIgnore, ignoreTextIn, type IgnoreScope } from '../../tree/git/gitignore.js';
import { isRepository } from '../../tree/git/repository.js';
import type { RunEvents } from '../events.js';
import { edited } from './edited-text.js';

export const isIgnoreFile = (path: BytePath): boolean => nameOf(path) === '.gitignore';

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

// Finds the files that git or a `.mulchignore` keeps out now, and would not after a run.
import { attempt, MulchError } from '../../base/errors.js';
import type { Finding } from '../../base/findings.js';
import {
  ancestorsOf,
  directoryOf,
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
import type { Engine } from '../../engine/engine.js';
import { readDirectory } from '../../tree/entries.js';
import { ignoreTextIn } from '../../tree/git/gitignore.js';
import { isRepository } from '../../tree/git/repository.js';
import {
  ignoredByGit,
  ignoredByMulch,
  type IgnoreText,
  type IsIgnored,
} from '../../tree/ignored.js';
import { mulchIgnoreTextIn } from '../../tree/mulchignore.js';
import { edited } from './edited-text.js';

interface Protector {
  readonly file: string;
  readonly textIn: IgnoreText;
  readonly ignoredBy: (textIn: IgnoreText) => IsIgnored;
}

const PROTECTORS: readonly Protector[] = [
  { file: '.gitignore', textIn: ignoreTextIn, ignoredBy: ignoredByGit },
  { file: '.mulchignore', textIn: mulchIgnoreTextIn, ignoredBy: ignoredByMulch },
];

type Moves = ReadonlyMap<BytePath, BytePath>;

/** An entry that loses its protection, by its real paths before and after the run. */
interface Exposed {
  readonly from: BytePath;
  readonly to: BytePath;
  readonly file: string;
}

export const isIgnoreFile = (path: BytePath): boolean =>
  path.endsWith('ignore') && PROTECTORS.some(({ file }) => nameOf(path) === file);

/** `changed` has the real paths of the ignore files that the rules edit. */
function* exposedBy(
  { file, textIn, ignoredBy }: Protector,
  moves: Moves,
  changed: ReadonlySet<BytePath>,
  engine: Engine,
): Generator<Exposed> {
  const origins = new Map<BytePath, BytePath>();
  for (const from of moves.keys()) origins.set(pathAfter(from, moves), from);
  const pathBefore = (path: BytePath): BytePath =>
    origins.get(path) ??
    (directoryOf(path) === path ? path : joinPath(pathBefore(directoryOf(path)), nameOf(path)));
  const textAfter = (directory: BytePath): string | undefined => {
    const source = pathBefore(joinPath(directory, file));
    const hasLeft = source === joinPath(directory, file) && moves.has(source);
    const text = hasLeft ? undefined : textIn(directoryOf(source));
    return text !== undefined && changed.has(source) ? edited(text, engine) : text;
  };
  const [isIgnored, staysIgnored] = [ignoredBy(textIn), ignoredBy(textAfter)];

  function* check(from: BytePath, isDirectory: boolean): Generator<Exposed> {
    const to = pathAfter(from, moves);
    if (isIgnored(from, isDirectory)) {
      if (!staysIgnored(to, isDirectory)) yield { from, to, file };
    } else if (isDirectory && !isRepository(from)) yield* checkInside(from);
  }
  function* checkInside(directory: BytePath): Generator<Exposed> {
    for (const { name, type } of attempt(() => readDirectory(directory)) ?? [])
      if (name !== '.git') yield* check(joinPath(directory, name), type === 'directory');
  }
  // An ignore file that changes, or moves away, bears on all that lies in its directory.
  const roots = new Set([
    ...[...changed, ...moves.keys()]
      .filter(
        (path) =>
          nameOf(path) === file && textAfter(directoryOf(path)) !== textIn(directoryOf(path)),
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

function exposedByAny(moves: Moves, changed: ReadonlySet<BytePath>, engine: Engine): Exposed[] {
  return PROTECTORS.flatMap((protector) => [...exposedBy(protector, moves, changed, engine)]);
}

const shown = (path: BytePath): string => pathText(relativePath(currentDirectory(), path));

export interface Protection {
  /** The ignore files that must stay as they are, by the paths of their targets. */
  readonly left: ReadonlyMap<BytePath, Finding>;
  /** About those that were named, and are edited all the same. */
  readonly warnings: readonly Finding[];
}

/** Says which of the `targets` must not be edited. This throws if the `moves` must not be made. */
export function protectionIn(moves: Moves, targets: readonly Target[], engine: Engine): Protection {
  const files = targets.flatMap((target) => {
    const real = isIgnoreFile(target.path) && attempt(() => realEntry(target.path));
    return real ? { ...target, real } : [];
  });
  const changed = new Set(files.map(({ real }) => real));
  const left = new Map<BytePath, Finding>();
  const warnings: Finding[] = [];
  let exposed = exposedByAny(moves, changed, engine);
  for (const { path, real, named } of files) {
    if (exposed.length === 0) break;
    const others = new Set([...changed].filter((each) => each !== real));
    const without = new Set(exposedByAny(moves, others, engine).map(({ from }) => from));
    const own = exposed.find(({ from }) => !without.has(from));
    if (!own) continue;
    const finding = {
      kind: 'unprotected-by-edit',
      entry: shown(own.from),
      file: own.file,
      isLeft: !named,
    } as const;
    if (named) {
      warnings.push(finding);
      exposed = exposed.filter(({ from }) => without.has(from));
    } else {
      left.set(path, finding);
      changed.delete(real);
      exposed = exposedByAny(moves, changed, engine);
    }
  }
  const [first] = exposed;
  if (!first || moves.size === 0) return { left, warnings };
  const { from, to, file } = first;
  throw new MulchError('RENAME', {
    kind: 'unprotected-by-move',
    from: shown(from),
    to: shown(to),
    file,
    more: exposed.length - 1,
  });
}

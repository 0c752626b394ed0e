// Works out every new name, and all that stands in the way of one, before anything is changed.
import { attempt, ignoring, MulchError, reasonOf } from '../../base/errors.js';
import {
  ancestorsOf,
  directoryOf,
  isAtOrInside,
  joinPath,
  nameOf,
  native,
  pathAfter,
  pathText,
  resolvePath,
  toBytePath,
  type BytePath,
} from '../../base/paths.js';
import { isAsciiText, otherForms } from '../../base/utf8.js';
import { constants, disk } from '../../disk/calls.js';
import {
  currentDirectory,
  entrySpelled,
  leadsSomewhere,
  realEntry,
  realPath,
} from '../../disk/lookup.js';
import { statsAt } from '../../disk/metadata.js';
import { isTemporaryName } from '../../disk/temporary.js';
import { Engine, transformWhole } from '../../engine/engine.js';
import { ALL_LINES } from '../../engine/options.js';
import { VANISHED } from '../../tree/entries.js';
import type { Target } from '../outcome.js';
import { VERSION_CONTROL, type Directories } from '../select/directories.js';

const LONGEST_NAME = 255;

/** One entry that is to get another name in its directory. */
export interface Rename {
  /** As the user gave it. */
  readonly path: BytePath;
  /** The real path of the entry itself, which may be a symlink. */
  readonly from: BytePath;
  /** Its new real path, as if no directory above it were renamed. */
  readonly to: BytePath;
  /** What the rules have made of its name. */
  readonly newName: BytePath;
  readonly isDirectory: boolean;
  /** The matches in the name. */
  readonly count: number;
}

/** Applies the rules to names. */
export class Namer {
  private readonly engine: Engine;
  /** A function must be called only for the names that are to change, so this has none. */
  private readonly probe: Engine | undefined;

  constructor({ rules, options }: Engine) {
    // Names are UTF-8 whatever the files hold, and they have no lines.
    const ofContent = {
      ...ALL_LINES,
      anyEol: false,
      isInspected: false,
    };
    const forNames = {
      ...options,
      ...ofContent,
      nullData: options.nullData && options.regex,
      encoding: 'bytes',
    };
    this.engine = new Engine(rules, forNames);
    if (rules.some(({ replace }) => replace))
      this.probe = new Engine(
        rules.map((rule) => ({ ...rule, replace: undefined })),
        forNames,
      );
  }

  /** For a name that stays, but would not in Unicode's other form. */
  warningAbout(name: BytePath): string | undefined {
    const text = pathText(name);
    const wouldMatch =
      !isAsciiText(text) &&
      otherForms(text).some((form) => this.wouldRename(toBytePath(form.text)));
    return wouldMatch
      ? `the name ${text} is not matched, because it is in the ${text === text.normalize('NFC') ? 'composed' : 'decomposed'} form of Unicode and the search is not`
      : undefined;
  }

  wouldRename(name: BytePath): boolean {
    return this.probe
      ? this.probe.countIn(Buffer.from(name, 'latin1')) > 0
      : this.rename(name) !== undefined;
  }

  /** Undefined if the name stays. */
  rename(name: BytePath): { newName: BytePath; count: number } | undefined {
    const newName = toBytePath(transformWhole(this.engine, Buffer.from(name, 'latin1')));
    return newName === name ? undefined : { newName, count: this.engine.count };
  }
}

/** Undefined for an entry that keeps its name. Of one that does not exist, the edit will tell. */
export function renameFor(
  { path, named, skip }: Target,
  namer: Namer,
  directories: Directories,
): Rename | undefined {
  const name = nameOf(path);
  const renamed = skip || ['', '.', '..'].includes(name) ? undefined : namer.rename(name);
  const from = renamed && ignoring(VANISHED, () => realEntry(path));
  const stats = from && statsAt(from);
  if (!renamed || !from || !stats) return undefined;
  const reason = directories.reasonByName(from);
  if (reason && !(named && reason === 'backup')) return undefined;
  return {
    path,
    from,
    to: joinPath(directoryOf(from), renamed.newName),
    ...renamed,
    isDirectory: stats.isDirectory(),
  };
}

function faultInName(name: BytePath): string | undefined {
  if (name === '') return 'the new name is empty';
  if (name.includes('/')) return 'the new name holds a /';
  if (name.includes('\0')) return 'the new name holds a NUL';
  if (name.length > LONGEST_NAME) return `the new name is longer than ${LONGEST_NAME} bytes`;
  const isReserved =
    name === '.' || name === '..' || VERSION_CONTROL.includes(name) || isTemporaryName(name);
  return isReserved ? 'that name is reserved' : undefined;
}

/** An error for each rename that cannot be done. */
export function obstaclesTo(renames: readonly Rename[]): MulchError[] {
  const leaving = new Set(renames.map(({ from }) => from));
  const arriving = new Map<BytePath, Rename[]>();
  for (const rename of renames)
    if (!arriving.get(rename.to)?.push(rename)) arriving.set(rename.to, [rename]);
  const here = attempt(currentDirectory);

  const obstacleTo = (rename: Rename): string | undefined => {
    const to = rename.to;
    const fault = faultInName(rename.newName);
    if (fault) return fault;
    const rival = arriving.get(to)?.find((other) => other !== rename);
    if (rival) return `${pathText(rival.path)} would get the same name`;
    if (here && isAtOrInside(rename.from, here))
      return 'the run was started in it; start from the directory above';
    try {
      disk.access(native(directoryOf(to)), constants.W_OK);
      const holder = leaving.has(to) ? undefined : entrySpelled(to);
      return holder && !leaving.has(holder) ? 'that name is taken' : undefined;
    } catch (error) {
      return reasonOf(error);
    }
  };
  return renames.flatMap((rename) => {
    const obstacle = obstacleTo(rename);
    return obstacle ? cannotRename(rename, obstacle) : [];
  });
}

export function cannotRename({ path, newName }: Rename, why: string, cause?: unknown): MulchError {
  return new MulchError('RENAME', `cannot be renamed to '${pathText(newName)}': ${why}`, {
    path: pathText(path),
    cause,
  });
}

/** The directories below the current one that hold a target, and whose names match but are not to change. */
export function unselectedDirectories(
  targets: readonly Target[],
  namer: Namer,
  directories: Directories,
): BytePath[] {
  const here = attempt(currentDirectory);
  const real = (path: BytePath): BytePath[] => attempt(() => [realPath(path)]) ?? [];
  const parents = [...new Set(targets.map(({ path }) => directoryOf(path)))].flatMap(real);
  const above = new Set(parents.flatMap((parent) => [...ancestorsOf(parent)]));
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
      names.has(nameOf(path)) ? (attempt(() => realEntry(path)) ?? []) : [],
    ),
  );
  return matching.filter((path) => !selected.has(path)).sort();
}

/** Whether the entry is a symlink that leads somewhere now, and to another place once the renames are done. */
export function isLinkLeftBehind(entry: BytePath, moves: ReadonlyMap<BytePath, BytePath>): boolean {
  const text = attempt(() => disk.readlink(native(entry), 'latin1') as BytePath);
  if (text === undefined || !leadsSomewhere(entry)) return false;
  return (
    pathAfter(resolvePath(directoryOf(entry), text), moves) !==
    resolvePath(pathAfter(directoryOf(entry), moves), text)
  );
}

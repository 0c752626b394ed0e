// Works out every new name, and all that stands in the way of one, before anything is changed.
import { attempt, ignoring, MulchError, reasonOf } from '../../base/errors.js';
import { inWords, type Message } from '../../base/findings.js';
import {
  ancestorsOf,
  directoryOf,
  isAtOrInside,
  joinPath,
  nameOf,
  native,
  pathText,
  type BytePath,
} from '../../base/paths.js';
import { IS_LINUX, IS_WINDOWS } from '../../base/platform.js';
import { faultInWindowsName } from '../../base/windows-paths.js';
import { constants, disk } from '../../disk/calls.js';
import { asOnDisk, currentDirectory, entrySpelled, exists } from '../../disk/lookup.js';
import { statsAt } from '../../disk/metadata.js';
import { isTemporaryName } from '../../disk/temporary.js';
import { VANISHED } from '../../tree/entries.js';
import type { Target } from '../target.js';
import { VERSION_CONTROL, type Directories } from '../select/directories.js';
import type { Namer, NewName } from './namer.js';

const LONGEST_NAME = 255;

/** One entry that is to get another name, or with `--move` another path. */
export interface Rename extends NewName {
  /** As the user gave it. */
  readonly path: BytePath;
  /** The real path of the entry itself, which may be a symlink. */
  readonly from: BytePath;
  /** Its new real path, as if no directory above it were renamed. */
  readonly to: BytePath;
  readonly isDirectory: boolean;
  readonly isMove?: boolean;
  /** Why the new path cannot be, if its planning has shown that. */
  readonly fault?: Message;
}

/** Undefined for an entry that keeps its name. Of one that does not exist, the edit will tell. */
export function renameFor(
  { path, named, skip }: Target,
  namer: Namer,
  directories: Directories,
): Rename | undefined {
  const name = nameOf(named ? asOnDisk(path) : path);
  const renamed = skip || ['', '.', '..'].includes(name) ? undefined : namer.rename(name);
  const from = renamed && ignoring(VANISHED, () => directories.entryAt(path));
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

export function faultInName(name: BytePath): string | undefined {
  if (name === '') return 'the new name is empty';
  if (name.includes('/')) return 'the new name holds a /';
  if (name.includes('\0')) return 'the new name holds a NUL';
  if (name.length > LONGEST_NAME) return `the new name is longer than ${LONGEST_NAME} bytes`;
  const isVersionControl = VERSION_CONTROL.includes(IS_LINUX ? name : name.toLowerCase());
  const isReserved = name === '.' || name === '..' || isVersionControl || isTemporaryName(name);
  if (isReserved) return 'that name is reserved';
  return IS_WINDOWS ? faultInWindowsName(name) : undefined;
}

/** The nearest path above this one that exists. */
export function nearestDirectory(path: BytePath): BytePath {
  return [...ancestorsOf(directoryOf(path))].find(exists) ?? path;
}

/** An error for each rename that cannot be done. */
export function obstaclesTo(renames: readonly Rename[]): MulchError[] {
  const leaving = new Set(renames.map(({ from }) => from));
  const arriving = new Map<BytePath, Rename[]>();
  for (const rename of renames)
    if (!arriving.get(rename.to)?.push(rename)) arriving.set(rename.to, [rename]);
  const here = attempt(currentDirectory);

  const obstacleTo = (rename: Rename): Message | undefined => {
    const to = rename.to;
    const fault = rename.fault ?? (rename.isMove ? undefined : faultInName(rename.newName));
    if (fault) return fault;
    const rival = arriving.get(to)?.find((other) => other !== rename);
    if (rival) return `${pathText(rival.path)} would get the same name`;
    if (here && isAtOrInside(rename.from, here))
      return 'the run was started in it; start from the directory above';
    try {
      for (const path of [rename.from, to])
        disk.access(native(nearestDirectory(path)), constants.W_OK);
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

export function cannotRename({ path, newName }: Rename, why: Message, cause?: unknown): MulchError {
  return new MulchError('RENAME', `cannot be renamed to '${pathText(newName)}': ${inWords(why)}`, {
    path: pathText(path),
    cause,
  });
}

// The folder that holds the journals and the stored backups, and who owns it.
import { attempt, MulchError, succeeds } from '../base/errors.js';
import { userId, variable, xdgDirectory } from '../base/host.js';
import {
  ancestorsOf,
  directoryOf,
  isAtOrInside,
  joinPath,
  native,
  pathText,
  type BytePath,
} from '../base/paths.js';
import { IS_WINDOWS } from '../base/platform.js';
import { disk } from '../disk/calls.js';
import { leadsSomewhere, realEntry, realPath } from '../disk/lookup.js';
import type { Stats } from '../disk/metadata.js';

const ROOT_USER = 0;
const PRIVATE = 0o700;

function nearestExisting(path: BytePath): Stats | undefined {
  for (const above of ancestorsOf(path)) {
    const stats = attempt(() => disk.stat(native(above), { bigint: true, throwIfNoEntry: false }));
    if (stats) return stats;
  }
  return undefined;
}

/** The folder that every user has, unless root works in the home of another. */
export function usualStateFolder(): BytePath {
  const usual =
    IS_WINDOWS && !variable('XDG_STATE_HOME')
      ? xdgDirectory('LOCALAPPDATA', 'AppData/Local')
      : xdgDirectory('XDG_STATE_HOME', '.local/state');
  return joinPath(usual, 'mulch');
}

/** The owner of the home that root has borrowed, as under `sudo -E`. */
function otherOwner(): Stats | undefined {
  const stats = userId() === ROOT_USER ? nearestExisting(usualStateFolder()) : undefined;
  return stats && Number(stats.uid) !== ROOT_USER ? stats : undefined;
}

/** In the home of another user, root keeps a folder of its own: neither may read the other's backups. */
export function stateFolder(): BytePath {
  return (usualStateFolder() + (otherOwner() ? '-root' : '')) as BytePath;
}

/**
 * Makes a folder inside the state folder, with all that is missing above it. Returns the directories
 * that gained a name, which must be synced before the folder can be relied on.
 */
export function makeStateFolder(folder: BytePath): BytePath[] {
  const state = stateFolder();
  const owner = otherOwner();
  const missing = [...ancestorsOf(folder)].filter((above) => !leadsSomewhere(above)).reverse();
  for (const path of missing) {
    const isNew = succeeds(['EEXIST'], () => disk.mkdir(native(path), PRIVATE));
    if (isNew && owner && !isAtOrInside(state, path))
      disk.lchown(native(path), Number(owner.uid), Number(owner.gid));
  }
  if (owner && disk.lstat(native(state)).uid !== ROOT_USER)
    throw new MulchError('IO', `${pathText(state)} does not belong to root`);
  return missing.map(directoryOf);
}

/** Where a run with this token keeps backups that are not beside their files. */
export function storeOf(token: string, state = stateFolder()): BytePath {
  return joinPath(state, `store/${token}`);
}

/** The real paths of the entries on the way to the state folder. Were one of them renamed, no run could be found. */
export function entriesLeadingToState(): Set<BytePath> {
  const folders = attempt(() => [stateFolder()]) ?? [];
  const real = folders.flatMap((folder) =>
    [...ancestorsOf(folder)].flatMap((path) => attempt(() => realPath(path)) ?? []),
  );
  const paths = [...folders, ...real].flatMap((path) => [...ancestorsOf(path)]);
  return new Set(paths.flatMap((path) => attempt(() => realEntry(path)) ?? []));
}

// A file can be private just because a directory above it lets nobody through. This finds those directories,
// the guards, for files that move, so that a move does not show a file to more users.
import { attempt } from '../../base/errors.js';
import type { Message } from '../../base/findings.js';
import { directoryOf, isAtOrInside, native, pathText, type BytePath } from '../../base/paths.js';
import { IS_WINDOWS } from '../../base/platform.js';
import {
  accessOf,
  closedClasses,
  hasAcl,
  haveSameClasses,
  type Access,
} from '../../disk/access.js';
import { disk } from '../../disk/calls.js';
import { withDescriptor } from '../../disk/descriptor.js';
import { exists } from '../../disk/lookup.js';
import { statsAt, statsOf, type Stats } from '../../disk/metadata.js';
import type { Rename } from './plan.js';

/** Directories that shut some users out, with their access. */
export type Guards = ReadonlyMap<BytePath, Access>;

const GROUP = 0o070;
const OTHERS = 0o007;
const READ_OR_WRITE = 0o066;

export function metadataAt(directory: BytePath): { stats: Stats; access: Access } {
  return withDescriptor(disk.open(native(directory), 'r'), (fd) => {
    const stats = statsOf(fd);
    return { stats, access: accessOf(fd, stats) };
  });
}

/** The access of a directory, or all that can be known of it if it cannot be opened. */
function accessAt(directory: BytePath): Access | undefined {
  const withoutAcl = (): Access => {
    const { uid, gid, mode } = disk.stat(native(directory));
    return { uid, gid, mode, attributes: new Map() };
  };
  return attempt(() => metadataAt(directory).access) ?? attempt(withoutAcl);
}

/** The permissions that a directory with this access must not give, if it is to be as closed as the guard. */
function deniedBy(guard: Access, access: Access): number {
  const closed = closedClasses(guard.mode);
  if (haveSameClasses(guard, access)) return closed;
  // Those whom the guard shuts out may be in either class here.
  return closed !== 0 || hasAcl(guard) ? GROUP | OTHERS : 0;
}

/** The access, less all that one of the guards denies. */
export function behindGuards(access: Access, guards: Guards): Access {
  let { mode, uid } = access;
  for (const guard of guards.values()) {
    mode &= ~deniedBy(guard, access);
    // Not even the owner of the files could reach them in another user's private directory.
    if (closedClasses(guard.mode) === (GROUP | OTHERS)) uid = guard.uid;
  }
  return { ...access, mode, uid };
}

/** Looks at each directory once. */
export class GuardFinder {
  /** For each directory: the nearest guard at or above it. */
  private readonly nearest = new Map<BytePath, readonly [BytePath, Access] | undefined>();

  /** The guards on the way to the directory `from` that are not on the way to `to`. */
  between(from: BytePath, to: BytePath): Guards {
    const guards = new Map<BytePath, Access>();
    // By default, Windows lets everybody pass through a directory.
    if (IS_WINDOWS) return guards;
    let guard = this.nearestTo(from);
    for (; guard && !isAtOrInside(guard[0], to); guard = this.nearestTo(directoryOf(guard[0])))
      guards.set(...guard);
    return guards;
  }

  private nearestTo(directory: BytePath): readonly [BytePath, Access] | undefined {
    if (directory !== '/' && !this.nearest.has(directory)) {
      const access = accessAt(directory);
      const isGuard = access && (closedClasses(access.mode) !== 0 || hasAcl(access));
      this.nearest.set(
        directory,
        isGuard ? [directory, access] : this.nearestTo(directoryOf(directory)),
      );
    }
    return this.nearest.get(directory);
  }
}

/** A run changes the access of no directory that exists, so for a move into one it can only warn. */
export function warnOfExposure(
  renames: readonly Rename[],
  onWarning: (message: Message) => void,
): void {
  const finder = new GuardFinder();
  const told = new Set<BytePath>();
  for (const { from, to, isMove } of renames) {
    if (!isMove) continue;
    const [source, target] = [directoryOf(from), directoryOf(to)];
    const lost = [...finder.between(source, target)].filter(([guard]) => !told.has(guard));
    const access = lost.length > 0 && exists(target) && accessAt(target);
    if (!access) continue;
    const gained = [...finder.between(target, source).values()];
    const stillClosed = gained.reduce((bits, { mode }) => bits | closedClasses(mode), 0);
    const granted = Number(attempt(() => statsAt(from))?.mode ?? 0) & READ_OR_WRITE;
    for (const [path, guard] of lost) {
      const isAsClosed = gained.some(
        (other) => behindGuards(other, new Map([[path, guard]])).mode === other.mode,
      );
      if (isAsClosed || (deniedBy(guard, access) & granted & ~stillClosed) === 0) continue;
      told.add(path);
      onWarning(
        `${pathText(target)} is open to more users than ${pathText(path)}, out of which files move into it`,
      );
    }
  }
}

// Compares and copies a file's owner, mode and times.
import type fs from 'node:fs';
import { ignoring, succeeds } from '../base/errors.js';
import { native, type BytePath } from '../base/paths.js';
import { disk } from './calls.js';

/** Inode numbers can pass 2^53 and times have nanoseconds, so all of this is in bigints. */
export type Stats = fs.BigIntStats;

// What a file system without owners or modes answers, or the system to a user who may not give a file away.
const NOT_POSSIBLE = ['EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS'];
const SET_USER = 0o4000;
const SET_GROUP = 0o2000;
const GROUP_BITS = 0o070;
const OTHERS_BITS = 0o007;
const PERMISSION_BITS = 0o7777;

export function statsOf(fd: number): Stats {
  return disk.fstat(fd, { bigint: true });
}

export function statsAt(path: BytePath): Stats | undefined {
  return disk.lstat(native(path), { bigint: true, throwIfNoEntry: false });
}

export function inodeOf({ dev, ino }: Stats): string {
  return `${dev}x${ino}`;
}

/** Same inode, and no sign of a write or a new mode. Links do not count: a backup adds one. */
export function isUnchanged(before: Stats, now: Stats | undefined): boolean {
  return (['dev', 'ino', 'size', 'mtimeNs', 'mode', 'uid', 'gid'] as const).every(
    (key) => before[key] === now?.[key],
  );
}

/** The mode for a file whose group could not be kept: the new group gets no more than everybody had. */
function withoutGroupPrivileges(mode: number): number {
  const everybodyAsGroup = (mode & OTHERS_BITS) << 3;
  return (mode & ~SET_GROUP & ~GROUP_BITS) | (mode & everybodyAsGroup);
}

/** Gives a new file the owner and mode of `model`. Returns whether the owner could be kept. */
export function copyOwnerAndMode(fd: number, model: Stats): boolean {
  const own = statsOf(fd);
  const chown = (uid: bigint, gid: bigint): boolean =>
    succeeds(NOT_POSSIBLE, () => disk.fchown(fd, Number(uid), Number(gid)));
  const keptBoth = (own.uid === model.uid && own.gid === model.gid) || chown(model.uid, model.gid);
  const keptOwner = keptBoth || own.uid === model.uid;
  const keptGroup = keptBoth || chown(-1n, model.gid);
  let mode = Number(model.mode) & PERMISSION_BITS;
  if (!keptOwner) mode &= ~SET_USER;
  if (!keptGroup) mode = withoutGroupPrivileges(mode);
  // The mode comes after the owner, because a change of owner clears the set-id bits.
  ignoring(NOT_POSSIBLE, () => disk.fchmod(fd, mode));
  return keptOwner;
}

/**
 * Node takes a time as seconds in a double, which is coarser than a nanosecond. Up to version 22 it
 * then cuts that down to a microsecond, so the double must not fall short of the microsecond meant.
 */
function secondsOf(nanoseconds: bigint): string {
  const microseconds = nanoseconds / 1000n;
  const nearest = Number(microseconds) / 1e6;
  const fraction = Math.abs(nearest % 1) * 1e9;
  const fallsShort = fraction < Math.abs(Number(microseconds % 1_000_000n)) * 1000;
  // Node reads a negative number as "now", but not a negative string.
  return String(fallsShort ? nearest * (1 + Number.EPSILON) : nearest);
}

export function copyTimes(fd: number, { atimeNs, mtimeNs }: Stats): void {
  disk.futimes(fd, secondsOf(atimeNs), secondsOf(mtimeNs));
}

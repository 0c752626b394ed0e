// Tells files and directories apart, sees whether one has changed, and copies times.
import type fs from 'node:fs';
import { succeeds } from '../base/errors.js';
import { native, type BytePath } from '../base/paths.js';
import { disk } from './calls.js';

/** Inode numbers can pass 2^53 and times have nanoseconds, so all of this is in bigints. */
export type Stats = fs.BigIntStats;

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

export type Times = Pick<Stats, 'atimeNs' | 'mtimeNs'>;

export function copyTimes(fd: number, { atimeNs, mtimeNs }: Times): void {
  if (succeeds(['ENOSYS'], () => disk.futimens(fd, atimeNs, mtimeNs))) return;
  disk.futimes(fd, secondsOf(atimeNs), secondsOf(mtimeNs));
}

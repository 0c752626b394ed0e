// Knows a directory again after it has been moved, and tells it from a copy or a successor.
import { attempt } from '../base/errors.js';
import { IS_LINUX } from '../base/host.js';
import { native, type BytePath } from '../base/paths.js';
import { disk } from './calls.js';
import { statsAt, type Stats } from './metadata.js';

export interface DirectoryIdentity {
  /** The inode number, which is used again, and the time of birth, which is not; 0 if unknown. */
  readonly id: string;
  /** It may change with a reboot, so it counts only for a directory that has moved. */
  readonly device: string;
}

let birthIsReal: boolean | undefined;

/** Without `statx`, Node passes off the last change as the birth. /proc, which has none, shows that. */
function birthOf({ birthtimeNs }: Stats): bigint {
  birthIsReal ??= !IS_LINUX || !attempt(() => statsAt('/proc' as BytePath))?.birthtimeNs;
  return birthIsReal ? birthtimeNs : 0n;
}

export function identityOf(directory: BytePath): DirectoryIdentity {
  const stats = disk.stat(native(directory), { bigint: true });
  return { id: `${stats.ino}-${birthOf(stats)}`, device: String(stats.dev) };
}

/** Whether a successor with the same inode number would be told from this directory. */
export function isUnmistakable({ id }: DirectoryIdentity): boolean {
  return !id.endsWith('-0');
}

/** Whether `path` leads to the directory that was `recorded` under `formerPath`. */
export function isSameDirectory(
  recorded: DirectoryIdentity,
  formerPath: BytePath,
  path: BytePath,
): boolean {
  const found = attempt(() => identityOf(path));
  // A snapshot has the same inodes on another device.
  return found?.id === recorded.id && (found.device === recorded.device || path === formerPath);
}

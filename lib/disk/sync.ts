// Puts files, and the names in directories, on disk, so that a power cut does not take them back.
import { errno, ignoring } from '../base/errors.js';
import { native, type BytePath } from '../base/paths.js';
import { IS_WINDOWS } from '../base/platform.js';
import { disk } from './calls.js';
import { withDescriptor } from './descriptor.js';

// Some file systems cannot sync at all, and some not a directory. Any other failure counts.
const NO_SYNC_HERE = ['EINVAL', 'ENOTSUP', 'ENOSYS'];

// Each takes a descriptor, and a rename may concern thousands of directories.
const MOST_AT_ONCE = 16;

export function syncFile(fd: number): Promise<void> {
  return new Promise((resolve, reject) => {
    disk.fsyncAsync(fd, (error) =>
      error && !NO_SYNC_HERE.includes(errno(error) ?? '') ? reject(error) : resolve(),
    );
  });
}

export function syncFileNow(fd: number): void {
  ignoring(NO_SYNC_HERE, () => disk.fsync(fd));
}

/** One that may be written but not read cannot be synced, and on Windows none can. */
function openToSync(directory: BytePath): number | undefined {
  return IS_WINDOWS ? undefined : ignoring(['EACCES'], () => disk.open(native(directory), 'r'));
}

/** Puts a directory's names on disk. */
export async function syncDirectory(directory: BytePath): Promise<void> {
  const fd = openToSync(directory);
  if (fd === undefined) return;
  try {
    await syncFile(fd);
  } finally {
    disk.close(fd);
  }
}

export function syncDirectoryNow(directory: BytePath): void {
  const fd = openToSync(directory);
  if (fd !== undefined) withDescriptor(fd, syncFileNow);
}

/** Syncs directories side by side, so that they share one flush. Returns the failures. */
export async function syncDirectories(
  directories: Iterable<BytePath>,
): Promise<Map<BytePath, unknown>> {
  const failures = new Map<BytePath, unknown>();
  const waiting = [...new Set(directories)];
  const work = async (): Promise<void> => {
    for (let directory; (directory = waiting.shift());) {
      const path = directory;
      await syncDirectory(path).catch((error) => failures.set(path, error));
    }
  };
  await Promise.all(waiting.slice(0, MOST_AT_ONCE).map(work));
  return failures;
}

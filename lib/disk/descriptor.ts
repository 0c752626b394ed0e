// Reads and writes on a descriptor of any kind, through short counts, EINTR and EAGAIN.
import { attempt, errno, rethrowIfBug } from '../base/errors.js';
import { sleep, sleepSync } from '../base/scheduling.js';
import { disk } from './calls.js';

// A descriptor that another program made non-blocking answers EAGAIN. Node has no poll() for it,
// so the wait starts short, for a busy pipe, and doubles up to this, for an idle one.
const LONGEST_WAIT_MS = 25;

function waitAfter(error: unknown, tries: number): number {
  const code = errno(error);
  if (code !== 'EAGAIN' && code !== 'EINTR') throw error;
  return Math.min(LONGEST_WAIT_MS, 0.05 * 2 ** tries);
}

function retrySync(call: () => number): number {
  for (let tries = 0; ; tries++) {
    try {
      return call();
    } catch (error) {
      sleepSync(waitAfter(error, tries));
    }
  }
}

async function retry(
  call: (done: (error: Error | null, size: number) => void) => void,
): Promise<number> {
  for (let tries = 0; ; tries++) {
    try {
      return await new Promise((resolve, reject) => {
        call((error, size) => (error ? reject(error) : resolve(size)));
      });
    } catch (error) {
      await sleep(waitAfter(error, tries));
    }
  }
}

/** Reads at least one byte, or none at the end. */
export function readSomeSync(fd: number, into: Buffer, position: number | null = null): number {
  return retrySync(() => disk.read(fd, into, 0, into.length, position));
}

/** Like `readSomeSync`, but signal handlers run while it waits. */
export function readSome(fd: number, into: Buffer): Promise<number> {
  return retry((done) => disk.readAsync(fd, into, 0, into.length, null, done));
}

function someOf(written: number): number {
  if (written === 0)
    throw Object.assign(new Error('the device takes no more bytes'), { code: 'ENOSPC' });
  return written;
}

/** Writes at least one byte. */
export function writeSomeSync(fd: number, bytes: Buffer, position: number | null): number {
  return someOf(retrySync(() => disk.write(fd, bytes, 0, bytes.length, position)));
}

export function writeAllSync(fd: number, bytes: Buffer, position: number | null = null): void {
  for (let done = 0; done < bytes.length;) {
    done += writeSomeSync(
      fd,
      done ? bytes.subarray(done) : bytes,
      position === null ? null : position + done,
    );
  }
}

/** Like `writeAllSync`, but signal handlers run while it waits. */
export async function writeAll(fd: number, bytes: Buffer): Promise<void> {
  for (let at = 0; at < bytes.length;) {
    at += someOf(
      await retry((done) => disk.writeAsync(fd, bytes, at, bytes.length - at, null, done)),
    );
  }
}

export function withDescriptor<T>(fd: number, use: (fd: number) => T): T {
  try {
    return use(fd);
  } finally {
    disk.close(fd);
  }
}

/**
 * Tries for the kernel's lock on an open file, which lasts until it is closed or its process dies.
 * On NFS an exclusive lock needs a descriptor that is open for writing. To see whether someone holds one,
 * a shared lock will do.
 */
export function tryFlock(
  fd: number,
  kind: 'shared' | 'exclusive',
): 'taken' | 'busy' | 'unsupported' {
  try {
    disk.flock(fd, kind);
    return 'taken';
  } catch (error) {
    rethrowIfBug(error);
    return errno(error) === 'EAGAIN' ? 'busy' : 'unsupported';
  }
}

/** What Linux tells of an open descriptor, and Node does not: its position, and its flags in octal. */
export function descriptorField(fd: number, field: 'pos' | 'flags'): string | undefined {
  const info = attempt(() => disk.readFile(`/proc/self/fdinfo/${fd}`, 'latin1')) ?? '';
  return new RegExp(`^${field}:\\s*(\\d+)`, 'm').exec(info)?.[1];
}

// Keeps two runs from checking and renaming in one directory at the same moment.
//
// A lock is a file that names its holder, which also works between hosts that share a directory.
// The holder keeps a `flock` on it as well. The kernel drops that when the holder dies, so a lock
// that was left behind is known for one even from another container.
import { attempt, errno, ignoring, MulchError, parseJson, tries } from '../../base/errors.js';
import {
  isProcessMark,
  isRunning,
  sharesKernel,
  thisProcess,
  type ProcessMark,
} from '../../base/host.js';
import { joinPath, native, pathText, type BytePath } from '../../base/paths.js';
import { sleep } from '../../base/scheduling.js';
import { disk } from '../../disk/calls.js';
import { openRegular } from '../../disk/content.js';
import { tryFlock, withDescriptor, writeAllSync } from '../../disk/descriptor.js';
import { exists } from '../../disk/lookup.js';
import { statsAt } from '../../disk/metadata.js';
import { isOpenAnywhere } from '../../disk/windows/open-files.js';
import { temporaryName, unfinished, type Unfinished } from '../../disk/temporary.js';

const PATIENCE_MS = 60_000;
const QUIET_WAIT_MS = 2000;
const LONGEST_PAUSE_MS = 50;
// A lock is empty between its creation and the write that names its holder.
const EMPTY_LOCK_MS = 1500;

// Node has no name for EDQUOT before version 22.
const DISK_FULL = ['ENOSPC', 'EDQUOT', 'UNKNOWN'];

type Holder = 'dead' | 'alive' | 'unknown';

export class Lock implements Unfinished {
  readonly path: BytePath;
  /**
   * An undo is how one gets room back, so it goes on where not even an empty file can be made. No edit
   * can be at work there, since that needs its lock.
   */
  passesOnFullDisk = false;
  private fd: number | undefined;

  constructor(
    private readonly directory: BytePath,
    private readonly token = 'lock',
    private readonly level = 0,
  ) {
    this.path = joinPath(directory, temporaryName(token, level));
  }

  /** Takes the lock, also from a holder that is dead, or says why it cannot. */
  tryTake(): 'taken' | 'alive' | 'unknown' {
    if (this.create()) return 'taken';
    const holder = this.breakIfAbandoned();
    if (holder !== 'dead') return holder;
    return this.create() ? 'taken' : 'alive';
  }

  async take(onWait: (message: string) => void): Promise<void> {
    const advice = `if no other run is at work, remove ${pathText(this.path)}`;
    let hasSaid = false;
    for (
      let waited = 0, pause = 1;
      ;
      waited += pause, pause = Math.min(2 * pause, LONGEST_PAUSE_MS)
    ) {
      const result = this.tryTake();
      if (result === 'taken') return;
      if (waited > PATIENCE_MS)
        throw new MulchError('IO', `another run has locked the directory; ${advice}`);
      if (!hasSaid && (result === 'unknown' || waited > QUIET_WAIT_MS)) {
        onWait(`waiting up to ${PATIENCE_MS / 1000} s for the lock of another run; ${advice}`);
        hasSaid = true;
      }
      await sleep(pause);
    }
  }

  /** Lets go of the lock. */
  discard(): void {
    const { fd } = this;
    if (fd === undefined) return;
    this.fd = undefined;
    unfinished.delete(this);
    // A lock that stays would stop this very run, so it gets a second try.
    const remove = (): void => disk.unlink(native(this.path));
    if (!tries(remove)) attempt(remove);
    attempt(() => disk.close(fd));
  }

  /** Removes what a killed run left of this lock. */
  clearIfAbandoned(): void {
    this.breakIfAbandoned();
    const next = this.nextLevel();
    if (exists(next.path)) next.clearIfAbandoned();
  }

  private nextLevel(): Lock {
    return new Lock(this.directory, this.token, this.level + 1);
  }

  private create(): boolean {
    let fd: number;
    try {
      fd = disk.open(native(this.path), 'wx', 0o644);
    } catch (error) {
      if (errno(error) === 'EEXIST') return false;
      if (this.passesOnFullDisk && DISK_FULL.includes(errno(error) ?? '')) return true;
      throw error;
    }
    this.fd = fd;
    unfinished.add(this);
    try {
      // Whatever the umask, other users must be able to see whose lock this is.
      attempt(() => disk.fchmod(fd, 0o644));
      const flock = tryFlock(fd, 'exclusive');
      const holder = Buffer.from(JSON.stringify({ ...thisProcess(), flock: flock === 'taken' }));
      // On a full disk the file stays empty, and the `flock` alone shows that it is held.
      if (flock !== 'busy')
        ignoring(this.passesOnFullDisk ? DISK_FULL : [], () => writeAllSync(fd, holder));
      if (flock !== 'busy' && disk.fstat(fd).nlink > 0) return true;
    } catch (error) {
      this.discard();
      throw error;
    }
    // Another run found the lock still empty, and takes it for abandoned. The name is no longer ours.
    this.fd = undefined;
    unfinished.delete(this);
    disk.close(fd);
    return false;
  }

  /** `dead` also means that the lock is gone. */
  private breakIfAbandoned(): Holder {
    const holder = this.withHolder((found) => found);
    if (holder !== 'dead' || !exists(this.path)) return holder;
    // Under a second lock: of two runs that both find it abandoned, one would remove the other's.
    const guard = this.nextLevel();
    const result = guard.tryTake();
    if (result !== 'taken') return result;
    try {
      return this.withHolder((found, isThere) => {
        if (found === 'dead' && isThere) disk.unlink(native(this.path));
        return found;
      });
    } finally {
      guard.discard();
    }
  }

  /** While `use` runs, a dead holder's `flock` is ours, so a slow holder cannot come to life. */
  private withHolder(use: (holder: Holder, isThere: boolean) => Holder): Holder {
    const stats = statsAt(this.path);
    if (!stats) return use('dead', false);
    const isOld = Math.abs(Date.now() - Number(stats.mtimeMs)) > EMPTY_LOCK_MS;
    const isLongEmpty = isOld && stats.size === 0n;
    // The question is slow for a lock that is held, and most locks are let go before they are old.
    const isClosed = isOld && isOpenAnywhere(this.path) === false;
    const fd = attempt(() => openRegular(this.path));
    if (fd === undefined) {
      if (isLongEmpty) return use('dead', true);
      return stats.size > 0n && exists(this.path) ? 'unknown' : 'alive';
    }
    return withDescriptor(fd, () => {
      const flock = tryFlock(fd, 'shared');
      const { nlink, mtimeMs } = disk.fstat(fd);
      // A lock that has lost its name was let go in good order, and may have a successor by now.
      if (flock === 'busy' || nlink === 0) return 'alive';
      const mark = parseJson(attempt(() => disk.readFile(fd, 'utf8')) ?? '');
      if (isProcessMark(mark) && mark.started === '' && isClosed) return use('dead', true);
      if (isProcessMark(mark)) return use(holderOf(mark, flock === 'taken'), true);
      return use(
        flock === 'taken' || Math.abs(Date.now() - mtimeMs) > EMPTY_LOCK_MS ? 'dead' : 'alive',
        true,
      );
    });
  }
}

function holderOf(mark: ProcessMark, flockWasFree: boolean): Holder {
  // Without /proc, the host's name may have changed and the process id may be another program's by now.
  const isFlockVisible = sharesKernel(mark) || (mark.started === '' && !thisProcess().boot);
  if (mark.flock && flockWasFree && isFlockVisible) return 'dead';
  const running = isRunning(mark);
  return running === undefined ? 'unknown' : running ? 'alive' : 'dead';
}

export interface LockedWork<Item> {
  lockFor(item: Item): Lock;
  work(items: Item[]): Promise<void> | void;
  onFailure(item: Item, error: unknown): void;
  onWait(message: string): void;
}

/**
 * Does the work for as many items at a time as have their locks free. It waits for a lock only
 * while it holds none, so two runs can never wait for each other.
 */
export async function underLocks<Item>(
  items: readonly Item[],
  job: LockedWork<Item>,
): Promise<void> {
  const groups = new Map<BytePath, { lock: Lock; items: Item[] }>();
  for (const item of items) {
    const lock = job.lockFor(item);
    if (!groups.get(lock.path)?.items.push(item)) groups.set(lock.path, { lock, items: [item] });
  }
  while (groups.size > 0) {
    const held = [];
    for (const [path, group] of groups) {
      try {
        if (held.length === 0) await group.lock.take((message) => job.onWait(message));
        else if (group.lock.tryTake() !== 'taken') continue;
        held.push(group);
      } catch (error) {
        for (const item of group.items) job.onFailure(item, error);
      }
      groups.delete(path);
    }
    try {
      await job.work(held.flatMap((group) => group.items));
    } finally {
      for (const { lock } of held) lock.discard();
    }
  }
}

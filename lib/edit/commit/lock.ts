import { attempt, ignoring, MulchError } from '../../base/errors.js';
import { isProcessMark, isRunning, thisProcess } from '../../base/host.js';
import { joinPath, native, pathText, type BytePath } from '../../base/paths.js';
import { sleep } from '../../base/scheduling.js';
import { disk } from '../../disk/calls.js';
import { withDescriptor, writeAllSync } from '../../disk/descriptor.js';
import { exists } from '../../disk/lookup.js';
import { temporaryName } from '../../disk/temporary.js';

const PATIENCE_MS = 60_000;
// A lock is empty between its creation and the write that names its holder.
const EMPTY_LOCK_MS = 1500;

/**
 * Keeps two runs from checking and renaming in one directory at the same moment. Node has no
 * flock(), so this is a file that names its holder. It is only ever held by synchronous code,
 * so no signal handler has to release it.
 */
export class Lock {
  private readonly path: BytePath;

  constructor(
    private readonly directory: BytePath,
    private readonly token = 'lock',
    private readonly level = 0,
  ) {
    this.path = joinPath(directory, temporaryName(token, level));
  }

  async hold<T>(work: () => T): Promise<T> {
    for (
      let waited = 0, pause = 1;
      !this.take();
      waited += pause, pause = Math.min(2 * pause, 50)
    ) {
      if (waited > PATIENCE_MS) {
        const reason = `another run has locked the directory; if there is none, remove ${pathText(this.path)}`;
        throw new MulchError('IO', reason);
      }
      if (this.isAbandoned()) await this.breakOpen();
      else await sleep(pause);
    }
    try {
      return work();
    } finally {
      this.release();
    }
  }

  /** Removes what a killed run left of this lock. */
  async clearIfAbandoned(): Promise<void> {
    await this.hold(() => undefined);
    const next = new Lock(this.directory, this.token, this.level + 1);
    if (exists(next.path)) await next.clearIfAbandoned();
  }

  private take(): boolean {
    const fd = ignoring(['EEXIST'], () => disk.open(native(this.path), 'wx', 0o644));
    if (fd === undefined) return false;
    try {
      withDescriptor(fd, () => writeAllSync(fd, Buffer.from(JSON.stringify(thisProcess()))));
    } catch (error) {
      this.release();
      throw error;
    }
    return true;
  }

  private release(): void {
    // A lock that stays would stop this very run, so it gets a second try.
    const remove = (): boolean => (disk.unlink(native(this.path)), true);
    if (!attempt(remove)) attempt(remove);
  }

  private isAbandoned(): boolean {
    const text = attempt(() => disk.readFile(native(this.path), 'utf8'));
    if (text === undefined) return false;
    const holder = attempt((): unknown => JSON.parse(text));
    if (isProcessMark(holder)) return isRunning(holder) === false;
    const createdAt = attempt(() => disk.lstat(native(this.path)).mtimeMs) ?? Date.now();
    return Math.abs(Date.now() - createdAt) > EMPTY_LOCK_MS;
  }

  /** Under a second lock: of two runs that both find it abandoned, one would remove the other's. */
  private breakOpen(): Promise<void> {
    return new Lock(this.directory, this.token, this.level + 1).hold(() => {
      if (this.isAbandoned()) disk.unlink(native(this.path));
    });
  }
}

// Reads a journal's file a line at a time, so that memory does not grow with the run, and adds to it.
import { defined } from '../base/assert.js';
import { attempt, ignoring, tries } from '../base/errors.js';
import { isRunning, type ProcessMark } from '../base/host.js';
import { KIB } from '../base/limits.js';
import { directoryOf, native, type BytePath } from '../base/paths.js';
import { LF, NUL } from '../base/utf8.js';
import { disk } from '../disk/calls.js';
import { tryFlock, withDescriptor, writeAllSync } from '../disk/descriptor.js';
import { isOpenAnywhere } from '../disk/windows/open-files.js';
import { syncFileNow } from '../disk/sync.js';
import { fill, readerOf } from '../stream/source.js';
import { formatLine } from './format.js';

const READ_BYTES = 64 * KIB;

export class JournalFile {
  /** Where the last whole line ends. It is known once the file has been read through. */
  private size: number | undefined;

  constructor(readonly path: BytePath) {}

  /** What follows the last line end was cut short, and a NUL marks where a power cut lost the rest. */
  *texts(): Generator<string, void, undefined> {
    const fd = disk.open(native(this.path), 'r');
    try {
      let buffer = Buffer.allocUnsafe(READ_BYTES);
      let position = 0;
      for (;;) {
        const filled = fill(readerOf(fd), buffer, position);
        const hole = filled.indexOf(NUL);
        const whole = filled.subarray(0, hole < 0 ? undefined : hole).lastIndexOf(LF) + 1;
        if (whole > 0) yield* filled.toString('utf8', 0, whole - 1).split('\n');
        position += whole;
        if (hole >= 0 || filled.length < buffer.length) break;
        if (whole === 0) buffer = Buffer.allocUnsafe(2 * buffer.length);
      }
      // Lines may have been added while this reading was under way.
      this.size ??= position;
    } finally {
      disk.close(fd);
    }
  }

  /** Returns whether it worked. If not, the next undo finds out about edits from the files themselves. */
  append(lines: readonly object[], { sync = false } = {}): boolean {
    const bytes = Buffer.from(lines.map(formatLine).join(''));
    const size = defined(this.size);
    if (bytes.length === 0) return true;
    return tries(() =>
      withDescriptor(disk.open(native(this.path), 'r+'), (fd) => {
        disk.ftruncate(fd, size);
        writeAllSync(fd, bytes, size);
        this.size = size + bytes.length;
        if (sync) syncFileNow(fd);
      }),
    );
  }

  /** Whether the process that began this journal still runs. `hasWorked` says that it has entered a directory. */
  isInUseBy(mark: ProcessMark, hasWorked: boolean): boolean {
    // Without /proc, a process id may be another program's by now, and only the kernel can tell.
    if (mark.started === '') {
      const lock = (mark.flock ?? hasWorked) ? this.tryLock() : 'unsupported';
      if (lock !== 'unsupported') return lock === 'busy';
      if (isRunning(mark) === false) return false;
      const isOpen = isOpenAnywhere(this.path);
      if (isOpen !== undefined) return isOpen;
    }
    return isRunning(mark) ?? this.tryLock() === 'busy';
  }

  /** A run that changes files holds the kernel's lock on its journal, which shows in any container. */
  private tryLock(): ReturnType<typeof tryFlock> {
    return (
      attempt(() =>
        withDescriptor(disk.open(native(this.path), 'r'), (fd) => tryFlock(fd, 'shared')),
      ) ?? 'unsupported'
    );
  }

  remove(): void {
    ignoring(['ENOENT'], () => disk.unlink(native(this.path)));
    ignoring(['ENOTEMPTY', 'EEXIST', 'ENOENT'], () => disk.rmdir(native(directoryOf(this.path))));
  }
}

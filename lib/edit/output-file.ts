// The output file of `mulch -o` and of RxMulch.
import { attempt, errno, ignoring, ioError, MulchError } from '../base/errors.js';
import type { Message } from '../base/findings.js';
import {
  directoryOf,
  fromSpelling,
  joinPath,
  nameOf,
  native,
  pathText,
  type BytePath,
} from '../base/paths.js';
import { IS_WINDOWS } from '../base/platform.js';
import { deviceNamed } from '../base/windows-paths.js';
import { accessOf, copyAccess, describeLost, type Access } from '../disk/access.js';
import { constants, disk } from '../disk/calls.js';
import { hasHoles, openRegular } from '../disk/content.js';
import { withDescriptor, writeAllSync } from '../disk/descriptor.js';
import { hasKoffi } from '../disk/libc.js';
import { refuseUnseenAcl } from '../disk/unseen-acl.js';
import { realPath } from '../disk/lookup.js';
import { inodeOf, isUnchanged, statsAt, statsOf, type Stats } from '../disk/metadata.js';
import { syncDirectory, syncFile } from '../disk/sync.js';
import { newToken, TemporaryFile } from '../disk/temporary.js';
import { changedMeanwhile } from './commit/install.js';
import { Lock } from './commit/lock.js';

/** Where `-o` writes. Unless `finish` succeeds, a regular file stays as it was. */
export interface OutputFile {
  /** Set for a device, FIFO or descriptor, which is written directly and not through a temporary file. */
  readonly directStats?: Stats;
  write(bytes: Buffer): void;
  finish(): Promise<void>;
  /** Releases what is left. It must also be called after `finish`. */
  abandon(): void;
}

const CANNOT_REPLACE = ['EBUSY', 'EXDEV', 'EPERM', 'EACCES', 'EROFS'];
const DESCRIPTOR_PATH = /^\/(?:dev\/(stdout|stderr)|(?:dev|proc\/self)\/fd\/(\d+))$/;

/** Follows symlinks also to a file that does not exist yet. */
function finalPath(path: BytePath): BytePath {
  const directory = realPath(directoryOf(path));
  const link = ignoring(['EINVAL', 'ENOENT'], () => disk.readlink(native(path), 'latin1'));
  if (link === undefined) return joinPath(directory, nameOf(path));
  return finalPath(
    fromSpelling(link).startsWith('/')
      ? fromSpelling(link)
      : joinPath(directory, fromSpelling(link)),
  );
}

/** For a descriptor that belongs to the caller, and stays open. */
export function directOutput(fd: number): OutputFile {
  return {
    directStats: statsOf(fd),
    write: (bytes) => writeAllSync(fd, bytes),
    finish: () => Promise.resolve(),
    abandon: () => undefined,
  };
}

/** The reader of a FIFO sees its end only when it is closed, and a program may run on for long. */
function specialFile(path: BytePath): OutputFile {
  const fd = disk.open(native(path), constants.O_WRONLY);
  let isOpen = true;
  return {
    ...directOutput(fd),
    abandon(): void {
      if (isOpen) attempt(() => disk.close(fd));
      isOpen = false;
    },
  };
}

/** Reading a file that is being appended to would never end. */
export function refuseSameFile(input: Stats | undefined, output: Stats, inputName: string): void {
  if (!input || inodeOf(input) !== inodeOf(output)) return;
  const reason = 'this input is also the output; write to another file, or edit it in place';
  throw new MulchError('IO', reason, { path: inputName });
}

/** A file that may be written but not read still shows its ACL. */
function accessAt(path: BytePath, stats: Stats): Access {
  const fd = ignoring(['EACCES'], () => openRegular(path)) ?? openRegular(path, 'write');
  return withDescriptor(fd, () => accessOf(fd, stats));
}

/**
 * Runs a step of replacing a file that exists and may be written. A bind mount cannot be renamed over,
 * and its directory may be read-only, but such a file can still be written into.
 */
function replacing<T>(path: BytePath, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (IS_WINDOWS || !CANNOT_REPLACE.includes(errno(error) ?? '')) throw error;
    throw ioError(
      (cause) => ({ kind: 'cannot-replace-output', cause, path: pathText(path) }),
      error,
    );
  }
}

/** The group and others get only the rights that they had to the file, and may run what they could read. */
function noMoreOpen(mode: number, before: Stats | undefined): number {
  const had = Number(before?.mode ?? mode);
  return mode & (0o700 | had | ((had & 0o044) >> 2));
}

function atomic(
  path: BytePath,
  sync: boolean,
  onWarning: (message: Message) => void,
  mode?: number,
): OutputFile {
  const before = statsAt(path);
  const directory = directoryOf(path);
  if (before) disk.access(native(path), constants.W_OK);
  if (before) refuseUnseenAcl(path);
  if (before && !hasKoffi()) onWarning({ kind: 'no-attributes-kept' });
  const temporary = before
    ? replacing(path, () => TemporaryFile.for(accessAt(path, before), directory, newToken()))
    : new TemporaryFile(directory, newToken(), mode === undefined ? 0o666 : 0o600);
  temporary.keepsHoles = before !== undefined && hasHoles(before);
  return {
    write: (bytes) => temporary.write(bytes),
    async finish(): Promise<void> {
      temporary.complete();
      // The input may have taken long, so the access is read again.
      if (before)
        for (const each of describeLost(copyAccess(temporary.fd, accessAt(path, before))))
          onWarning(each);
      if (mode !== undefined)
        disk.fchmod(temporary.fd, noMoreOpen(mode, before && statsOf(temporary.fd)));
      if (sync) await syncFile(temporary.fd);
      const lock = new Lock(directory);
      await lock.take(onWarning);
      try {
        if (before && !isUnchanged(before, statsAt(path))) throw changedMeanwhile();
        if (before) replacing(path, () => temporary.renameTo(path));
        else temporary.renameTo(path);
      } finally {
        lock.discard();
      }
      if (sync) await syncDirectory(directory);
    },
    abandon: () => temporary.discard(),
  };
}

/** With `mode`, a regular file gets that one. */
export function openOutput(
  path: BytePath,
  sync: boolean,
  onWarning: (message: Message) => void,
  mode?: number,
): OutputFile {
  // These lead to whatever the shell opened; replacing that file would cut the shell off from it.
  const [named, stream, number] = DESCRIPTOR_PATH.exec(path) ?? [];
  if (named) return directOutput(Number(number ?? (stream === 'stdout' ? 1 : 2)));
  if (IS_WINDOWS && deviceNamed(path)) return specialFile(path);
  const stats = disk.stat(native(path), { throwIfNoEntry: false });
  if (stats?.isDirectory()) throw new MulchError('IO', 'is a directory');
  if (stats ? stats.isFile() : !path.endsWith('/'))
    return atomic(finalPath(path), sync, onWarning, mode);
  return specialFile(path);
}

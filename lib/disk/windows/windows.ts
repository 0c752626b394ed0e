// Makes the calls behind the door of `disk` mean on Windows what they mean on Unix.
//
// A file's ACL and its attributes pass for two extended attributes, so that they are copied to a draft, and
// kept with a backup, by the same code. Windows asks for them by path, so the path of each descriptor is noted.
import type fs from 'node:fs';
import { defined } from '../../base/assert.js';
import { errno, ignoring, reasonOf } from '../../base/errors.js';
import { native, type BytePath } from '../../base/paths.js';
import { sleepSync } from '../../base/scheduling.js';
import { deviceNamed } from '../../base/windows-paths.js';
import { hasKoffi } from '../libc.js';
import {
  assertDeletable,
  ATTRIBUTE,
  getAttributes,
  getSecurity,
  moveToFreeName,
  setAttributes,
  setSecurity,
} from './win32.js';

export const WINDOWS_ACL = 'system.ntfs_acl';
const WINDOWS_ATTRIBUTES = 'system.ntfs_attrib';

// Read-only goes with the mode. Archive is left as Windows sets it, since it tells a backup program of the change.
const COPIED_BITS = ATTRIBUTE.hidden | ATTRIBUTE.system | ATTRIBUTE.unindexed;
// A virus scanner or an indexer holds a new file for a moment. These pauses add up to two thirds of a second.
const PAUSES_MS = [5, 10, 20, 40, 80, 160, 320];
const IN_USE = ['EBUSY', 'EPERM'];

/** The calls that behave differently on Windows. */
interface AdaptedCalls {
  open: typeof fs.openSync;
  openHandle: (path: fs.PathLike, flags: number) => Promise<fs.promises.FileHandle>;
  appendFileAsync: (path: fs.PathLike, bytes: Buffer) => Promise<void>;
  createReadStream: typeof fs.createReadStream;
  read: typeof fs.readSync;
  link: typeof fs.linkSync;
  rename: typeof fs.renameSync;
  renameNoReplace: (from: BytePath, to: BytePath) => void;
  flistxattr: (fd: number) => string[];
  fgetxattr: (fd: number, name: string) => Buffer;
  fsetxattr: (fd: number, name: string, value: Buffer) => void;
}

const orDevice = (path: fs.PathLike): fs.PathLike => deviceNamed(String(path)) ?? path;

function patiently<T>(call: () => T): T {
  for (const pauses = [...PAUSES_MS]; ;) {
    try {
      return call();
    } catch (cause) {
      const [code = '', pause] = [errno(cause), pauses.shift()];
      if (!IN_USE.includes(code)) throw cause;
      const reason =
        code === 'EBUSY'
          ? 'another program has it open'
          : `${reasonOf(cause)}; another program may have it open`;
      if (pause === undefined) throw Object.assign(new Error(reason, { cause }), { code });
      sleepSync(pause);
    }
  }
}

export function forWindows<Calls extends AdaptedCalls>(unix: Calls): Calls {
  const paths = new Map<number, string>();
  const pathOf = (fd: number): string => defined(paths.get(fd));
  const adapted: AdaptedCalls = {
    open(path, flags, mode): number {
      const fd = patiently(() => unix.open(orDevice(path), flags, mode));
      paths.set(fd, String(path));
      return fd;
    },
    openHandle: (path, flags) => unix.openHandle(orDevice(path), flags),
    appendFileAsync: (path, bytes) => unix.appendFileAsync(orDevice(path), bytes),
    createReadStream: (path, options) => unix.createReadStream(orDevice(path), options),
    // A pipe whose writer has gone answers with an error.
    read: ((...args: Parameters<typeof fs.readSync>) =>
      ignoring(['EOF'], () => unix.read(...args)) ?? 0) as typeof fs.readSync,
    // A link to a file that is held could not be removed again. The caller makes a copy instead.
    link(from, to): void {
      if (hasKoffi()) assertDeletable(String(from));
      unix.link(from, to);
    },
    rename: (from, to) => patiently(() => unix.rename(from, to)),
    renameNoReplace: (from, to) => patiently(() => moveToFreeName(native(from), native(to))),
    flistxattr(fd): string[] {
      if (!hasKoffi()) return [];
      const hasAcl = ignoring(['ENOTSUP'], () => getSecurity(pathOf(fd))) !== undefined;
      return hasAcl ? [WINDOWS_ACL, WINDOWS_ATTRIBUTES] : [WINDOWS_ATTRIBUTES];
    },
    fgetxattr: (fd, name) =>
      name === WINDOWS_ACL
        ? getSecurity(pathOf(fd))
        : Buffer.from(String(getAttributes(pathOf(fd)) & COPIED_BITS)),
    fsetxattr(fd, name, value): void {
      const path = pathOf(fd);
      if (name === WINDOWS_ACL) ignoring(['ENOTSUP'], () => setSecurity(path, value));
      else setAttributes(path, (getAttributes(path) & ~COPIED_BITS) | Number(value.toString()));
    },
  };
  return { ...unix, ...adapted };
}

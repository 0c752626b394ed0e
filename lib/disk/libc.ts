// The system calls that Node lacks, reached in the C library through the optional package koffi.
// The macOS forms follow its manual pages, and have not been run.
import { getSystemErrorMap } from 'node:util';
import { ignoring, rethrowIfBug } from '../base/errors.js';
import { IS_64_BIT, IS_LINUX, IS_MACOS, IS_WINDOWS } from '../base/platform.js';
import * as load from '../base/lazy.js';
import type { BytePath } from '../base/paths.js';
import { EMPTY } from '../base/utf8.js';

/** On macOS an ACL is no extended attribute. Here it passes for one, in its portable binary form. */
export const MACOS_ACL = 'system.macos_acl';

const ACL_TYPE_EXTENDED = 0x100;
const LOCK = { shared: 1, exclusive: 2, now: 4 };
const POLLIN = 1;
const F_SETPIPE_SZ = 1031;
const FICLONE = 0x40049409;
const AT_FDCWD = -100;
const RENAME_NOREPLACE = 1;
const RENAME_EXCL = 4;
// Linux allows no more, for a value or for the list of names.
const USUAL_VALUE_BYTES = 65_536;

type CFunction = (...args: unknown[]) => unknown;

let library: { func(prototype: string): CFunction } | null | undefined;
const functions = new Map<string, CFunction | undefined>();
let scratch: Buffer | undefined;

/** koffi reports a missing binary, library or function with a plain error that has no code. */
function ifAvailable<T>(find: () => T): T | undefined {
  try {
    return find();
  } catch (error) {
    rethrowIfBug(error);
    return undefined;
  }
}

let isKoffiThere: boolean | undefined;

/** Loads koffi, which takes about 10 ms. Without it, each call here fails with ENOSYS. */
export function hasKoffi(): boolean {
  return (isKoffiThere ??= IS_WINDOWS ? ifAvailable(load.koffi) !== undefined : hasLibc());
}

function hasLibc(): boolean {
  if (library === undefined)
    library = ((IS_LINUX || IS_MACOS) && ifAvailable(() => load.koffi().load(null))) || null;
  return library !== null;
}

function systemError(number: number, prototype: string): Error {
  const [code = 'UNKNOWN', message = `error ${number}`] = getSystemErrorMap().get(-number) ?? [];
  return Object.assign(new Error(message), { code, errno: -number, syscall: prototype });
}

function notImplemented(prototype: string): Error {
  return Object.assign(new Error('function not implemented'), {
    code: 'ENOSYS',
    syscall: prototype,
  });
}

/** Calls a C function, and throws as `node:fs` would if it answers -1 or a null pointer. */
function call(prototype: string, ...args: unknown[]): unknown {
  if (!functions.has(prototype))
    functions.set(prototype, hasLibc() ? ifAvailable(() => library?.func(prototype)) : undefined);
  const bound = functions.get(prototype);
  if (!bound) throw notImplemented(prototype);
  const result = bound(...args);
  if (result === -1 || result === null) throw systemError(load.koffi().errno(), prototype);
  return result;
}

function cString(bytes: string): Buffer {
  return Buffer.from(`${bytes}\0`, 'latin1');
}

/** What a call that fills a buffer has to give. With no buffer, such a call answers with the size. */
function fetched(fill: (into: Buffer | null, size: number) => unknown): Buffer {
  scratch ??= Buffer.allocUnsafeSlow(USUAL_VALUE_BYTES);
  // Mostly there is nothing, and to ask for the size is the cheapest way to learn that. Besides, macOS
  // cuts a larger value short in silence.
  const size = Number(fill(null, 0));
  if (size === 0) return EMPTY;
  const into = size > scratch.length ? Buffer.allocUnsafeSlow(size) : scratch;
  return into.subarray(0, Number(fill(into, into.length)));
}

function withMacosAcl<T>(acl: unknown, use: (acl: unknown) => T): T {
  try {
    return use(acl);
  } finally {
    call('int acl_free(void *)', acl);
  }
}

function macosAclOf(fd: number): Buffer | undefined {
  const acl = ignoring(['ENOENT', 'ENOTSUP'], () =>
    call('void *acl_get_fd_np(int, int)', fd, ACL_TYPE_EXTENDED),
  );
  if (!acl) return undefined;
  return withMacosAcl(acl, () => {
    const bytes = Buffer.alloc(Number(call('intptr_t acl_size(void *)', acl)));
    call('intptr_t acl_copy_ext(void *, void *, intptr_t)', bytes, acl, bytes.length);
    return bytes;
  });
}

function setMacosAcl(fd: number, value: Buffer | undefined): void {
  withMacosAcl(
    value ? call('void *acl_copy_int(void *)', value) : call('void *acl_init(int)', 0),
    (acl) => call('int acl_set_fd_np(int, void *, int)', fd, acl, ACL_TYPE_EXTENDED),
  );
}

/** The names have one latin1 character for each byte. */
export function flistxattr(fd: number): string[] {
  const list = fetched((into, size) =>
    IS_MACOS
      ? call('intptr_t flistxattr(int, void *, size_t, int)', fd, into, size, 0)
      : call('intptr_t flistxattr(int, void *, size_t)', fd, into, size),
  );
  const names = list.length === 0 ? [] : list.toString('latin1', 0, list.length - 1).split('\0');
  return IS_MACOS && macosAclOf(fd) ? [...names, MACOS_ACL] : names;
}

export function fgetxattr(fd: number, name: string): Buffer {
  if (name === MACOS_ACL) return macosAclOf(fd) ?? EMPTY;
  const value = fetched((into, size) =>
    IS_MACOS
      ? call(
          'intptr_t fgetxattr(int, void *, void *, size_t, uint32_t, int)',
          fd,
          cString(name),
          into,
          size,
          0,
          0,
        )
      : call('intptr_t fgetxattr(int, void *, void *, size_t)', fd, cString(name), into, size),
  );
  return Buffer.from(value);
}

export function fsetxattr(fd: number, name: string, value: Buffer): void {
  const args = [fd, cString(name), value, value.length, 0];
  if (name === MACOS_ACL) setMacosAcl(fd, value);
  else if (IS_MACOS) call('int fsetxattr(int, void *, void *, size_t, uint32_t, int)', ...args, 0);
  else call('int fsetxattr(int, void *, void *, size_t, int)', ...args);
}

export function fremovexattr(fd: number, name: string): void {
  if (name === MACOS_ACL) setMacosAcl(fd, undefined);
  else if (IS_MACOS) call('int fremovexattr(int, void *, int)', fd, cString(name), 0);
  else call('int fremovexattr(int, void *)', fd, cString(name));
}

/** Takes a lock that lasts until the descriptor is closed, or fails with EAGAIN. */
export function flock(fd: number, kind: 'shared' | 'exclusive'): void {
  call('int flock(int, int)', fd, LOCK[kind] | LOCK.now);
}

/** The C library's own `fsync`. On macOS, Node's also flushes the drive's cache, and this does not. */
export function plainFsync(fd: number): void {
  call('int fsync(int)', fd);
}

/** Sets times to the nanosecond. Only where C's `timespec` is two 64-bit numbers. */
export function futimens(fd: number, atimeNs: bigint, mtimeNs: bigint): void {
  if (!IS_64_BIT) throw notImplemented('futimens');
  const BILLION = 1_000_000_000n;
  const times = [atimeNs, mtimeNs].flatMap((time) => {
    const nanoseconds = ((time % BILLION) + BILLION) % BILLION;
    return [(time - nanoseconds) / BILLION, nanoseconds];
  });
  call('int futimens(int, void *)', fd, BigInt64Array.from(times));
}

/** Lets an empty file share the blocks of another, on a file system that copies on write. */
export function clone(to: number, from: number): void {
  if (!IS_LINUX) throw notImplemented('ioctl');
  call('int ioctl(int, unsigned long, ...)', to, FICLONE, 'int', from);
}

/** A rename that fails with EEXIST where it would replace something. */
export function renameNoReplace(from: BytePath, to: BytePath): void {
  const [source, target] = [cString(from), cString(to)];
  if (IS_MACOS) call('int renamex_np(void *, void *, unsigned int)', source, target, RENAME_EXCL);
  else
    call(
      'int renameat2(int, void *, int, void *, unsigned int)',
      AT_FDCWD,
      source,
      AT_FDCWD,
      target,
      RENAME_NOREPLACE,
    );
}

export function setPipeSize(fd: number, bytes: number): void {
  if (!IS_LINUX) throw notImplemented('fcntl');
  call('int fcntl(int, int, ...)', fd, F_SETPIPE_SZ, 'int', bytes);
}

/** Whether a read would return at once, with data or at the end. */
export function isReadable(fd: number): boolean {
  // A `struct pollfd` is an int and two shorts.
  const request = new Int32Array([fd, 0]);
  new Int16Array(request.buffer)[2] = POLLIN;
  return call('int poll(void *, unsigned int, int)', request, 1, 0) === 1;
}

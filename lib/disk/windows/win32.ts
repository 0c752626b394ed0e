// The calls of Windows that Node lacks, reached through the optional package koffi.
import { toNamespacedPath } from 'node:path';
import { attempt } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { hasKoffi } from '../libc.js';

/** The bits of a file's attributes. */
export const ATTRIBUTE = {
  readOnly: 0x1,
  hidden: 0x2,
  system: 0x4,
  archive: 0x20,
  unindexed: 0x2000,
} as const;

const INVALID_FILE_ATTRIBUTES = 0xffffffff;
const FILE_ATTRIBUTE_NORMAL = 0x80;
const SECURITY = { owner: 1, group: 2, dacl: 4 };
const CONTROL = { at: 2, autoInheritRequired: 0x100, autoInherited: 0x400 };
// An ACL has at most 64 KiB, and its header, owner and group add little.
const MOST_DESCRIPTOR_BYTES = 66_000;
const MOVEFILE_WRITE_THROUGH = 8;
const [DELETE, SHARE_ALL, OPEN_EXISTING, INVALID_HANDLE] = [0x10000, 7, 3, -1];

const ERRORS = new Map<number, readonly [string, string]>([
  [1, ['ENOTSUP', 'operation not supported']],
  [2, ['ENOENT', 'no such file or directory']],
  [3, ['ENOENT', 'no such file or directory']],
  [5, ['EPERM', 'operation not permitted']],
  [17, ['EXDEV', 'it lies on another drive']],
  [19, ['EROFS', 'read-only file system']],
  [32, ['EBUSY', 'another program has it open']],
  [33, ['EBUSY', 'another program has locked a part of it']],
  [50, ['ENOTSUP', 'operation not supported']],
  [80, ['EEXIST', 'file already exists']],
  [112, ['ENOSPC', 'no space left on device']],
  [123, ['EINVAL', 'Windows allows no such name']],
  [183, ['EEXIST', 'file already exists']],
]);

type Win32Function = (...args: unknown[]) => number;

const functions = new Map<string, Win32Function>();
let scratch: Buffer | undefined;

function bound(library: string, prototype: string): Win32Function {
  if (!hasKoffi())
    throw Object.assign(new Error('the package koffi is missing'), { code: 'ENOSYS' });
  const found =
    functions.get(prototype) ?? (load.koffi().load(library).func(prototype) as Win32Function);
  functions.set(prototype, found);
  return found;
}

/** Throws as `node:fs` would if the call answers with `failure`. */
function call(library: string, prototype: string, args: readonly unknown[], failure = 0): number {
  // To look this one up after the call could itself set another error.
  const lastError = bound('kernel32.dll', 'uint32_t __stdcall GetLastError()');
  const result = bound(library, prototype)(...args);
  if (result !== failure) return result;
  const number = lastError();
  const [code, message] = ERRORS.get(number) ?? ['UNKNOWN', `error ${number} of Windows`];
  throw Object.assign(new Error(message), { code, syscall: prototype });
}

/** In this form, a path may be longer than 260 characters. */
const wide = (path: string | Buffer): string => toNamespacedPath(path.toString());

export function getAttributes(path: string | Buffer): number {
  return call(
    'kernel32.dll',
    'uint32_t __stdcall GetFileAttributesW(str16)',
    [wide(path)],
    INVALID_FILE_ATTRIBUTES,
  );
}

export function setAttributes(path: string | Buffer, bits: number): void {
  call('kernel32.dll', 'int __stdcall SetFileAttributesW(str16, uint32_t)', [
    wide(path),
    bits & ~FILE_ATTRIBUTE_NORMAL || FILE_ATTRIBUTE_NORMAL,
  ]);
}

/** The owner, the group and the ACL, as a self-relative security descriptor. */
export function getSecurity(path: string): Buffer {
  scratch ??= Buffer.alloc(MOST_DESCRIPTOR_BYTES);
  const wanted = SECURITY.owner | SECURITY.group | SECURITY.dacl;
  const prototype = 'int __stdcall GetFileSecurityW(str16, uint32_t, void *, uint32_t, void *)';
  call('advapi32.dll', prototype, [
    wide(path),
    wanted,
    scratch,
    scratch.length,
    new Uint32Array(1),
  ]);
  const length = call('advapi32.dll', 'uint32_t __stdcall GetSecurityDescriptorLength(void *)', [
    scratch,
  ]);
  return Buffer.from(scratch.subarray(0, length));
}

/**
 * The ACL must take. To give a file away needs a privilege, so the owner and the group are only tried.
 * The newer `SetNamedSecurityInfoW` would merge the folder's ACL into it, where an exact copy is wanted.
 */
export function setSecurity(path: string, given: Buffer): void {
  const descriptor = Buffer.from(given);
  const control = descriptor.readUInt16LE(CONTROL.at);
  // Without the request, the file would lose the mark by which it follows its folder's ACL.
  if (control & CONTROL.autoInherited)
    descriptor.writeUInt16LE(control | CONTROL.autoInheritRequired, CONTROL.at);
  const set = (parts: number): number =>
    call('advapi32.dll', 'int __stdcall SetFileSecurityW(str16, uint32_t, void *)', [
      wide(path),
      parts,
      descriptor,
    ]);
  attempt(() => set(SECURITY.owner | SECURITY.group));
  set(SECURITY.dacl);
}

/** Fails with EBUSY if another program holds the file in a way that keeps it from being deleted or replaced. */
export function assertDeletable(path: string): void {
  const handle = call(
    'kernel32.dll',
    'intptr_t __stdcall CreateFileW(str16, uint32_t, uint32_t, void *, uint32_t, uint32_t, void *)',
    [wide(path), DELETE, SHARE_ALL, null, OPEN_EXISTING, 0, null],
    INVALID_HANDLE,
  );
  call('kernel32.dll', 'int __stdcall CloseHandle(intptr_t)', [handle]);
}

/** Fails with EEXIST where it would replace something. */
export function moveToFreeName(from: string | Buffer, to: string | Buffer): void {
  call('kernel32.dll', 'int __stdcall MoveFileExW(str16, str16, uint32_t)', [
    wide(from),
    wide(to),
    MOVEFILE_WRITE_THROUGH,
  ]);
}

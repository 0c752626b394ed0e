// The one door to the file system: the linter lets no other file call `node:fs`. The tests
// replace members of `disk` to fail each call in turn, so callers must not keep a copy of one.
import type { PathLike } from 'node:fs';
import { IS_WINDOWS } from '../base/platform.js';
import {
  clone,
  fgetxattr,
  flistxattr,
  flock,
  fremovexattr,
  fsetxattr,
  futimens,
  isReadable,
  plainFsync,
  renameNoReplace,
  setPipeSize,
} from './libc.js';
import { getAttributes, setAttributes } from './windows/win32.js';
import { correctedForWindows } from './windows/windows-node.js';
import { forWindows } from './windows/windows.js';

// An import would copy all of `fs`, which loads the slow `fs.promises`.
const fs = process.getBuiltinModule('node:fs');

export const constants = fs.constants;

const calls = {
  // These only look.
  access: fs.accessSync,
  fstat: fs.fstatSync,
  lstat: fs.lstatSync,
  read: fs.readSync,
  readAsync: fs.read,
  readdir: fs.readdirSync,
  readFile: fs.readFileSync,
  readlink: fs.readlinkSync,
  realpath: fs.realpathSync.native,
  stat: fs.statSync,
  statfs: fs.statfsSync,
  isReadable,
  flistxattr,
  fgetxattr,
  getAttributes,
  createReadStream: fs.createReadStream,

  // These change a file's content or its metadata.
  open: fs.openSync,
  close: fs.closeSync,
  write: fs.writeSync,
  writeAsync: fs.write,
  ftruncate: fs.ftruncateSync,
  chmod: fs.chmodSync,
  fchmod: fs.fchmodSync,
  lchown: fs.lchownSync,
  fchown: fs.fchownSync,
  futimes: fs.futimesSync,
  futimens,
  fsetxattr,
  fremovexattr,
  setAttributes,
  clone,
  flock,
  setPipeSize,
  fsync: fs.fsyncSync,
  fsyncAsync: fs.fsync,
  plainFsync,
  // `fs.promises` is slow to load, so it is reached only when it is called.
  openHandle: (path: PathLike, flags: number) => fs.promises.open(path, flags),
  appendFileAsync: (path: PathLike, bytes: Buffer) => fs.promises.appendFile(path, bytes),

  // These change the names in a directory.
  link: fs.linkSync,
  symlink: fs.symlinkSync,
  rename: fs.renameSync,
  renameNoReplace,
  unlink: fs.unlinkSync,
  mkdir: fs.mkdirSync,
  rmdir: fs.rmdirSync,
};

/** The system calls, under their own names. Each is synchronous unless its name says otherwise. */
export const disk: typeof calls = IS_WINDOWS ? forWindows(correctedForWindows(calls)) : calls;

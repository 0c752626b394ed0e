// Corrects four things that Node and libuv get wrong on Windows: long paths in a Buffer, device
// numbers, the types of reparse points in a listing, and writes to the console.
import type fs from 'node:fs';
import { win32 } from 'node:path';
import type { WriteStream } from 'node:tty';
import { attempt } from '../../base/errors.js';
import * as load from '../../base/lazy.js';

/** The calls whose first argument is a path, and those that take a second path. */
const WITH_ONE_PATH = [
  'access',
  'appendFileAsync',
  'chmod',
  'createReadStream',
  'lstat',
  'mkdir',
  'open',
  'openHandle',
  'readdir',
  'readFile',
  'readlink',
  'realpath',
  'rmdir',
  'stat',
  'statfs',
  'unlink',
] as const;
const WITH_TWO_PATHS = ['link', 'rename'] as const;

type PathCall = (typeof WITH_ONE_PATH)[number] | (typeof WITH_TWO_PATHS)[number] | 'symlink';

interface NodeCalls extends Record<PathCall, (...args: never[]) => unknown> {
  close: typeof fs.closeSync;
  fstat: typeof fs.fstatSync;
  lstat: typeof fs.lstatSync;
  open: typeof fs.openSync;
  readdir: typeof fs.readdirSync;
  realpath: typeof fs.realpathSync.native;
  stat: typeof fs.statSync;
  write: typeof fs.writeSync;
  writeAsync: typeof fs.write;
}

/** One latin1 character for each byte, so that `win32` can work on a path that is not UTF-8. */
const bytesOf = (path: fs.PathLike): string =>
  (Buffer.isBuffer(path) ? path : Buffer.from(String(path))).toString('latin1');

const absoluteBytesOf = (path: fs.PathLike): string =>
  win32.resolve(bytesOf(win32.resolve('.')), bytesOf(path));

/** A path longer than 260 characters needs the prefix `\\?\`. Node 20 adds it only to a string. */
function withLongPaths<Calls extends NodeCalls>(node: Calls): Calls {
  const prefixed = (path: unknown): unknown =>
    Buffer.isBuffer(path) && path.length > 0
      ? Buffer.from(win32.toNamespacedPath(absoluteBytesOf(path)), 'latin1')
      : path;
  const prefixing = (name: PathCall, ...places: number[]): [PathCall, unknown] => [
    name,
    (...args: unknown[]): unknown =>
      Reflect.apply(
        node[name],
        node,
        args.map((arg, at) => (places.includes(at) ? prefixed(arg) : arg)),
      ),
  ];
  return {
    ...node,
    ...Object.fromEntries([
      ...WITH_ONE_PATH.map((name) => prefixing(name, 0)),
      ...WITH_TWO_PATHS.map((name) => prefixing(name, 0, 1)),
      // The first argument is the content of the link, which may be relative.
      prefixing('symlink', 1),
    ]),
  };
}

/**
 * On Windows 11, libuv 1.49 and 1.50 take `dev` from the wrong field when they look up a path, so
 * `lstat` and `fstat` disagree about the same file. A number that `fstat` has never given is
 * therefore replaced with that of the open directory. With a sound libuv this costs one open for
 * each volume. Only bigint results are corrected, since no caller compares the others.
 */
function withTrueDevices<Calls extends NodeCalls>(node: Calls): Calls {
  const confirmed = new Set<bigint>();
  const deviceOf = (directory: fs.PathLike): bigint => {
    const fd = node.open(directory, 'r');
    try {
      const { dev } = node.fstat(fd, { bigint: true });
      confirmed.add(dev);
      return dev;
    } finally {
      node.close(fd);
    }
  };
  const parentOf = (path: fs.PathLike): Buffer =>
    Buffer.from(win32.dirname(absoluteBytesOf(path)), 'latin1');
  const correcting =
    (name: 'stat' | 'lstat') =>
    (path: fs.PathLike, options?: fs.StatSyncOptions): fs.Stats | fs.BigIntStats | undefined => {
      const stats = node[name](path, options);
      if (typeof stats?.dev !== 'bigint' || confirmed.has(stats.dev)) return stats;
      const directory = (): fs.PathLike =>
        stats.isDirectory()
          ? path
          : parentOf(name === 'stat' ? node.realpath(path, 'buffer') : path);
      stats.dev = attempt(() => deviceOf(directory())) ?? stats.dev;
      return stats;
    };
  return { ...node, stat: correcting('stat'), lstat: correcting('lstat') };
}

/**
 * libuv lists every reparse point as a link, including the files and folders of OneDrive. Its
 * `lstat` counts only symlinks and junctions as links, so each listed link is looked up again.
 */
function withTrueLinks<Calls extends NodeCalls>(node: Calls): Calls {
  const readdir = (
    path: fs.PathLike,
    options: fs.ObjectEncodingOptions & { withFileTypes: true },
  ): fs.Dirent[] => {
    const entries = node.readdir(path, options);
    if (!options?.withFileTypes) return entries;
    for (const entry of entries.filter((entry) => entry.isSymbolicLink())) {
      const name = bytesOf(Buffer.from(entry.name, options.encoding ?? 'utf8'));
      const stats = attempt(() =>
        node.lstat(Buffer.from(win32.join(bytesOf(path), name), 'latin1')),
      );
      if (!stats) continue;
      for (const test of ['isFile', 'isDirectory', 'isSymbolicLink'] as const)
        entry[test] = (): boolean => stats[test]();
    }
    return entries;
  };
  return { ...node, readdir };
}

/**
 * The console reads plain writes in its own code page, and may print escape sequences as text.
 * Node's terminal stream converts UTF-8 and interprets the sequences, and it writes synchronously.
 * A process has only one console, so one stream serves every descriptor that leads to it.
 */
function withConsoleStream<Calls extends NodeCalls>(node: Calls): Calls {
  let screen: WriteStream | undefined;
  // node:tty is slow to load, and a pipe or a file does not need it.
  const isConsole = (fd: number): boolean =>
    node.fstat(fd).isCharacterDevice() && load.tty().isatty(fd);
  const show = (bytes: Buffer): Error | null => {
    screen ??= new (load.tty().WriteStream)(node.open('\\\\.\\CONOUT$', 'r+'))
      // A failure is read from `errored` below. Without a listener, it would end the process.
      .on('error', () => undefined);
    screen.write(Buffer.from(bytes));
    return screen.errored;
  };
  type Write = [fd: number, bytes: Buffer, start: number, size: number, position: number | null];
  return {
    ...node,
    write(...args: Write): number {
      const [fd, bytes, start, size, position] = args;
      if (position !== null || !isConsole(fd)) return node.write(...args);
      const failure = show(bytes.subarray(start, start + size));
      if (failure) throw failure;
      return size;
    },
    writeAsync(...args: [...Write, done: (error: Error | null, size: number) => void]): void {
      const [fd, bytes, start, size, position, done] = args;
      if (position !== null || !isConsole(fd)) node.writeAsync(...args);
      else setImmediate(done, show(bytes.subarray(start, start + size)), size);
    },
  };
}

export function correctedForWindows<Calls extends NodeCalls>(node: Calls): Calls {
  return withConsoleStream(withTrueLinks(withTrueDevices(withLongPaths(node))));
}

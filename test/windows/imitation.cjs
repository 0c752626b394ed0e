// Preloaded into a command on Unix to imitate Node on Windows, including faults that Wine lacks.
// The root directory is drive Z. Each fault follows the source of Node 20 or of libuv.
const fs = require('node:fs');
const { isatty } = require('node:tty');

const childProcess = require('node:child_process');
const { spawnSync } = childProcess;
// koffi cannot be loaded here, so the commands ask this program about ACLs.
childProcess.spawnSync = (program, ...rest) =>
  program === 'icacls' ? { status: 0, stdout: 'f Users:(I)(F)\r\n' } : spawnSync(program, ...rest);

const MAX_PATH = 260;
/** An entry with such a name has a reparse point that is not a link, as the files of OneDrive do. */
const REPARSE_POINT = /cloud/;

const failure = (code, syscall) => Object.assign(new Error(`${code}: imitated`), { code, syscall });
const toWindows = (path) => `Z:${path.replaceAll('/', '\\')}`;

function toUnix(path) {
  if (typeof path === 'number') return path;
  const text = Buffer.from(path).toString('latin1');
  // Node 20 adds the prefix for long paths only to a string.
  if (Buffer.isBuffer(path) && String(path).length >= MAX_PATH && !text.startsWith('\\\\?\\'))
    throw failure('ENOENT', 'open');
  if (/^\\\\\.\\CON(IN|OUT)\$$/.test(text)) return '/dev/tty';
  const unix = Buffer.from(text.replace(/^(\\\\\?\\)?Z:/, '').replaceAll('\\', '/'), 'latin1');
  return Buffer.isBuffer(path) ? unix : String(unix);
}

function wrap(name, around) {
  const real = fs[name];
  fs[name] = (...args) => around(real, ...args);
}

for (const name of 'access chmod lstat mkdir open readdir readFile readlink rmdir stat unlink'.split(
  ' ',
))
  wrap(`${name}Sync`, (real, path, ...rest) => real(toUnix(path), ...rest));
for (const name of ['linkSync', 'renameSync'])
  wrap(name, (real, from, to) => real(toUnix(from), toUnix(to)));

const realpath = fs.realpathSync.native;
fs.realpathSync.native = (path, encoding) => {
  const bytes = Buffer.from(toWindows(realpath(toUnix(path), 'latin1')), 'latin1');
  return encoding === 'buffer' ? bytes : bytes.toString(encoding);
};

// libuv 1.49 and 1.50 read `dev` from the wrong field when they look up a path. On NTFS it is 0.
for (const name of ['lstatSync', 'statSync'])
  wrap(name, (real, ...args) => {
    const stats = real(...args);
    if (stats && !stats.isSymbolicLink()) stats.dev -= stats.dev;
    return stats;
  });

// A listing reports every reparse point as a link.
wrap('readdirSync', (real, ...args) =>
  real(...args).map((entry) =>
    REPARSE_POINT.test(entry.name) ? new fs.Dirent(entry.name, fs.constants.UV_DIRENT_LINK) : entry,
  ),
);

// The console reads a plain write in its own code page, and does not interpret escape sequences.
for (const name of ['writeSync', 'write'])
  wrap(name, (real, fd, bytes, ...rest) => {
    const garbled = () => bytes.map((byte) => (byte > 0x7f || byte === 0x1b ? 0x3f : byte));
    return real(fd, isatty(fd) ? garbled() : bytes, ...rest);
  });

// Process 0 is the caller. Three signals end a process without its handlers, and the others are refused.
const kill = process.kill.bind(process);
process.kill = (pid, signal) => {
  if (signal === 0) return kill(pid, 0);
  if (!['SIGINT', 'SIGTERM', 'SIGKILL'].includes(signal)) throw failure('ENOSYS', 'kill');
  return kill(pid || process.pid, 'SIGKILL');
};

const cwd = toWindows(process.cwd());
process.cwd = () => cwd;
for (const name of ['HOME', 'TMPDIR', 'XDG_STATE_HOME'])
  process.env[name] = toWindows(process.env[name]);
Object.defineProperty(process, 'platform', { value: 'win32' });

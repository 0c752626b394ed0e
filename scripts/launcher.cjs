// The build minifies this to dist/bin/NAME.js. It starts the bundle dist/commands/NAME.js from V8's code
// cache, which saves about 20 ms. The cache is stored at first use, in the user's cache folder. A cache
// that is missing, damaged or not trusted costs that time and nothing else.
//
// An entry holds the compiled code twice, a line end, the kinds of call that it serves, and its origin:
// which Node compiled which file. V8 checks only the length of the source, and crashes on damaged code.
// To compare two copies takes less time than Node needs to load a module with a checksum. The code comes
// first, because V8 would copy it if it did not start at a word boundary.
const fs = require('node:fs');
const { dirname, isAbsolute } = require('node:path');
const { Script } = require('node:vm');

// Each Node, each installation and each set of flags has an entry of its own, since V8 loads all of an entry:
// with the code for edits in it, a small filter call took a tenth longer. Only the newest of a command are kept.
const MOST_ENTRIES = 16;
// V8 begins a cache with hashes of its version and of its flags.
const V8_HEADER_BYTES = 16;
const LF = 10;

const name = __filename.slice(__dirname.length + 1, -'.js'.length);
const filename = `${__dirname}/../commands/${name}.js`;
// Windows has no user ids. There, the access rights of the user's profile keep others out.
const user = process.platform === 'win32' ? undefined : process.geteuid();

const words = process.argv.slice(2);
// An argument may be a secret, so values are left out, and only a short hash of the flags is stored.
const flags = words.flatMap((word) => /^(--[a-z-]+|-[a-zA-Z0]{1,4})/.exec(word)?.[0] ?? []);

/** Any failure here only means that there is no cache. */
function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function hashOf(text, modulus) {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (hash * 257 + text.charCodeAt(at)) % modulus;
  return hash.toString(36);
}

const isPrivate = ({ uid, mode }) => user === undefined || (uid === user && (mode & 0o077) === 0);

/**
 * Whether no other user can replace what is in a folder. Under `sudo`, HOME may be that of another
 * user, and root must neither run code from there nor leave files there.
 */
function isSafe(folder) {
  const { uid, mode } = fs.statSync(folder);
  const isShared = (mode & 0o1002) === 0o002;
  return user === undefined || ((uid === user || uid === 0) && !isShared);
}

/** The folder of the entries, which is made if it is missing. Undefined if it cannot be trusted. */
function cacheFolder() {
  const { XDG_CACHE_HOME = '', LOCALAPPDATA = '', HOME } = process.env;
  const usual = user === undefined ? LOCALAPPDATA : HOME ? `${HOME}/.cache` : '';
  const base = isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : usual;
  if (!isAbsolute(base) || !isSafe(dirname(base))) return undefined;
  const folder = `${base}/${user === undefined ? 'mulch-cache' : 'mulch'}`;
  if (!fs.existsSync(base)) fs.mkdirSync(base, 0o700);
  if (!isSafe(base)) return undefined;
  if (!fs.existsSync(folder)) fs.mkdirSync(folder, 0o700);
  const stats = fs.lstatSync(folder);
  return stats.isDirectory() && isPrivate(stats) ? folder : undefined;
}

function readEntry(path, origin) {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || !isPrivate(stats)) return undefined;
  const bytes = fs.readFileSync(path);
  const originStart = bytes.length - Buffer.byteLength(origin);
  const codeEnd = bytes.lastIndexOf(LF, originStart - 1);
  const code = bytes.subarray(0, codeEnd >> 1);
  const isWhole =
    bytes.toString('utf8', originStart) === origin &&
    code.equals(bytes.subarray(code.length, codeEnd));
  const kinds = bytes.toString('utf8', codeEnd + 1, originStart).split(' ');
  return isWhole ? { kinds, code } : undefined;
}

function writeEntry(path, origin, { kinds, code }) {
  const temporary = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}`;
  const bytes = Buffer.concat([code, code, Buffer.from(`\n${kinds.join(' ')}${origin}`)]);
  try {
    fs.writeFileSync(temporary, bytes, { flag: 'wx', mode: 0o600 });
    fs.renameSync(temporary, path);
  } catch {
    fs.unlinkSync(temporary);
  }
}

/** This also takes the temporary files of calls that were killed. */
function removeOldEntries(folder) {
  const entries = fs
    .readdirSync(folder)
    .filter((entry) => entry.startsWith(`${name}.`))
    .map((entry) => `${folder}/${entry}`)
    .map((path) => ({ path, time: fs.lstatSync(path).mtimeMs }))
    .sort((a, b) => b.time - a.time);
  for (const { path } of entries.slice(MOST_ENTRIES)) fs.unlinkSync(path);
}

/** V8 compiles a function when it is first called, so each kind of call adds to the entry once. */
function kindOfCall(exitCode) {
  return `${Math.min(words.length - flags.length, 3)}:${exitCode}`;
}

function openCache() {
  const folder = cacheFolder();
  if (!folder) return undefined;
  const { execPath, version, arch, execArgv, env } = process;
  const { ino, size, mtimeMs, ctimeMs } = fs.statSync(filename);
  const origin = [execPath, version, arch, filename, ino, size, mtimeMs, ctimeMs].join(' ');
  const key = [execPath, __dirname, env.NODE_OPTIONS, execArgv, [...new Set(flags)].sort()].join(
    ' ',
  );
  const path = `${folder}/${name}.${hashOf(key, 16_777_213)}`;
  return { folder, path, origin, entry: attempt(() => readEntry(path, origin)) };
}

/** Returns the function that adds what this call has compiled to the cache. */
function storer({ folder, path, origin, entry }, script) {
  const before =
    entry && !script.cachedDataRejected ? entry : { kinds: [], code: script.createCachedData() };
  return (exitCode) => {
    const kind = kindOfCall(exitCode);
    if (before.kinds.includes(kind)) return;
    const code = script.createCachedData();
    // The next call could not use what is stored after V8's flags have changed.
    if (code.compare(before.code, 0, V8_HEADER_BYTES, 0, V8_HEADER_BYTES) !== 0) return;
    writeEntry(path, origin, { kinds: [...before.kinds, kind], code });
    removeOldEntries(folder);
  };
}

const cache = attempt(openCache);
const cachedData = cache?.entry?.code;
// The build sees to it that a bundle is ASCII, and latin1 is decoded much sooner than UTF-8.
const script = new Script(fs.readFileSync(filename, 'latin1'), { filename, cachedData });
let store = cache && attempt(() => storer(cache, script));

function storeOnce(exitCode) {
  attempt(() => store?.(exitCode));
  store = undefined;
}

process.on('exit', storeOnce);
// lib/cli/v8-tuning.ts gives this notice, which is the last chance in a long run.
process.on('beforeV8FlagsChange', () => storeOnce(0));
script.runInThisContext()(require, __dirname);
// A thread is ended from outside, without an exit event. It stores what its first task has needed.
if (name === 'mulch-worker')
  require('node:worker_threads').workerData.once('message', () => storeOnce(0));

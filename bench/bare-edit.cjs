// usage: node bare-edit.cjs OLD NEW FILE, or with a listing on stdin in place of FILE
// The floor for a safe edit: the system calls and the two hashes of Mulch, in batches of which one is
// synced while the next is written. It handles no failure.
process.env.UV_THREADPOOL_SIZE = '16';
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { dirname } = require('node:path');
const { promisify } = require('node:util');

// Node has no call for ACLs, nor for a lock that dies with its holder.
const libc = require('koffi').load(null);
const flistxattr = libc.func('intptr_t flistxattr(int, void *, size_t)');
const flock = libc.func('int flock(int, int)');

const BATCH_FILES = 128;
const LOCK_EXCLUSIVE = 2;
const fsync = promisify(fs.fsync);
const hashOf = (bytes) => createHash('sha256').update(bytes).digest('hex');
// A read to the very start of the block would be slow, as lib/disk/read-buffer.ts explains.
const newBuffer = (size) => Buffer.allocUnsafeSlow(48 + size).subarray(48);
let buffer = newBuffer(1 << 20);

function replaced(bytes, old, replacement) {
  if (old.length > 1 || replacement.length > 1)
    return Buffer.from(bytes.toString('latin1').replaceAll(old, replacement), 'latin1');
  const [from, to] = Buffer.from(old + replacement);
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === from) bytes[at] = to;
  return bytes;
}

function draft(path, old, replacement) {
  fs.lstatSync(path);
  const fd = fs.openSync(path, 'r');
  const { size, mode } = fs.fstatSync(fd);
  if (size > buffer.length) buffer = newBuffer(size);
  const bytes = buffer.subarray(0, fs.readSync(fd, buffer, 0, size, 0));
  fs.accessSync(path, fs.constants.W_OK);
  flistxattr(fd, null, 0);
  const before = hashOf(bytes);
  const content = replaced(bytes, old, replacement);
  const out = fs.openSync(`${path}.tmp`, 'wx', 0o600);
  flistxattr(out, null, 0);
  fs.writeSync(out, content);
  fs.fstatSync(out);
  fs.fchmodSync(out, mode);
  return { path, fd, out, line: `${path} ${before} ${hashOf(content)}\n` };
}

async function syncDirectory(path) {
  const fd = fs.openSync(path, 'r');
  await fsync(fd);
  fs.closeSync(fd);
}

/** Returns the function that lets go of the lock. */
function lock(directory) {
  const path = `${directory}/.lock`;
  const fd = fs.openSync(path, 'wx');
  flock(fd, LOCK_EXCLUSIVE);
  fs.writeSync(fd, String(process.pid));
  return () => {
    fs.unlinkSync(path);
    fs.closeSync(fd);
  };
}

async function commit(drafts, journal) {
  const directories = [...new Set(drafts.map(({ path }) => dirname(path)))];
  fs.writeSync(journal, drafts.map(({ line }) => line).join(''));
  await Promise.all([journal, ...drafts.map(({ out }) => out)].map((fd) => fsync(fd)));
  const unlocks = directories.map(lock);
  for (const { path, fd, out } of drafts) {
    fs.closeSync(out);
    fs.lstatSync(path);
    fs.linkSync(path, `${path}.bak`);
    fs.fstatSync(fd);
  }
  await Promise.all(directories.map(syncDirectory));
  for (const { path, fd } of drafts) {
    fs.lstatSync(path);
    fs.renameSync(`${path}.tmp`, path);
    fs.fstatSync(fd);
    fs.closeSync(fd);
  }
  for (const unlock of unlocks) unlock();
  await Promise.all(directories.map(syncDirectory));
}

async function edit(paths, old, replacement) {
  const state = process.env.XDG_STATE_HOME;
  fs.mkdirSync(state, { recursive: true });
  const journal = fs.openSync(`${state}/journal`, 'w');
  await Promise.all([fsync(journal), syncDirectory(state)]);
  let committing;
  for (let at = 0; at < paths.length; at += BATCH_FILES) {
    const drafts = [];
    for (const path of paths.slice(at, at + BATCH_FILES))
      if (drafts.push(draft(path, old, replacement)) % 16 === 0) await new Promise(setImmediate);
    await committing;
    committing = commit(drafts, journal);
  }
  await committing;
}

module.exports = { edit };

if (require.main === module) {
  const [old, replacement, file] = process.argv.slice(2);
  void edit(file ? [file] : fs.readFileSync(0, 'latin1').match(/(?<= {2})\/.*/g), old, replacement);
}

// usage: node bare-edit.cjs OLD NEW < listing
// The floor for a safe edit of files that all change: the system calls and the two hashes of Mulch, in
// batches of which one is synced while the next is written. OLD and NEW are single characters.
process.env.UV_THREADPOOL_SIZE = '16';
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { dirname } = require('node:path');
const { promisify } = require('node:util');

const BATCH_FILES = 128;
const [old, replacement] = process.argv.slice(2).map((text) => text.charCodeAt(0));
const fsync = promisify(fs.fsync);
const hashOf = (bytes) => createHash('sha256').update(bytes).digest('hex');
const buffer = Buffer.allocUnsafeSlow(1 << 18);
fs.mkdirSync(process.env.XDG_STATE_HOME, { recursive: true });
const journal = fs.openSync(`${process.env.XDG_STATE_HOME}/journal`, 'w');

function draft(path) {
  fs.lstatSync(path);
  const fd = fs.openSync(path, 'r');
  const { size, mode } = fs.fstatSync(fd);
  const bytes = buffer.subarray(0, fs.readSync(fd, buffer, 0, size, 0));
  fs.accessSync(path, fs.constants.W_OK);
  const before = hashOf(bytes);
  for (let at = 0; at < size; at++) if (bytes[at] === old) bytes[at] = replacement;
  const out = fs.openSync(`${path}.tmp`, 'wx', 0o600);
  fs.writeSync(out, bytes);
  fs.fstatSync(out);
  fs.fchmodSync(out, mode);
  return { path, fd, out, line: `${path} ${before} ${hashOf(bytes)}\n` };
}

async function syncDirectory(path) {
  const fd = fs.openSync(path, 'r');
  await fsync(fd);
  fs.closeSync(fd);
}

async function commit(drafts) {
  const directories = [...new Set(drafts.map(({ path }) => dirname(path)))];
  fs.writeSync(journal, drafts.map(({ line }) => line).join(''));
  await Promise.all([journal, ...drafts.map(({ out }) => out)].map((fd) => fsync(fd)));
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
  await Promise.all(directories.map(syncDirectory));
}

async function main() {
  const paths = fs.readFileSync(0, 'latin1').match(/(?<= {2})\/.*/g);
  let committing;
  for (let at = 0; at < paths.length; at += BATCH_FILES) {
    const drafts = [];
    for (const path of paths.slice(at, at + BATCH_FILES))
      if (drafts.push(draft(path)) % 16 === 0) await new Promise(setImmediate);
    await committing;
    committing = commit(drafts);
  }
  await committing;
}

void main();

// Imitates the syncs of macOS. By its fcntl(2), a plain fsync only hands data to the drive, and
// F_FULLFSYNC, which is Node's fsync there, makes all that was handed to the same device safe.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import t from 'tap';
import { keepBackupsBeside, Sandbox } from '../support/sandbox.mjs';

keepBackupsBeside();

// koffi chooses its binary by the platform, so it is loaded first.
let skip = false;
try {
  createRequire(import.meta.url)('koffi');
} catch {
  skip = 'needs koffi';
}
Object.defineProperty(process, 'platform', { value: 'darwin' });
const { call, systemError } = await import('../support/in-process.mjs');

function tree(count) {
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [`d${index}/f`, 'a']));
}

/**
 * Runs an edit, and returns its number of flushes. `early` lists the calls that relied on data
 * which was not safe yet. `deviceOf` gives the device of a file with that inode number.
 */
async function flushesOf(box, flags, deviceOf = () => 1n) {
  const unflushed = new Set();
  const early = [];
  const counts = { flushes: 0, plain: 0 };
  const intercept = ({ name, args: [subject], proceed }) => {
    const device = () => deviceOf(fs.fstatSync(subject).ino);
    if (name === 'plainFsync') {
      counts.plain++;
      return void unflushed.add(device());
    }
    if (name === 'fsync') {
      counts.flushes++;
      unflushed.delete(device());
    }
    if (['link', 'rename', 'unlink'].includes(name) && unflushed.size > 0) early.push(name);
    const result = proceed();
    if (/stat$/.test(name) && typeof result?.dev === 'bigint')
      result.dev = deviceOf(Number(result.ino));
    return result;
  };
  const line = `mulch -i ${flags} a b ${Object.keys(box.files()).join(' ')}`;
  const { code } = await call(box, line.split(/ +/), { intercept, batchFiles: 128 });
  return { code, ...counts, early: [...early, ...unflushed] };
}

// The journal is flushed twice when a run starts.
const AT_START = 2;

t.test('a batch flushes the drive once for each step', { skip }, async (t) => {
  for (const [flags, steps] of [
    ['', 3],
    ['--no-backup', 2],
    ['--keep-inode', 4],
  ]) {
    const box = new Sandbox(tree(20), { inMemory: true });
    const { plain, ...rest } = await flushesOf(box, flags);
    t.strictSame(rest, { code: 0, flushes: AT_START + steps, early: [] }, flags);
    t.ok(plain >= 20 * steps, 'each file and directory gets a plain fsync in each step');
    t.equal(box.read('d19/f'), 'b');
  }
});

t.test('each device gets its own flush', { skip }, async (t) => {
  const box = new Sandbox(tree(6), { inMemory: true });
  const other = box.stat('d3').ino;
  t.match(await flushesOf(box, '--no-backup', (ino) => (ino === other ? 2n : 1n)), {
    code: 0,
    flushes: AT_START + 3,
    early: { length: 0 },
  });
});

t.test('a failed flush leaves every file that relied on it unchanged', { skip }, async (t) => {
  const box = new Sandbox(tree(3), { inMemory: true });
  const intercept = ({ name, proceed }) => {
    if (name === 'fsync') throw systemError('EIO', name);
    return proceed();
  };
  const { code } = await call(box, 'mulch -i --no-backup a b d0/f d1/f d2/f', { intercept });
  t.strictSame([code, box.files()], [2, tree(3)]);
});

// What no file system at hand does by itself.
import fs from 'node:fs';
import path from 'node:path';
import t from 'tap';
import { call, faulty, setUp } from '../support/in-process.mjs';
import { ROOT, Sandbox } from '../support/sandbox.mjs';

t.test('inode numbers past 2^53 are told apart', async (t) => {
  const box = new Sandbox({ f: 'a', g: 'a' });
  for (const name of ['f', 'g']) fs.linkSync(box.path(name), box.path(`${name}2`));
  const renumbered = new Map(
    ['f', 'g'].map((name, i) => [box.stat(name).ino, 2n ** 60n + BigInt(i)]),
  );
  const intercept = ({ name, proceed }) => {
    const result = proceed();
    const ino = name.endsWith('stat') && renumbered.get(Number(result?.ino));
    if (ino) result.ino = typeof result.ino === 'bigint' ? ino : Number(ino);
    return result;
  };
  await setUp(box, 'mulch -i --keep-inode --no-backup a aa f g f2', { intercept });
  t.strictSame(box.files(), { f: 'aa', f2: 'aa', g: 'aa', g2: 'aa' });
});

t.test('a bug is no I/O error', async (t) => {
  const box = new Sandbox({ f: 'a' });
  const intercept = ({ name, proceed }) => (name === 'rename' ? null.length : proceed());
  const plain = await call(box, 'mulch -i a b f', { intercept });
  t.match(plain, { code: 2, err: /^mulch: f: internal error \(TypeError.*MULCH_DEBUG/ });
  t.notMatch(plain.err, /^\s+at /m);
  box.options.env.MULCH_DEBUG = '1';
  t.match(await call(box, 'mulch -i a b f', { intercept }), { code: 2, err: /^\s+at intercept/m });
  t.strictSame(box.files(), { f: 'a' });
});

t.test('a system whose rename always replaces', async (t) => {
  const files = { 'a/a1': 'x' };
  const RENAME = 'replall -S --rename-only * / a / b';
  const always = { renameNoReplace: 'ENOSYS' };
  const whole = new Sandbox(files, { inMemory: true });
  const log = [];
  await setUp(whole, RENAME, { intercept: faulty({ always, log }) });
  t.strictSame(whole.files(), { 'b/b1': 'x' });

  // Each call may be the last, also the one that has just claimed the new name.
  for (const fault of ['KILL', 'EIO']) {
    for (let at = log.indexOf('renameNoReplace') + 1; at <= log.length; at++) {
      const box = new Sandbox(files, { inMemory: true });
      await call(box, RENAME, { intercept: faulty({ always, fault, at }) });
      await call(box, 'restbak', { intercept: faulty({ always }) });
      const found = [box.files(), fs.readdirSync(box.dir)];
      t.strictSame(found, [files, ['a']], `${fault} at ${log[at - 1]}, call ${at}`);
      box.remove();
    }
  }
});

t.test('--keep-times without futimens keeps the microsecond', async (t) => {
  for (const fraction of ['000000', '000001', '123457', '999999']) {
    const box = new Sandbox({ f: 'a' }, { inMemory: true });
    box.setUp(`touch -d @1700000000.${fraction} f`);
    const intercept = faulty({ always: { futimens: 'ENOSYS' } });
    await setUp(box, 'mulch -i --keep-times a b f', { intercept });
    const { mtimeNs } = fs.statSync(box.path('f'), { bigint: true });
    t.strictSame([box.read('f'), String(mtimeNs / 1000n)], ['b', `1700000000${fraction}`]);
  }
});

/** A disk that ignores case and gives each spelling its own inode number, as exFAT through FUSE does. */
function ignoringCase() {
  const listed = (typed) => {
    if (path.dirname(typed) === typed) return typed;
    const [directory, name] = [listed(path.dirname(typed)), path.basename(typed)];
    const isSame = (other) => other.toLowerCase() === name.toLowerCase();
    return path.join(directory, fs.readdirSync(directory).find(isSame) ?? name);
  };
  const shifts = new Map();
  return ({ name, args, proceed }) => {
    const [typed] = args;
    for (const at of name.startsWith('rename') || name === 'link' ? [0, 1] : [0]) {
      if (typeof args[at] !== 'string' || args[at].includes('/state/')) continue;
      try {
        args[at] = listed(args[at]);
      } catch {
        // A directory on the way is missing, which the call itself will report.
      }
    }
    const result = proceed();
    const shift = name === 'fstat' ? shifts.get(typed) : typed !== args[0];
    if (name === 'open') shifts.set(result, shift);
    if (shift && typeof result?.ino === 'bigint') result.ino += 2n ** 50n;
    return result;
  };
}

t.test('a disk that ignores case, and numbers inodes by spelling', async (t) => {
  for (const operands of ['d/a.txt d/A.TXT', 'd/A.TXT d/a.txt', 'd/a.txt D/a.txt']) {
    for (const batchFiles of [1, 8]) {
      const box = new Sandbox({ 'd/a.txt': 'x' });
      const options = { intercept: ignoringCase(), batchFiles };
      const { code, err } = await call(box, `mulch -i --no-backup x xy ${operands}`, options);
      t.strictSame([code, box.files()], [0, { 'd/a.txt': 'xy' }], operands);
      t.match(err, /^mulch: 1 replacement, 1 file changed/);
    }
  }
  const box = new Sandbox({ 'a.txt': 'x', 'b.txt': 'y' });
  const options = { intercept: ignoringCase() };
  t.match(await call(box, 'mulch -i --rename-only a B a.txt', options), { err: /name is taken/ });
  await setUp(box, 'mulch -i --rename-only a A a.txt', options);
  t.strictSame(box.files(), { 'A.txt': 'x', 'b.txt': 'y' });
  await setUp(box, 'restbak', options);
  t.strictSame(box.files(), { 'a.txt': 'x', 'b.txt': 'y' });
});

t.test('where case counts, names that differ only in case are different files', async (t) => {
  const box = new Sandbox({ 'd/a': 'x', 'd/A': 'x', 'D/a': 'x' });
  await setUp(box, 'mulch -i --no-backup x y d/a d/A D/a');
  t.strictSame(box.files(), { 'd/a': 'y', 'd/A': 'y', 'D/a': 'y' });
});

t.test("under Node's permission model, a filter works and an edit changes nothing", async (t) => {
  const flag = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const mulch = `node --no-warnings ${flag} --allow-fs-read=* --allow-fs-write=* ${ROOT}/dist/bin/mulch.js`;
  const box = new Sandbox({ f: 'a' });
  t.strictSame(box.sh(`${mulch} a b f`), { code: 0, out: 'b', err: '' });
  for (const operands of ['-i a b f', 'a b f -o f']) {
    t.match(box.sh(`${mulch} ${operands}`), {
      code: 2,
      err: /^mulch: f: .*(Permission Model|restricted)/m,
    });
    t.strictSame(box.files(), { f: 'a' });
  }
});

// What no file system at hand does by itself.
import fs from 'node:fs';
import t from 'tap';
import { call } from '../support/in-process.mjs';
import { Sandbox } from '../support/sandbox.mjs';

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
  await call(box, 'mulch -i --keep-inode --no-backup a aa f g f2', { intercept });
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

// The journals in version-2/ are of two real runs in /srv/site. The first edited old/old.txt and f into
// the store, renamed the directory and its file, and swapped x and y. The second edited f again.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import t from 'tap';
import { identityOf } from '../../dist/lib/disk/identity.js';
import { call, setUp } from '../support/in-process.mjs';
import { Sandbox } from '../support/sandbox.mjs';

const AFTER = { 'new/new.txt': 'new one', f: 'new 2', x: '2', y: '1' };

function asWritten() {
  const box = new Sandbox({ ...AFTER, 'f.bak': 'new two' }, { inMemory: true });
  const key = createHash('sha256').update(identityOf(box.dir).id).digest('hex').slice(0, 32);
  // Only what belongs to the disk that the runs were made on is replaced.
  const adapt = (text) => {
    const line = JSON.parse(text.replaceAll('/srv/site', box.dir));
    if (line.identity)
      line.identity = identityOf((line.directory ?? line.path).replace(/old$/, 'new'));
    if (line.time) fs.utimesSync(box.path(line.backup), 0, (line.time + 0.5) / 1000);
    if (line.token)
      for (const [step, content] of line.command.includes('store')
        ? ['old one', 'old two'].entries()
        : [])
        box.write(`../state/mulch/store/${line.token}/${step}`, content);
    return `${JSON.stringify(line)}\n`;
  };
  for (const name of ['1.jsonl', '2.jsonl'])
    box.write(
      `../state/mulch/runs/${key}/${name}`,
      fs.readFileSync(`${import.meta.dirname}/version-2/${name}`, 'utf8').replace(/.+\n/g, adapt),
    );
  return box;
}

t.test('listed and undone', async (t) => {
  const box = asWritten();
  t.match((await call(box, 'restbak --list')).out, /^2\t.*\t1 file\t.*\n1\t.*\t5 files\t.*\n$/);
  t.equal((await call(box, 'restbak --all')).code, 0);
  t.strictSame(
    [box.files(), box.stored(), box.journals()],
    [{ 'old/old.txt': 'old one', f: 'old two', x: '1', y: '2' }, [], []],
  );
});

t.test('cleaned', async (t) => {
  const box = asWritten();
  t.equal((await call(box, 'restbak --clean')).code, 0);
  t.strictSame([box.files(), box.stored(), box.journals()], [AFTER, [], []]);
});

t.test('between newer runs', async (t) => {
  const box = asWritten();
  await setUp(box, 'mulch -i --rename new newer new new/new.txt f');
  t.match((await call(box, 'restbak --list')).out, /^3\t.*\n2\t.*\n1\t.*\n$/);
  t.match(await call(box, 'restbak --run 1'), { code: 2, err: /first undo that/ });
  await setUp(box, 'restbak --all');
  t.strictSame(
    [box.files(), box.journals()],
    [{ 'old/old.txt': 'old one', f: 'old two', x: '1', y: '2' }, []],
  );
});

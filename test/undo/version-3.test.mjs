// The journals in version-3/ are of two real runs in /srv/site. The first edited com/acme/A and f into the
// store, moved the package, and swapped x and y. The second edited f again. No inode here is that of then,
// as after a fresh clone, so the undo has only the digests to go by.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import t from 'tap';
import { identityOf } from '../../dist/lib/disk/identity.js';
import { call } from '../support/in-process.mjs';
import { Sandbox } from '../support/sandbox.mjs';

const BEFORE = { 'com/acme/A': 'com.acme one', f: 'com.acme two', x: '1', y: '2' };
const AFTER = { 'org/apex/A': 'org.apex one', f: 'org.apex 2', x: '2', y: '1' };

function asWritten() {
  const box = new Sandbox({ ...AFTER, 'f.bak': 'org.apex two' }, { inMemory: true });
  const key = createHash('sha256').update(identityOf(box.dir).id).digest('hex').slice(0, 32);
  const adapt = (text) => {
    const line = JSON.parse(text.replaceAll('/srv/site', box.dir));
    if (line.identity && (line.directory ?? line.path) === box.dir)
      line.identity = identityOf(box.dir);
    if (line.time) fs.utimesSync(box.path(line.backup), 0, (line.time + 0.5) / 1000);
    if (line.command?.includes('--move'))
      for (const [step, name] of ['com/acme/A', 'f'].entries())
        box.write(`../state/mulch/store/${line.token}/${step}`, BEFORE[name]);
    return `${JSON.stringify(line)}\n`;
  };
  for (const name of ['1.jsonl', '2.jsonl'])
    box.write(
      `../state/mulch/runs/${key}/${name}`,
      fs.readFileSync(`${import.meta.dirname}/version-3/${name}`, 'utf8').replace(/.+\n/g, adapt),
    );
  return box;
}

for (const [flag, wanted] of [
  ['--all', BEFORE],
  ['--clean', AFTER],
])
  t.test(`restbak ${flag}`, async (t) => {
    const box = asWritten();
    t.match((await call(box, 'restbak --list')).out, /^2\t.*\n1\t.*\n$/);
    t.match(await call(box, `restbak ${flag}`), { code: 0 });
    t.strictSame([box.files(), box.stored(), box.journals()], [wanted, [], []]);
  });

// The first release wrote the files in four-runs.json; only the directory and the host are renamed.
// Its runs: one to two in f and d/g; two to three in f through the inode; one without a match;
// and t to T in both, killed after its first rename.
import fs from 'node:fs';
import t from 'tap';
import { call, setUp } from '../support/in-process.mjs';
import { IS_ROOT, Sandbox } from '../support/sandbox.mjs';
import { addVersion1Journal } from '../support/undo/version-1.mjs';

const { files, journals } = JSON.parse(
  fs.readFileSync(`${import.meta.dirname}/version-1/four-runs.json`),
);
const FIRST = { f: 'one', 'f.bak': 'mine', 'd/g': 'one' };

function asReleased({ runs = journals, ...options } = {}) {
  const box = new Sandbox({}, options);
  for (const [name, { content, mtimeMs }] of Object.entries(files)) {
    box.write(name, content);
    fs.utimesSync(box.path(name), mtimeMs / 1000, (mtimeMs + 0.5) / 1000);
  }
  // The clock of the machine that runs this test may be behind that of the one that made them.
  const inThePast = (text) => text.replace(/"started":"\d{4}/, '"started":"2020');
  runs.forEach((text, index) => addVersion1Journal(box, index + 1, inThePast(text)));
  return box;
}

t.test('listed, and undone one by one', async (t) => {
  const box = asReleased();
  const { out } = await call(box, 'restbak --list');
  t.match(out, /^4\t.*\t2 files \(interrupted\)\tmulch -i t T f d\/g\t.*\n2\t.*\n1\t.*\n$/);
  const steps = [];
  for (let run = 4; run > 0; run--) steps.push([(await call(box, 'restbak')).code, box.read('f')]);
  t.strictSame(steps, [
    [0, 'three'],
    [2, 'three'],
    [0, 'two'],
    [0, 'one'],
  ]);
  t.strictSame([box.files(), box.journals()], [FIRST, []]);
});

t.test('cleaned', async (t) => {
  const box = asReleased();
  t.equal((await call(box, 'restbak --clean')).code, 0);
  t.strictSame([box.files(), box.journals()], [{ ...FIRST, f: 'Three', 'd/g': 'two' }, []]);
});

t.test('between runs of version 2', async (t) => {
  const box = asReleased();
  await setUp(box, 'mulch -i --backup store Three four f');
  t.match((await call(box, 'restbak --list')).out, /^5\t.*\n4\t/);
  t.match(await call(box, 'restbak --run 4'), { code: 2, err: /changed since by run 5/ });
  t.match(await call(box, 'restbak f'), { code: 0 });
  t.match(await call(box, 'restbak f'), { code: 0 });
  await setUp(box, 'mulch -i three five f');
  t.match(await call(box, 'restbak --all'), { code: 0 });
  t.strictSame([box.files(), box.journals()], [FIRST, []]);
});

t.test(
  "those that root left in another user's home",
  { skip: !IS_ROOT && 'needs root' },
  async (t) => {
    const box = asReleased();
    fs.chownSync(box.path('../state/mulch'), 4321, 4321);
    t.match(await call(box, 'restbak --all'), { code: 0 });
    t.strictSame(box.files(), FIRST);
  },
);

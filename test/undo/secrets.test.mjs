// A run without backups leaves nothing in the state folder from which its strings could be learned.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import t from 'tap';
import { setUp } from '../support/in-process.mjs';
import { cases, Sandbox } from '../support/sandbox.mjs';

const sha256 = (text) => createHash('sha256').update(text).digest('hex');
const FILES = { 'old/old.log': 'pw=hunter3', other: 'x' };

function stateOf(box) {
  return [...box.journals().map((path) => fs.readFileSync(path, 'utf8')), ...box.stored()].join('');
}

for (const line of [
  'mulch -i --no-backup hunter3 s3cret old/old.log',
  'mulch -ri --no-backup -C/hunter3/s3cret/',
  'replall -S --no-backup * / hunter3 / s3cret',
  'rxmulch --no-backup old/old.log /c.hunter3.s3cret.',
  'mulch -ris --no-backup --rename -C/hunter3/s3cret/ -C/old/new/',
  'mulch -ris --no-backup --move -C/hunter3/s3cret/ -C/old/new/',
  // This run wants backups, but has nothing to keep.
  'mulch -i hunter3 s3cret other',
]) {
  t.test(line, async (t) => {
    const box = new Sandbox(FILES, { inMemory: true });
    await setUp(box, line);
    t.equal(box.journals().length, 1);
    for (const trace of ['hunter3', 's3cret', sha256('pw=hunter3'), sha256('pw=s3cret')])
      t.notMatch(stateOf(box), trace);
    if (!line.includes('/new/')) return;
    await setUp(box, 'restbak');
    t.strictSame(box.files(), { ...FILES, 'old/old.log': 'pw=s3cret' }, 'the names go back');
  });
}

cases(t, {
  'the recipe for removing a secret also removes what earlier runs have kept': {
    files: { 'app.log': 'user=ann pw=hunter3', 'd/notes': 'hunter3 for ann' },
    script: `mulch -qri ann bob; (cd d; mulch -qi bob eve notes); grep -rlF hunter3 "$XDG_STATE_HOME" | lines
      IFS= read -rs secret
      restbak -q --clean --everywhere
      mulch -qri --no-backup --no-ignore -- "$secret" XXX
      grep -rlF -e "$secret" . "$XDG_STATE_HOME" || true`,
    input: 'hunter3\n',
    out: '3\n',
    after: { 'app.log': 'user=bob pw=XXX', 'd/notes': 'XXX for eve' },
  },
});

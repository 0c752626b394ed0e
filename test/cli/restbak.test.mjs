import fs from 'node:fs';
import t from 'tap';
import { cases, keepBackupsBeside, PRELOAD, ROOT, Sandbox } from '../support/sandbox.mjs';

import { addVersion1Journal } from '../support/undo/version-1.mjs';

keepBackupsBeside();

const RUN = 'mulch -iq one two f';

cases(
  t,
  {
    'one run at a time, newest first': {
      files: { f: 'one', 'f.bak': 'mine' },
      script: `${RUN}; mulch -iq two three f; restbak; cat f; restbak; cat f; find "$XDG_STATE_HOME" -type f`,
      out: 'twoone',
      err: /^restbak: 1 file restored\n +run 2, \d+ seconds? ago: mulch -iq two three f\nrestbak: 1 file restored\n +run 1, .*\n$/,
      after: 'unchanged',
    },
    'only a run started here': {
      files: { f: 'one', 'd/': '' },
      script: `${RUN}; cd d; restbak`,
      code: 2,
      err: /no run to undo/,
      after: { f: 'two', 'f.bak': 'one' },
    },
    'a run that changed nothing stops it once': {
      script: `${RUN}; ${RUN}; restbak; echo $?; cat f; restbak`,
      out: '2\ntwo',
      err: /changed nothing; its record is dropped/,
      after: 'unchanged',
    },
    'so does one without backups': {
      script: `${RUN}; mulch -iq --no-backup two three f; restbak`,
      code: 2,
      err: /kept no backups/,
      after: { f: 'three', 'f.bak': 'one' },
    },
    'runs that change nothing do not pile up': {
      script: 'for i in {1..24}; do mulch -iq x y f; done; find "$XDG_STATE_HOME" -type f | lines',
      out: '20\n',
    },
    'a file edited since is left, and its run stays': {
      files: { f: 'one', g: 'one' },
      script: `${RUN} g; printf mine > f; restbak; echo $?; restbak --list | cut -f1,3`,
      out: '2\n1\t1 file\n',
      err: /f: edited since the run.*--force/,
      after: { f: 'mine', 'f.bak': 'one', g: 'one' },
    },
    '--force keeps the present content': {
      files: { f: 'one', 'f.undone': 'x' },
      script: `${RUN}; printf mine > f; restbak --force`,
      after: { f: 'one', 'f.undone': 'x', 'f.undone.1': 'mine' },
    },
    '--force on a symlink keeps the link': {
      files: { f: 'one', g: 'two' },
      script: `${RUN}; ln -sf g f; refused restbak; restbak --force`,
      after: { f: 'one', g: 'two', 'f.undone': '-> g' },
    },
    'a changed backup is not restored or cleaned': {
      script: `${RUN}; printf x > f.bak; restbak; echo $?; restbak --clean`,
      out: '2\n',
      code: 2,
      err: /has changed since it was made.*\n.*\n.*is kept/,
      after: { f: 'two', 'f.bak': 'x' },
    },
    'but is with --force': {
      script: `${RUN}; printf x > f.bak; restbak --force`,
      after: { f: 'x', 'f.undone': 'two' },
    },
    'a lost backup': {
      script: `${RUN}; rm f.bak; refused restbak; restbak --force; restbak --list`,
      out: '',
      err: /f\.bak is gone/,
      after: { f: 'two' },
    },
    'a deleted file comes back': { script: `${RUN}; rm f; restbak`, after: 'unchanged' },
    '-n': {
      script: `${RUN}; restbak -n; restbak -n --clean; restbak --list | lines`,
      out: './f\n./f.bak\n1\n',
      after: { f: 'two', 'f.bak': 'one' },
    },
    '--list and --run': {
      files: { f: 'one', g: 'one' },
      script: `${RUN}; mulch -iq one 'a b' g; restbak --list; restbak --run 1`,
      out: /^2\t\d{4}-\d\d-\d\d [\d:]+\t1 file\tmulch -iq one 'a b' g\t[\d.]+ KiB\n1\t.*\n$/,
      after: { f: 'one', g: 'a b', 'g.bak': 'one' },
    },
    'an unknown run': { script: 'restbak --run 7', code: 2, err: /no run 7/ },
    "--clean deletes only these runs' backups": {
      files: { f: 'one', 'f.bak': 'mine', 'd/g': 'one' },
      script: `${RUN}; mulch -iq two three f; (cd d; mulch -iq one two g); restbak --clean; restbak --list`,
      out: '',
      after: { f: 'three', 'f.bak': 'mine', 'd/g': 'two', 'd/g.bak': 'one' },
    },
    'by filespec, the newest backup, from anywhere': {
      files: { 'd/e/f.txt': 'one', 'd/g.md': 'one' },
      script:
        "cd d; replall -qS '*' / one / two; mulch -iq two three e/f.txt; cd ..; restbak -S '*.txt'; cd d; restbak --list | lines",
      out: '1\n',
      after: { 'd/e/f.txt': 'two', 'd/e/f.txt.bak': 'one', 'd/g.md': 'two', 'd/g.md.bak': 'one' },
    },
    'by filespec, in no journal': {
      files: { f: 'now', 'f.bak': '0', 'f.bak.2': '2', 'f.bak.10': '10', 'gone.bak': 'g' },
      script: 'restbak f gone',
      after: { f: '10', 'f.undone': 'now', 'f.bak': '0', 'f.bak.2': '2', gone: 'g' },
    },
    'by filespec, through a symlink': {
      files: { 'd/f': 'one' },
      script: 'ln -s d/f l; mulch -iq one two l; restbak l',
      after: { 'd/f': 'one', l: '-> d/f' },
    },
    'by filespec, without a backup': { script: 'restbak f', code: 2, err: /no backup found/ },
    'each filespec without one is named': {
      files: { f: 'one', g: 'one', 'h.txt': 'one' },
      script: `${RUN} h.txt; restbak f g typo '*.txt' '*.md'`,
      err: /^restbak: warning: no backup found for g, typo, \*\.md\nrestbak: 2 files restored\n/,
      after: 'unchanged',
    },
    'a name with brackets is literal, also when the file is gone': {
      files: { '[id].tsx.bak': 'old', 'd.tsx': 'mine', 'd.tsx.bak': 'stale' },
      script: "restbak '[id].tsx'",
      after: { '[id].tsx': 'old', 'd.tsx': 'mine', 'd.tsx.bak': 'stale' },
    },
    'a pattern stays out of .git': {
      files: { 'f.bak': 'f', '.git/config': 'new', '.git/config.bak': 'old' },
      script: "restbak -S '*'",
      after: { f: 'f', '.git/config': 'new', '.git/config.bak': 'old' },
    },
    "a later copy of the same content is not the run's backup": {
      script: `touch -t 200101010000 f; ${RUN}; rm f.bak; printf one > f.bak; refused restbak --clean; printf one > f; restbak`,
      err: /f\.bak is kept: it has another time/,
      after: { f: 'one', 'f.bak': 'one' },
    },
    '--force cleans a backup that was only touched': {
      script: `${RUN}; touch -t 200101010000 f.bak; restbak --clean --force`,
      after: { f: 'two' },
    },
    'a restore that could not start does not excuse a later one': {
      unprivileged: true,
      script: `${RUN} --keep-inode; chmod a-w f; refused restbak; chmod u+w f; printf mine > f; restbak`,
      code: 2,
      err: /edited since the run/,
      after: { f: 'mine', 'f.bak': 'one' },
    },
    'a directory that cannot be read': {
      unprivileged: true,
      files: { 'd/f': 'one' },
      script: 'chmod 300 d; mulch -iq one two d/f; restbak; echo $?; chmod 700 d',
      out: '0\n',
      after: 'unchanged',
    },
    'a shell-expanded name that is not UTF-8 is reported': {
      files: { f: 'one', 'caf\xe9': 'one' },
      script: 'replall -q * / one / two; echo $?; restbak -q f caf*',
      out: '2\n',
      code: 2,
      err: /^replall: .*not UTF-8.*\nrestbak: .*not UTF-8.*\n$/,
      after: 'unchanged',
    },
    'a copied backup is cleaned, whether its time could be set or not': {
      files: { f: 'one', g: 'one' },
      script: `touch -t 200101010000 f g; ${RUN} --keep-inode
        FAULT_ALWAYS=futimes=EPERM ${PRELOAD} mulch -iq --keep-inode one two g; restbak --clean`,
      after: { f: 'two', g: 'two' },
    },
    'a file that another run has changed since': {
      script: `${RUN}; mulch -iq two three f; restbak --run 1`,
      code: 2,
      err: /changed since by run 2.*restbak --run 2/,
      after: { f: 'three', 'f.bak': 'one', 'f.bak.1': 'two' },
    },
    'a name that is not UTF-8': {
      files: { '\xe9': 'one' },
      script: 'filetree | mulch -q one two; restbak --json',
      out: /"pathBase64":".*"status":"restored"/,
      after: 'unchanged',
    },
    'the journal is private': { script: `${RUN}; find "$XDG_STATE_HOME" -perm /077`, out: '' },
    'and by default under HOME': {
      script: `unset XDG_STATE_HOME; ${RUN}; ls ~/.local/state; restbak`,
      out: 'mulch\n',
      after: 'unchanged',
    },
  },
  { files: { f: 'one' } },
);

t.test('stored journals', async (t) => {
  const stored = fs.readFileSync(`${ROOT}/test/undo/version-1/sample.jsonl`, 'utf8');
  const edited = {
    'a.txt': 'new a',
    'a.txt.bak': 'old a',
    'b.txt': 'new b',
    'b.txt.bak': 'mine',
    'b.txt.bak.1': 'old b',
  };
  const restore = (text) => {
    const box = new Sandbox(edited);
    addVersion1Journal(box, 1, text);
    return { ...box.sh('restbak'), files: box.files(), journals: box.journals().length };
  };
  const restored = {
    code: 0,
    files: { 'a.txt': 'old a', 'b.txt': 'old b', 'b.txt.bak': 'mine' },
    journals: 0,
  };
  t.has(restore(stored), restored, 'format version 1');
  t.has(restore(stored.slice(0, -9)), restored, 'with its last line cut short');
  const untouched = { code: 2, files: edited, journals: 1 };
  t.match(restore(stored.replace('"mulchJournal":1', '"mulchJournal":4')), {
    ...untouched,
    err: /format version 4.*left alone/,
  });
  t.match(restore(stored.replace('"void"', '"what"')), { ...untouched, err: /line 5 .* damaged/ });
});

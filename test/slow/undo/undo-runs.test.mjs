// Choosing runs, following their directories, and the store.
import t from 'tap';
import { CANNOT_FOLLOW } from '../../support/file-systems.mjs';
import { setUp } from '../../support/in-process.mjs';
import {
  cases,
  IN_MEMORY,
  keepBackupsBeside,
  MV_COPIES,
  PRELOAD,
  Sandbox,
  without,
} from '../../support/sandbox.mjs';

keepBackupsBeside();

const LONG = 'n'.repeat(255);
const STORED = 'find "$XDG_STATE_HOME" -path "*/store/*" -type f | lines';

for (const place of ['beside', 'store']) {
  const edit = (words) => `mulch -iq --backup ${place} ${words}`;
  const IN_P = `(cd p; ${edit('one two f s/g')})`;
  const project = (top, content) => ({ [`${top}/f`]: content, [`${top}/s/g`]: content });
  t.test(place, async (t) =>
    cases(
      t,
      {
        'a run is refused while a later one stands on it': {
          files: { f: 'one' },
          script: `${edit('one two f')}; ${edit('two one f')}; restbak --run 1; echo $?; restbak --run 1 --force; echo $?; restbak; cat f; restbak`,
          out: '2\n2\ntwo',
          err: /changed since by run 2.*restbak --run 2/,
          after: 'unchanged',
        },
        'also one from another directory': {
          script: `${edit('one two p/f')}; (cd p; ${edit('two one f')}); refused restbak; restbak -qC p; restbak -q`,
          err: /restbak -C \.\/p --run 1/,
          after: 'unchanged',
        },
        'the record follows a move': {
          skip: MV_COPIES,
          script: `${IN_P}; mv p q; cd q; restbak`,
          after: project('q', 'one'),
        },
        'and so does --clean': {
          skip: MV_COPIES,
          script: `${IN_P}; mv p q; restbak -C q --clean; ${STORED}`,
          out: '0\n',
          after: project('q', 'two'),
        },
        'and a filespec': {
          skip: MV_COPIES,
          script: `${IN_P}; mv p q; restbak -S '*'`,
          after: project('q', 'one'),
        },
        'and --everywhere': {
          skip: MV_COPIES,
          script: `${IN_P}; mv p q; restbak --list --everywhere | cut -f6; restbak --clean --everywhere; ${STORED}`,
          out: './q\n0\n',
          after: project('q', 'two'),
        },
        'a file outside the directory, after a move of both': {
          skip: MV_COPIES,
          script: `(cd p/s; ${edit('one two ../f')}); mv p q; restbak -C q/s`,
          after: project('q', 'one'),
        },
        'a copy has no run, even at the old path': {
          skip: MV_COPIES,
          script: `${IN_P}; mv p q; cp -a q p; restbak -C p; echo $?; restbak -C q; cat p/f q/f`,
          out: '2\ntwoone',
          err: /run 1 belongs to another directory that had this path/,
        },
        'nor has a new directory, unless it is told to': {
          script: `${IN_P}; cp -a p q; rm -r p; mkdir p; refused restbak -C p; ls p; cp -a q/* p; restbak -C p --run 1 --force; cat p/f`,
          out: 'one',
        },
        'the nearest run above is named, and not undone': {
          script: `${edit('one two p/s/g')}; cd p/s; restbak; echo $?; cat g; restbak -C ../..`,
          out: '2\ntwo',
          err: /no run to undo.*restbak -C \.\.\/\.\.;/,
          after: 'unchanged',
        },
        '--all': {
          script: `cd p; ${edit('one two f')}; ${edit('x y f')}; ${edit('two 3 f')}; restbak -n --all; restbak --all; restbak --list`,
          out: './p/f\n./p/f\n',
          err: /^restbak: 2 files would be restored\n( +run .*\n){2}restbak: 2 files restored\n( +run .*\n){2}$/,
          after: 'unchanged',
        },
        'backups of different runs get a warning': {
          script: `${IN_P}; cd p; ${edit('two 3 f')}; restbak -S '*'; cat f s/g`,
          out: 'twoone',
          err: /warning: these backups are of 2 different runs/,
        },
        '--force gives up a file whose backup is gone': {
          script: `${edit('one two p/f')}; find p "$XDG_STATE_HOME" -name f.bak -delete -o -name 0 -delete; restbak --force && restbak --list`,
          out: '',
          err: /^restbak: .*f: given up, because its backup .* is gone\nrestbak: 0 files restored, 1 given up\n$/,
        },
        '--older-than': {
          script: `${IN_P}; sed -i '1s/"started":"20../"started":"2001/' "$XDG_STATE_HOME"/mulch/runs/*/1.jsonl
            ${edit('two 3 p/f')}; restbak --clean --everywhere --older-than 30; restbak --list --everywhere --json`,
          out: /^\{"id":1,"path":"\.",[^\n]*"bytes":[1-9]\d*\}\n$/,
          err: 'restbak: 2 backups deleted\n',
        },
      },
      { files: project('p', 'one') },
    ),
  );
}

cases(
  t,
  {
    'the store adds no file to the tree, and is private': {
      script: `umask 0; MULCH_BACKUP=store mulch -iq one two f; ${STORED}; find "$XDG_STATE_HOME" -type d -perm /077`,
      out: '1\n',
      after: { f: 'two' },
    },
    'a flag wins over the variable': {
      script: `export MULCH_BACKUP=store; mulch -i --no-backup one two f; rxmulch --backup beside f /c.two.3.; ${STORED}`,
      out: '0\n',
      after: { f: '3', 'f.bak': 'two' },
    },
    'a wrong variable stops an edit, and no filter': {
      script: 'export MULCH_BACKUP=stor; mulch one two f; mulch -i one two f',
      code: 2,
      out: 'two',
      err: /MULCH_BACKUP takes beside or store, not 'stor'/,
      after: 'unchanged',
    },
    'no edit without the journal that finds the backup': {
      script: 'XDG_STATE_HOME=/dev/null/x mulch -i --backup store one two f',
      code: 2,
      err: /journal cannot be written/,
      after: 'unchanged',
    },
    'a name of 255 bytes': {
      files: { [LONG]: 'one' },
      script: `mulch -i --backup store one two *; cat *; restbak '*'`,
      out: 'two',
      after: 'unchanged',
    },
    'a store on another file system': {
      skip: !IN_MEMORY && 'needs /dev/shm',
      script: `export XDG_STATE_HOME=$OTHER_DISK; chmod 2751 f; touch -d '2001-02-03 04:05:06.123456789' f
        ls -l --full-time f > ../before; mulch -i --backup store one two f; restbak; ls -l --full-time f | cmp - ../before`,
      after: 'unchanged',
    },
    'a store behind a bind mount': {
      script: `mulch -i --backup store one two f; FAULT=EXDEV FAULT_CALL=rename ${PRELOAD} restbak; ${STORED}`,
      out: '0\n',
      after: 'unchanged',
    },
    'a filespec takes the newest backup of either kind': {
      script: `mulch -iq one two f; mulch -iq --backup store two 3 f; mulch -iq 3 4 f; rm f
        for i in 1 2 3; do restbak f; cat f; done`,
      out: '3twoone',
      after: 'unchanged',
    },
    'a stored backup is not put into a successor of its directory': {
      files: { 'd/f': 'one' },
      script:
        'mulch -iq --backup store one two d/f; mv d ../old; mkdir d; refused restbak; refused restbak d/f; ls d; rmdir d; restbak --force',
      out: '',
      err: /not the one that the run worked in/,
      after: { 'd/f': 'one' },
    },
    'a directory inside the run is followed when it is renamed': {
      skip: CANNOT_FOLLOW,
      files: { 'd/e/f': 'one' },
      script: 'mulch -iq --backup store one two d/e/f; mv d new; mkdir -p d/e; restbak',
      after: { 'new/e/f': 'one' },
    },
    '--everywhere keeps the record of a directory that it cannot find': {
      skip: MV_COPIES,
      files: { 'p/f': 'one', 'a/b/': '' },
      script:
        '(cd p; mulch -iq one two f); mv p a/b; restbak --clean --everywhere; restbak -C a/b/p',
      err: /p: warning: run 1 is kept/,
      after: { 'a/b/p/f': 'one' },
    },
    "--clean leaves a name that is now a later run's": {
      script: `touch -d 2001-01-01 f; mulch -iq one two f; mv f.bak f; mulch -iq one 3 f; restbak --clean --run 1; restbak`,
      after: 'unchanged',
    },
    '--all says which run it cannot undo': {
      script: 'mulch -iq --no-backup one two f; restbak --all',
      code: 2,
      err: /run 1 kept no backups/,
    },
    '-C with a missing directory': {
      script: 'restbak -C gone',
      code: 2,
      err: /gone: no such file/,
    },
    'a backup that would show git an ignored file': {
      skip: without('git'),
      files: {
        '.gitignore': '.env*l\n.env\nout/',
        '.env': 'a',
        'd/.env': 'a',
        'out/x': 'a',
        f: 'a',
      },
      script: `git init -q; mulch -iq a b f out/x; mulch -iq --backup store a b .env; echo - >&2; mulch -iq -C.a.b. -C.b.c. d/.env .env`,
      err: /^-\nmulch: warning: git ignores \.\/d\/\.env but not \.env\.bak[^\n]*--backup store[^\n]*\n$/,
    },
  },
  { files: { f: 'one' } },
);

t.test('--clean opens each journal a bounded number of times', async (t) => {
  const opensFor = async (runs) => {
    const box = new Sandbox({ f: 'a' }, { inMemory: true });
    for (let run = 0; run < runs; run++) await setUp(box, 'mulch -is -C/a/b/ -C/b/a/ f');
    let opens = 0;
    const intercept = ({ args, proceed }) => (
      (opens += String(args[0]).endsWith('.jsonl')),
      proceed()
    );
    await setUp(box, 'restbak --clean', { intercept });
    return opens;
  };
  t.ok((await opensFor(40)) < 5 * (await opensFor(10)));
});

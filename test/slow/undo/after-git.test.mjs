// What people do between a run and its undo, and the surroundings in which an undo must still work.
import t from 'tap';
import { CANNOT_FOLLOW, WITHOUT_BIRTH } from '../../support/file-systems.mjs';
import { MV_COPIES, cases, IS_ROOT, without } from '../../support/sandbox.mjs';

const IN_GIT = `export GIT_AUTHOR_NAME=a GIT_AUTHOR_EMAIL=a@example.com GIT_COMMITTER_NAME=a GIT_COMMITTER_EMAIL=a@example.com
  git init -q --separate-git-dir ../git; git add -A; git commit -qm first; mv .git ../dot-git; export GIT_DIR=~/git GIT_WORK_TREE=$PWD`;
const RENAME = 'mulch -iqs --rename';
const SWAP = `${RENAME} -C/l/r/ -C/r/l/`;

cases(
  t,
  {
    'a swap that a checkout has taken back': {
      files: { l: '1', r: '2' },
      script: `${IN_GIT}; ${SWAP} l r; git checkout -q .; restbak; restbak --list`,
      err: 'restbak: 0 files restored\n',
    },
    'also one of directories': {
      files: { 'l/f': '1', 'r/f': '2' },
      script: `${IN_GIT}; ${SWAP} l r; git checkout -q .; restbak -q`,
    },
    'a chain that a stash has taken back': {
      files: { v1: 'a', v2: 'b' },
      script: `${IN_GIT}; ${RENAME} -C/v1/v2/ -C/v2/v3/ v1 v2; git stash -qu; restbak -q; restbak --list`,
    },
    'also of equal files': {
      files: { v1: 'a', v2: 'a' },
      script: `${IN_GIT}; ${RENAME} -C/v1/v2/ -C/v2/v3/ v1 v2; git stash -qu; restbak -q`,
    },
    'the copies that a checkout leaves behind': {
      files: { 'old/old': 'old', 'old.c': 'old' },
      script: `${IN_GIT}; replall -qS --rename '*' / old / new; git checkout -q .; restbak -q`,
    },
    'but not one with the work of the user in it': {
      files: { 'old/f': 'x' },
      script: `${IN_GIT}; ${RENAME} old new old; echo mine > new/g.bak; git checkout -q .; restbak`,
      code: 2,
      after: { 'old/f': 'x', 'new/f': 'x', 'new/g.bak': 'mine\n' },
    },
    'a copy that is removed is told of, also in a dry run': {
      files: { old: 'old' },
      script: `${IN_GIT}; mulch -qri --rename old new; git checkout -q .; restbak -n; restbak`,
      err: /new would be removed.*\n.*0 files would be restored\n.*new is removed.*\n.*0 files restored\n$/,
    },
    'two runs that one checkout has taken back': {
      files: { f: 'a' },
      script: `${IN_GIT}; mulch -qri a b; mulch -qri b c; git checkout -q .; restbak -q --all; restbak --list`,
    },
    'the older of them keeps its backup while the newer one stands': {
      files: { f: 'a' },
      script: `${IN_GIT}; mulch -qi a b f; mulch -qi b c f; git stash -q; refused restbak --run 1
        git stash pop -q; restbak -q --all`,
    },
    'nothing is made in a directory that keeps its new name': {
      files: { 'old/f': 'old', 'old/x.o': '', '.gitignore': '*.o' },
      script: `${IN_GIT}; mulch -qri --rename old new; git stash -qu; refused restbak; git stash pop -q; restbak -q`,
      err: /^(?![^]*has moved)[^]*new\/f: is gone, and is not made again/,
    },
    'and its backups are kept, also if it has been made anew': {
      files: { 'old/f': 'old', 'old/x.o': '', '.gitignore': '*.o' },
      script: `${IN_GIT}; mulch -qri --rename old new; cp -a new copy; rm -r new; mv copy new
        git stash -qu; refused restbak; git stash pop -q; restbak -q`,
      err: /new\/f: is gone, and is not made again/,
    },
    'what --force would do about a swap with a stray file': {
      files: { 'l/a': '1', 'r/a': '2', 'r/b': '3' },
      script: `${IN_GIT}; ${SWAP} l r; git checkout -q .; refused restbak; rm l/b; restbak -q`,
      err: /l is not as it was before the run; --force leaves that as it is/,
    },
    'entries that git has made anew': {
      files: { 'old/old': 'old' },
      script: `${IN_GIT}; replall -qS --backup store --rename '*' / old / new; git add -A; git stash -q; git stash pop -q; restbak -q`,
    },
  },
  { skip: without('git'), after: 'unchanged', out: '' },
);

cases(
  t,
  {
    'a stranger under the new name': {
      script: `${RENAME}-only a b a; rm b; echo other > b; restbak`,
      code: 2,
      err: /b: is not what the run renamed/,
      after: { b: 'other\n' },
    },
    'which --force takes all the same': {
      script: `${RENAME}-only a b a; echo saved > t; mv t b; restbak -q --force`,
      after: { a: 'saved\n' },
    },
    'a chain with a gap stays, and can be cleaned': {
      files: { a: '1', b: '2' },
      script: `${RENAME} -C/a/b/ -C/b/c/ a b; rm c; refused restbak; restbak -q --clean; restbak --list`,
      out: '',
      after: { b: '1' },
    },
    'a file that was edited by hand': {
      skip: WITHOUT_BIRTH,
      script: `${RENAME} --backup beside a b a; echo mine >> b; restbak`,
      code: 2,
      err: /a: edited since the run, so it has its old name back but keeps its present content/,
      after: { a: 'bmine\n', 'a.bak': 'a' },
    },
    'a directory that was moved and copied back': {
      skip: CANNOT_FOLLOW,
      files: { 'src/f': 'a' },
      script: `mulch -iq a b src/f; mv src snap; cp -a snap src; refused restbak 2> ../err; cat src/f snap/f
        grep -o 'restbak -S [^ ]*' ../err | bash -e 2> /dev/null; cat src/f snap/f`,
      out: 'bbba',
    },
    'or, with --force, the one at the recorded path': {
      files: { 'src/f': 'a' },
      script: 'mulch -iq --backup store a b src/f; mv src snap; cp -a snap src; restbak -q --force',
      after: { 'src/f': 'a', 'snap/f': 'b' },
    },
    'the same after a rename': {
      skip: CANNOT_FOLLOW,
      files: { 'src/a': 'a' },
      script:
        'mulch -qri --rename a b; mv src snap; cp -a snap src; refused restbak; ls src snap; restbak -q --force',
      out: 'snap:\nb\n\nsrc:\nb\n',
      after: { 'src/a': 'a', 'snap/b': 'b' },
    },
    'and after one of the directory itself': {
      skip: CANNOT_FOLLOW,
      files: { 'a/f': 'a' },
      script:
        'mulch -qri --rename a b; mv b snap; cp -a snap b; refused restbak; ls; restbak -q --force',
      out: 'b\nsnap\n',
      after: { 'a/f': 'a', 'snap/f': 'b' },
    },
    'a move below a directory that has got another name since': {
      skip: MV_COPIES,
      files: { 'src/a/x': '1' },
      script: 'mulch -qri --move a/x b/y; mv src lib; restbak; ls lib',
      out: 'a\n',
      err: /src has moved, so its files are restored in \.\/lib\n/,
      after: { 'lib/a/x': '1' },
    },
    'a move waits while something else has the name of its old directory': {
      files: { 'a/x': '1' },
      script:
        'mulch -qri --move a/x b/y; mkdir ../far; ln -s ../far a; refused restbak; ls ../far; rm a; restbak -q; ls',
      out: 'a\n',
      err: /a: this directory cannot be made again/,
      after: 'unchanged',
    },
    'a restore in another place names it': {
      skip: MV_COPIES,
      files: { 'src/f': 'a' },
      script: 'mulch -iq a b src/f; mv src snap; restbak',
      err: /src has moved, so its files are restored in \.\/snap\n/,
    },
    'a file that is made again': {
      script: 'mulch -iq --backup beside a b a; mv a g; restbak',
      err: /a: was gone, and has been made again/,
      after: { a: 'a', g: 'b' },
    },
    'no journal and no backups': {
      script: 'XDG_STATE_HOME=/dev/null/x mulch -iq --no-backup a b a',
      err: '',
    },
    'no home': {
      skip: (!IS_ROOT && 'needs root') || without('setpriv'),
      script:
        'chmod 755 ..; env -u HOME -u XDG_STATE_HOME setpriv --ruid 54321 --euid 54321 --inh-caps +dac_override --ambient-caps +dac_override restbak',
      code: 2,
      err: /no home directory; set HOME.*XDG_STATE_HOME/,
    },
    'the state folder keeps its name': {
      files: { 'x/state/f': 'state' },
      script: `export XDG_STATE_HOME=$PWD/x/state; replall -qS --rename '*' / state / status; cat x/state/f; restbak -q; cat x/state/f`,
      out: 'statusstate',
      err: /^replall: warning: \.\/x\/state keeps its name[^\n]*\n$/,
    },
    'a writable file in a directory that is not': {
      files: { 'd/f': 'a' },
      unprivileged: true,
      script: 'chmod a-w d; mulch -iq --keep-inode --backup store a b d/f; cat d/f; restbak -q',
      out: 'b',
      after: 'unchanged',
    },
  },
  { files: { a: 'a' } },
);

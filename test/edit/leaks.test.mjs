// No default puts old content where others can see it, or takes back a run that was not meant.
import t from 'tap';
import { cases, IS_ROOT, without } from '../support/sandbox.mjs';

const SECRET = { '.gitignore': '.env\n', '.env': 'hunter2', f: 'hunter2' };
const NO_STATE = 'export XDG_STATE_HOME=/dev/null/state';
const NO_KOFFI = `echo 'const { dlopen } = process; process.dlopen = (...args) => /koffi/.test(args[1]) ? require("gone") : dlopen(...args)' > ../no-koffi.cjs
  export NODE_OPTIONS="--require $HOME/no-koffi.cjs"`;

cases(t, {
  'mulch leaves no new file in the tree': {
    files: SECRET,
    script: 'mulch -i hunter2 x .env; echo f | mulch --files hunter2 x; ls -A; restbak f; restbak',
    out: '.env\n.gitignore\nf\n',
    after: 'unchanged',
  },
  'replall and rxmulch keep FILE.bak, except for a file that git ignores': {
    skip: without('git'),
    files: SECRET,
    script: `git init -q; replall -S '*' / hunter2 / x; rxmulch .env /C.x.y. > /dev/null || true; cat .env; ls -A
      restbak; restbak; rm -r .git`,
    out: 'y.env\n.git\n.gitignore\nf\nf.bak\n',
    after: 'unchanged',
  },
  'a store on another file system': {
    files: { f: 'a' },
    script: 'export XDG_STATE_HOME=$OTHER_DISK; mulch -i a b f; cat f; restbak f',
    out: 'b',
    after: 'unchanged',
  },
  'without a store nothing is changed': {
    files: { f: 'a' },
    script: `${NO_STATE}; mulch -i a b f`,
    code: 2,
    err: /--backup beside or --no-backup\n$/,
    after: 'unchanged',
  },
  'nor in a home that is read-only': {
    files: { f: 'a' },
    unprivileged: true,
    script: 'unset XDG_STATE_HOME; chmod 555 ~; refused mulch -i a b f; chmod 755 ~',
    err: /--backup beside or --no-backup\n$/,
    after: 'unchanged',
  },
  'nor for a user who has no home': {
    skip: (!IS_ROOT && 'needs root') || without('setpriv'),
    files: { f: 'a' },
    script:
      'env -u HOME -u XDG_STATE_HOME setpriv --ruid 54321 --euid 54321 --inh-caps +dac_override --ambient-caps +dac_override mulch -i a b f',
    code: 2,
    err: /--backup beside or --no-backup\n$/,
    after: 'unchanged',
  },
  'without a journal, only --no-backup renames': {
    files: { a: 'a' },
    script: `${NO_STATE}; refused mulch -i --backup beside --rename a b a; refused replall --rename a / a / b
      mulch -i --no-backup --rename a b a`,
    after: { b: 'b' },
  },
  'a file whose ACL cannot be read is left': {
    skip: without('setfacl'),
    files: { f: 'a', g: 'a' },
    script: `${NO_KOFFI}; chmod 600 f; setfacl -m u:12345:rw f; getfacl f > ../acl
      refused mulch -i a b f g; refused mulch a b g -o f; cat f g
      mulch -i --keep-inode a c f; getfacl f | cmp - ../acl`,
    out: 'ab',
    err: /f: left as it is, because it or its directory may have an ACL/,
    after: { f: 'c', g: 'b' },
  },
  'restbak does not pass over a newer run below': {
    skip: without('git'),
    files: { f: 'a', 'src/g': 'a' },
    script: `git init -q; mulch -iq a b f; (cd src; mulch -iq a c g); refused restbak; cat f src/g
      restbak -qC src --run 1; restbak -q; rm -r .git`,
    out: 'bc',
    err: /\(mulch -iq a c g\), call restbak -C src --run 1; .*\(mulch -iq a b f\), call restbak --run 1\n$/,
    after: 'unchanged',
  },
  'a replacement file over the limit is not read': {
    script: 'truncate -s 2G big; ulimit -d 800000; echo a | mulch --with-file big a',
    code: 2,
    err: /over the limit/,
  },
});

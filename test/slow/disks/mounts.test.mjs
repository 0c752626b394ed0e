// Edits and undos on file systems that are mounted for the test: an overlay, a tmpfs that is full, and
// two without times of birth.
import fs from 'node:fs';
import t from 'tap';
import { MOUNTS } from '../../support/file-systems.mjs';
import { call, setUp, systemError } from '../../support/in-process.mjs';
import { cases, lackedBy, Sandbox, WITHOUT_MOUNTS } from '../../support/sandbox.mjs';

const mounted = (script) => `unshare -m bash -eo pipefail <<'END'\n${script}\nEND`;
const overlay = (layers, upper) =>
  `mkdir -p ~/${upper} ~/${upper}.work ~/m; mount -t overlay overlay -o lowerdir=${layers},upperdir=$HOME/${upper},workdir=$HOME/${upper}.work,redirect_dir=off ~/m; cd ~/m/p`;
const inImage = (script) => mounted(`${overlay('$HOME/work', 'upper')}\n${script}`);
const SAME = 'diff -r . ~/work/p';

cases(
  t,
  {
    'the first run in a directory of the lower layer': {
      script: inImage(`mulch -iq old new f; restbak -q; ${SAME}`),
    },
    'a directory of the lower layer is renamed': {
      script: inImage(
        `replall -qS --rename '*' / old / new; cat new/sub/new; stat -c %a new/sub; restbak -q; ${SAME}`,
      ),
      out: `new${(0o777 & ~process.umask()).toString(8)}\n`,
    },
    'and its backups are cleaned': {
      script: inImage(
        "replall -qS --rename '*' / old / new; restbak -q --clean; find . -name '*.bak'",
      ),
      out: '',
    },
    'two of them change places': {
      script: inImage(
        `mulch -iqs --rename-only -C/old/other/ -C/other/old/ old other; ls old; restbak -q; ${SAME}`,
      ),
      out: 'g\n',
    },
    'the upper layer is on another file system': {
      script: mounted(`mkdir ~/t; mount -t tmpfs tmpfs ~/t; ${overlay('$HOME/work', 't/upper')}
        replall -qS --rename '*' / old / new; cat f; restbak -q; ${SAME}`),
      out: 'new',
    },
    'the undo is in the next layer of the image': {
      script: inImage(`replall -qS --backup store --rename '*' / old / new; cd /; umount ~/m
        ${overlay('$HOME/upper:$HOME/work', 'next')}; restbak -q; ${SAME}`),
    },
    ...Object.fromEntries(
      Object.entries({
        blocks: 'cat /dev/zero > ../fill',
        inodes: 'for ((i = 0; ; i++)); do : > ../$i; done',
      }).flatMap(([what, fill]) =>
        ['beside', 'store'].map((place) => [
          `an undo when the ${what} have run out, backups ${place}`,
          {
            script:
              mounted(`mkdir ~/m; mount -t tmpfs -o size=1m,nr_inodes=100 tmpfs ~/m; cp -a p ~/m; cd ~/m/p
              export XDG_STATE_HOME=~/m/state; replall -qS --backup ${place} --rename '*' / old / new
              bash -ec '${fill}' 2> /dev/null && exit 9; restbak -q; ${SAME}; restbak --list`),
            out: '',
          },
        ]),
      ),
    ),
    'an edit on a full disk leaves the file whole': {
      script: mounted(`mkdir ~/m; mount -t tmpfs -o size=1m tmpfs ~/m; cp -a p ~/m; cd ~/m/p
        cat /dev/zero > ../fill 2> /dev/null && exit 9; mulch -iq old new f || echo $?; ${SAME}`),
      out: '2\n',
      err: /no space left/,
    },
  },
  {
    files: { 'p/f': 'old', 'p/old/sub/old': 'old', 'p/other/g': 'g' },
    skip: WITHOUT_MOUNTS,
    err: '',
  },
);

for (const [name, { skip, wrap }] of Object.entries(MOUNTS)) {
  const there = (script) => wrap(['~/m'], `cp -a p ~/m; cd ~/m/p; ${script}`);
  cases(
    t,
    {
      [`on ${name}, folders that are made again are not mixed up`]: {
        script: there(`mulch -qri --move foo baz; restbak -q; ${SAME}`),
      },
      [`on ${name}, nor are those that a later run has made and removed`]: {
        script:
          there(`mulch -qri --move --rename-only foo baz; mulch -qri --move --rename-only baz qux
          restbak --all 2>&1 | grep -v 'renamed back$\\| ago: ' || true; ${SAME}`),
      },
      [`on ${name}, a folder that comes back is not taken for the one that its files moved to`]: {
        script: there(`mulch -qri --move --rename-only foo1 baz1; rm -r baz1; cp -a ~/work/p/foo1 .
          restbak; ${SAME}`),
        err: 'restbak: 0 files restored\n',
      },
      [`on ${name}, a new directory does not inherit the runs of a deleted one`]: {
        script: there(`mulch -qri foo baz; cd ..; inode=$(stat -c %i p); rm -r p; mkdir q{1..5}
          for q in q?; do [[ $(stat -c %i $q) != $inode ]] || restbak -C $q --list; done`),
      },
    },
    { files: { 'p/foo1/index': 'foo 1', 'p/foo2/index': 'foo 2' }, skip, out: '', err: '' },
  );
}

const SPARSE = 'truncate -s 20M f; printf old >> f; truncate -s 40M f; cp f ../was';
const IS_SMALL = '(( $(du -k f | cut -f1) < 1000 ))';
cases(
  t,
  Object.fromEntries(
    ['--backup beside', '--keep-inode --backup beside', '--keep-inode --backup store'].map(
      (flags) => [
        `holes stay holes ${flags}`,
        {
          script: `${SPARSE}; mulch -iq --binary ${flags} old newer f; ${IS_SMALL}; mulch newer old f | cmp - ../was
          restbak -q; ${IS_SMALL}; cmp f ../was`,
        },
      ],
    ),
  ),
);

const WITHOUT_PROC = lackedBy({}, '/proc');
t.test('as on NFS, an exclusive lock needs a writable file', { skip: WITHOUT_PROC }, async (t) => {
  const box = new Sandbox({ f: 'a', '.mulch-lock-0.tmp': '' }, { inMemory: true });
  const refused = [];
  const intercept = ({ name, args, proceed }) => {
    const flags =
      name === 'flock' &&
      /^flags:\s*(\d+)/m.exec(fs.readFileSync(`/proc/self/fdinfo/${args[0]}`, 'utf8'))[1];
    if (flags && args[1] !== 'shared' && (parseInt(flags, 8) & 3) === 0) refused.push(args);
    return proceed();
  };
  await setUp(box, 'mulch -i --backup beside a b f', { intercept });
  t.strictSame([refused, box.files()], [[], { f: 'b', 'f.bak': 'a' }]);
});

t.test('as on NFS, a call that has taken place may report a failure', async (t) => {
  const box = new Sandbox({ a: 'a' }, { inMemory: true });
  const intercept = ({ name, proceed }) => {
    if (name === 'renameNoReplace') throw systemError('EINVAL', name);
    const result = proceed();
    if (name === 'link' || name === 'rename')
      throw systemError(name === 'link' ? 'EEXIST' : 'ENOENT', name);
    return result;
  };
  await setUp(box, 'mulch -i --backup beside --rename a b a', { intercept });
  t.strictSame(box.files(), { b: 'b', 'a.bak': 'a' });
});

t.test('as through FUSE, a read may stop short, and a size may be wrong', async (t) => {
  const files = Object.fromEntries(
    Array.from({ length: 40 }, (_, index) => [
      `f${index + 10}`,
      index < 39 ? 'xxxxxxxx' : 'xxxxxold',
    ]),
  );
  const box = new Sandbox(files, { inMemory: true });
  const intercept = ({ name, args, proceed }) => {
    if (name === 'read') args[3] = Math.min(args[3], 3);
    const result = proceed();
    return /^[fl]stat$/.test(name) && result?.isFile()
      ? Object.assign(result, { size: typeof result.size === 'bigint' ? 4n : 4 })
      : result;
  };
  t.match(await call(box, 'replall --no-backup * / old / new', { intercept }), {
    code: 0,
    err: /1 file changed/,
  });
  t.equal(box.read('f49'), 'xxxxxnew');
});

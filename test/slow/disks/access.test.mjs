// An edit, its backup, a move and an undo give nobody access, and lose no attribute.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import t from 'tap';
import { call, faulty, setUp } from '../../support/in-process.mjs';
import {
  cases,
  IN_MEMORY,
  IS_ROOT,
  PRELOAD,
  ROOT,
  Sandbox,
  without,
  WITHOUT_BUNDLES,
} from '../../support/sandbox.mjs';

process.umask(0o022);

const skip = without('setfacl', 'getfattr');
const asRoot = skip || (!IS_ROOT && 'needs root') || without('setcap', 'setpriv');
const FACTS = `facts() { stat -c '%a %u %g' "$1"; getfattr -d -m - -e hex "$1" | tail -n +2; }; facts f > ../first; same() { for file; do facts "$file" | diff ../first - || exit; done; }`;
const SETUPS = {
  'an ACL and an attribute': 'chmod 600 f; setfacl -m u:4321:rw f; setfattr -n user.note -v hi f',
  'a default ACL': 'chmod 640 f; setfacl -dm u:4321:rw .',
  'a capability and another owner': 'chown 1234:1234 f; chmod 4755 f; setcap cap_net_raw+ep f',
};
const JOBS = {
  beside: 'mulch -i --backup beside a b f; same f f.bak; restbak',
  'another link': 'ln f ../g; mulch -i --backup beside a b f; same f f.bak; restbak',
  'through the inode': 'mulch -i --backup beside --keep-inode a b f; same f f.bak; restbak',
  'the store': 'mulch -i --backup store a b f; same f; restbak',
  'the store, through the inode': 'mulch -i --backup store --keep-inode a b f; same f; restbak',
  'a store elsewhere':
    'export XDG_STATE_HOME=$OTHER_DISK; mulch -i --backup store a b f; same f; restbak',
  '-o': 'mulch a b f -o f; same f; mulch b a f -o f',
};

for (const [what, setup] of Object.entries(SETUPS)) {
  const table = Object.entries(JOBS).map(([how, job]) => [
    `${what}: ${how}`,
    {
      skip: (setup.includes('chown') ? asRoot : skip) || (job.includes('OTHER_DISK') && !IN_MEMORY),
      script: `set -e; ${setup}; ${FACTS}; ${job}; same f`,
    },
  ]);
  cases(t, Object.fromEntries(table), { files: { f: 'a' }, out: '', after: 'unchanged' });
}

t.test('at no instant can another user read more', { skip: asRoot }, async (t) => {
  for (const [setup, group] of [
    ['chmod 640 f; setfacl -dm u:4321:rw .', 4321],
    ['chgrp 777 f; chmod 600 f; setfacl -m u:1:rw f', 777],
    ['chmod 644 f; setfacl -m u:4321:- f', 4321],
  ]) {
    for (const flags of ['-i', '-i --keep-inode', '-o f']) {
      const box = new Sandbox({ f: 'a' });
      box.setUp(`chmod 755 .. .; ${setup}`);
      const readable = new Set();
      const intercept = ({ name, proceed }) => {
        const result = proceed();
        if (!/^(fch|fset|frem|link|rename)/.test(name)) return result;
        const find = ['.', '-type', 'f', '!', '-name', '*lock*', '-readable'];
        readable.add(
          String(execFileSync('find', find, { cwd: box.dir, uid: 4321, gid: group, env: {} })),
        );
        return result;
      };
      t.equal((await call(box, `mulch a b f ${flags}`, { intercept })).code, 0);
      t.strictSame([...readable], [''], `${setup}; ${flags}`);
    }
  }
});

t.test('what cannot be carried over', { skip }, async (t) => {
  const refusing = async (setup, always) => {
    const box = new Sandbox({ f: 'a' });
    box.setUp(setup);
    return {
      ...(await call(box, 'mulch -i a b f', { intercept: faulty({ always }) })),
      files: box.files(),
    };
  };
  const left = {
    code: 2,
    err: /f: not changed, because its ACL cannot be carried over/,
    files: { f: 'a' },
  };
  t.match(await refusing('setfacl -m u:4321:r f', { fsetxattr: 'ENOTSUP' }), left);
  t.match(await refusing('setfacl -dm u:4321:r .', { fremovexattr: 'EPERM' }), left);
  t.match(await refusing('setfattr -n user.x f', { fsetxattr: 'EPERM' }), {
    code: 0,
    err: /warning: its attribute user\.x is not kept/,
    files: { f: 'b' },
  });
});

const AS_OTHER = 'setpriv --reuid 65534 --regid 65534 --clear-groups';
t.test('users who are not the owner', { skip: asRoot }, async (t) => {
  const box = new Sandbox({ f: 'a', g: 'a' }, { unprivileged: true });
  const root = (script) => String(execFileSync('sh', ['-c', script], { cwd: box.dir }));
  root('chown 1234:1234 f; chmod 660 f; setfacl -m u:65534:rw f; chgrp 1234 g; chmod 604 g');
  t.equal(box.sh('mulch -i --backup beside a b f g').code, 0);
  t.equal(
    root('getfacl -cn f | xargs'),
    'user::rw- user:1234:rw- user:65534:rw- group::--- group:1234:rw- mask::rw- other::---\n',
    'the former owner and group keep their rights, and the new group gets none',
  );
  t.equal(
    box.stat('g').mode & 0o777,
    0o600,
    'a group that was shut out does not come in with the others',
  );
  t.match(box.sh('restbak').err, /^restbak: 2 files restored\n.*\n$/);
  t.match(box.stat('g'), { gid: 1234, mode: 0o100604 }, 'the undo brings the group back');
  root('chown 1234:1234 f');
  t.match(box.sh('mulch -iq a b f g; restbak').err, /^restbak: 2 files restored\n.*\n$/);
});

t.test("root leaves a borrowed home its user's", { skip: asRoot }, async (t) => {
  const box = new Sandbox({ f: 'a', g: 'a' }, { unprivileged: true });
  const { uid, gid, ...options } = box.options;
  box.options = options;
  const out =
    box.setUp(`unset XDG_STATE_HOME; mulch -iq --backup store a b f; stat -c %u:%g ~/.local ~/.local/*
    ${AS_OTHER} sh -ec 'mulch -iq a b g; restbak -q; ! ls ~/.local/state/mulch-root 2> /dev/null'; restbak -q`);
  t.equal(out, `${uid}:${gid}\n`.repeat(2));
  t.strictSame(box.files(), { f: 'a', g: 'a' });
});

t.test('two spellings of one name are one file', async (t) => {
  for (const batchFiles of [1, 8]) {
    const box = new Sandbox({ 'a.txt': 'x', b: 'x', c: 'x', d: 'x', e: 'x' });
    const intercept = ({ args, proceed }) => {
      args.forEach(
        (arg, at) => typeof arg === 'string' && (args[at] = arg.replace('A.TXT', 'a.txt')),
      );
      return proceed();
    };
    await setUp(box, 'mulch -i x xy a.txt b c d e A.TXT', { intercept, batchFiles });
    t.strictSame([box.read('a.txt'), fs.existsSync(box.path('a.txt.bak.1'))], ['xy', false]);
  }
});

const HOLD = `FAULT_BEFORE=rename FAULT_SCRIPT='touch ../held; sleep 1' ${PRELOAD}`;
const KILLED = `FAULT=KILL FAULT_CALL=link ${PRELOAD} mulch -i a x f`;
const CONTAINER = 'unshare -pfu --mount-proc';
const inContainer = new Sandbox().sh(`${CONTAINER} true`).code !== 0 && 'needs namespaces';

cases(
  t,
  {
    'without koffi, it edits and warns once': {
      files: { f: 'a', g: 'a' },
      script: `cp -r ${ROOT}/dist "$OTHER_DISK"; m="node $OTHER_DISK/bin"; $m/mulch.js a b f; $m/mulch.js -iq x y f; $m/mulch.js -iq a b f g; cat f g; $m/restbak.js -q`,
      skip: !IN_MEMORY || WITHOUT_BUNDLES,
      out: 'bbb',
      err: /^mulch: warning: extended attributes are not kept[^\n]*\n$/,
      after: 'unchanged',
    },
    'a run in another container waits its turn': {
      skip: inContainer,
      files: { f: 'a b' },
      script: `${HOLD} mulch -iq a A f & until [ -e ../held ]; do sleep 0.05; done; ${CONTAINER} mulch -iq b B f; wait; cat f`,
      out: 'A B',
    },
    'the lock of a run that was killed in another container': {
      skip: inContainer,
      script: `${CONTAINER} sh -c 'hostname other; umask 077; ${KILLED}; true' 2> /dev/null; stat -c %a .mulch-lock*; mulch -iq a b f; cat f`,
      out: '644\nb',
      err: /^(.*hard link.*\n)?$/,
    },
    'a lock from another machine is named at once': {
      script: `echo '{"host":"other","pid":1,"started":"1"}' > .mulch-lock-0.tmp
        mulch -iq a b f 2> >(read -r line; echo "$line"; rm .mulch-lock-0.tmp); cat f`,
      out: /^mulch: warning: waiting up to 60 s.*remove \.\/\.mulch-lock-0\.tmp\nb$/,
    },
    'process 1 obeys SIGTERM': {
      skip: inContainer,
      script: `mkfifo ../in; exec 3<> ../in; ${CONTAINER} mulch a b -o f < ../in & echo a >&3
        until ls .mulch-* &> /dev/null; do sleep 0.05; done; kill $(cat /proc/$!/task/$!/children); wait $!`,
      code: 143,
      after: 'unchanged',
    },
    'only UTF-16 and UTF-32 excuse a NUL, and a PDF needs none': {
      files: { f: 'a\0a', 'x.pdf': '%PDF-1.4\na' },
      script: 'filetree | mulch --encoding utf-8 a bb; filetree | mulch --encoding latin1 a bb',
      err: /^(.*2 skipped \(2 binary.*\n){2}$/,
      after: 'unchanged',
    },
    'a named binary file is left': {
      files: { 'x.png': '\x89PNGa' },
      script:
        'refused mulch -iq a b x.png; mulch -iq --binary a c x.png; mulch -iq x y x.png; cat x.png',
      out: '\x89PNGc',
      err: /^mulch: x\.png: left as it is, because it is a binary file[^\n]*--binary\n$/,
    },
  },
  { files: { f: 'a' } },
);

const MODES = 'stat -c %a';
cases(
  t,
  {
    ...Object.fromEntries(
      ['', '--backup beside', '--keep-inode'].map((flags) => [
        `a restore does not widen what was restricted since ${flags}`,
        {
          script: `chmod 644 f; mulch -iq ${flags} a b f; chmod 600 f; restbak; ${MODES} f`,
          out: '600\n',
          err: /f: its access has changed since the run, and is not widened again/,
          after: 'unchanged',
        },
      ]),
    ),
    'nor does it show the old content to more users': {
      script: `chmod 640 f; mulch -iq a b f; chmod 666 f; restbak -q; ${MODES} f
        mulch -iq a b f; chmod 604 f; restbak -q; ${MODES} f`,
      out: '640\n600\n',
    },
    'a user who was taken off the ACL stays off': {
      skip,
      script: `setfacl -m u:4321:r,u:4322:r f; mulch -iq a b f; setfacl -x u:4321 f; restbak -q
        getfacl -cn f | grep :432`,
      out: 'user:4322:r--\n',
    },
    'a file keeps the group that it has been given since': {
      skip: asRoot,
      script: 'chmod 640 f; mulch -iq a b f; chgrp 777 f; restbak -q; stat -c %g f; cat f',
      out: '777\na',
    },
    'a stored backup does not bring its directory back more open': {
      files: { 'd/f': 'a' },
      script: `chmod 700 d; mulch -qri a b; rm -r d; restbak -q --force; ${MODES} d`,
      out: '700\n',
    },
  },
  { files: { f: 'a' } },
);

cases(
  t,
  {
    'a folder that a move makes is no more open than the way to its files': {
      script: `chmod 700 secret; mulch -qri --move secret/foo pub/deep/er; ${MODES} pub pub/deep pub/deep/er
        restbak -q; ${MODES} secret secret/foo`,
      out: '700\n700\n700\n700\n755\n',
    },
    'also if it takes files from an open folder too': {
      script: `chmod 750 secret; mulch -qris --move -C'|secret/foo|pub|' -C'|wide|pub|'; ${MODES} pub`,
      out: '750\n',
    },
    'a guard that stays on the way restricts nothing': {
      script: `chmod 700 secret; mulch -qri --move foo bar; ${MODES} secret/bar`,
      out: '755\n',
    },
    "it takes no access from its parent's default ACL": {
      skip,
      script:
        'chmod 750 secret/foo; setfacl -dm u:4321:rx .; mulch -qri --move secret/foo pub; getfacl -acn pub | xargs',
      out: 'user::rwx group::r-x other::---\n',
    },
    'a move into a folder that is more open warns, also in the preview': {
      script:
        'chmod 700 secret; mulch -qr --move secret/foo wide > /dev/null; mulch -qri --move secret/foo wide',
      err: /^(mulch: warning: .\/wide is open to more users than .\/secret, out of which.*\n){2}$/,
    },
    'but not if that is as closed': {
      script: 'chmod 700 secret wide; mulch -qri --move secret/foo wide',
    },
    'an undo does not open what was closed since the move': {
      script: `mulch -qri --move secret/foo pub/x; chmod 700 pub; restbak -q; ${MODES} secret/foo`,
      out: '700\n',
    },
    'and warns where the old folder is still there': {
      script: 'mulch -qri --move wide/g pub/g; mkdir wide; touch wide/h; chmod 700 pub; restbak -q',
      err: /^restbak: warning: .\/wide is open to more users than .\/pub, from which/,
    },
  },
  { files: { 'secret/foo/f': 'x', 'wide/g': 'y' }, err: '' },
);

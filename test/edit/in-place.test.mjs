import fs from 'node:fs';
import t from 'tap';
import {
  cases,
  IS_ROOT,
  keepBackupsBeside,
  ON_OVERLAY,
  PRELOAD,
  Sandbox,
} from '../support/sandbox.mjs';

keepBackupsBeside();

const LONG = 'n'.repeat(255);
const failing = (pairs) => `FAULT_ALWAYS=${pairs} ${PRELOAD}`;

cases(
  t,
  {
    'a backup and one summary line': {
      script: 'mulch -i a b f',
      after: { f: 'b', 'f.bak': 'a' },
      out: '',
      err: 'mulch: 1 replacement, 1 file changed; undo with restbak\n',
    },
    '--keep-times keeps a whole second whole': {
      script: "touch -d '2026-01-02 03:04:05' f; mulch -i --keep-times a b f; date -r f +%T.%N",
      out: '03:04:05.000000000\n',
    },
    'no backup': { script: 'mulch -iq --no-backup a b f', after: { f: 'b' }, err: '' },
    'a backup takes the highest number plus one': {
      files: { f: 'a', 'f.bak': '0', 'f.bak.9': '9', 'f.bak.010': 'x' },
      script: 'mulch -i a b f && cat f.bak f.bak.9 f.bak.10',
      out: '09a',
    },
    'a backup never goes through a dangling link': {
      script: 'ln -s gone f.bak; mulch -i a b f',
      after: { f: 'b', 'f.bak': '-> gone', 'f.bak.1': 'a' },
    },
    'names like temporary ones are safe': {
      files: { 'f.txt': 'a', 'f.tmp': '1', 'f.txt.tmp': '2' },
      script: 'mulch -i --no-backup a b f.txt',
      after: { 'f.txt': 'b', 'f.tmp': '1', 'f.txt.tmp': '2' },
    },
    'to nothing, and from nothing': {
      files: { f: 'abc', e: '' },
      script: "mulch -i abc '' f e",
      after: { f: '', e: '', 'f.bak': 'abc' },
    },
    'a change only at the very end': {
      files: { f: `${'x'.repeat(600_000)}a` },
      script: "mulch -i a '' f && wc -c < f",
      out: '600000\n',
    },
    'a symlink stays a link': {
      script: 'ln -s f l; mulch -i a b l',
      after: { f: 'b', 'f.bak': 'a', l: '-> f' },
    },
    'a file reached by three paths is edited once': {
      files: { 'd/f': 'x' },
      script: 'ln -s d e; mulch -i x xy d/f e/f d/f',
      after: { 'd/f': 'xy', 'd/f.bak': 'x', e: '-> d' },
    },
    'running twice on * leaves the backups alone': {
      script: 'mulch -i a aa *; mulch -i a aa *',
      after: { f: 'aaaa', 'f.bak': 'a', 'f.bak.1': 'aa' },
      err: /1 skipped \(1 backup\)/,
    },
    'and so under any spelling of their paths': {
      script: 'ln -s f l; mulch -iq a aa f; mulch -iq a aa l "$PWD/f.bak"',
      after: { f: 'aaaa', 'f.bak': 'a', 'f.bak.1': 'aa', l: '-> f' },
    },
    'a hard link is reported, and shares nothing with the backup': {
      script: 'ln f g; mulch -i a b f; echo -n ! >> g',
      after: { f: 'b', g: 'a!', 'f.bak': 'a' },
      err: /f: warning: 1 other hard link keeps the old content; --keep-inode/,
    },
    '--keep-inode reaches all links, once, and is undone through them': {
      script: 'ln f g; mulch -i --keep-inode a aa f g; cat f g; restbak; cat f g; [ f -ef g ]',
      out: 'aaaaaa',
      after: { f: 'a', g: 'a' },
    },
    '--keep-inode on a listing of both links': {
      script: 'ln f g; filetree | mulch --keep-inode a aa',
      after: { f: 'aa', g: 'aa', 'f.bak': 'a' },
    },
    'a list skips what is not ours to edit': {
      files: {
        'a.txt': 'foo',
        '.git/HEAD': 'foo',
        'x/.hg/h': 'foo',
        '.svn/s': 'foo',
        bin: 'foo\0',
        'o.bak': 'foo',
        'o.bak.2': 'foo',
        '.mulch-x-1.tmp': 'foo',
      },
      script: 'ln -s a.txt link; mkfifo pipe; filetree -S | mulch -l foo bar',
      out: './a.txt\n',
      err: /1 file changed, 9 skipped \(3 in version control data; 1 temporary; 1 binary: see --binary; 1 symlink: see --follow; 2 backups; 1 not a regular file\)/,
    },
    '--binary and --follow': {
      files: { bin: 'a\0', 'd/f': 'a' },
      script: 'ln -s d/f l; filetree -F | mulch --no-backup --binary --follow a b',
      after: { bin: 'b\0', 'd/f': 'b', l: '-> d/f' },
    },
    'a link into .git is not followed': {
      files: { '.git/HEAD': 'a' },
      script: 'ln -s .git/HEAD l; filetree l | mulch --follow a b; cat l',
      out: 'a',
    },
    'UTF-16 is not binary': {
      files: { f: '\xff\xfeh\0i\0', g: 'h\0i\0' },
      script:
        'filetree f | mulch --no-backup hi yo; filetree g | mulch --no-backup --encoding utf-16le hi yo',
      after: { f: '\xff\xfey\0o\0', g: 'y\0o\0' },
    },
    'a named binary file is edited only with --binary': {
      files: { f: 'a\0' },
      script: 'refused mulch -i a b f; mulch -i --binary a b f; cat f',
      out: 'b\0',
    },
    'the journal is never edited': {
      script:
        'export XDG_STATE_HOME=$PWD/state; mulch -i a b f; replall -S . / edit / x; refused restbak; restbak; cat f',
      out: 'a',
    },
    'one bad file does not stop the others': {
      script: 'mkdir d; mkfifo p; mulch -i a b gone d p f',
      code: 2,
      after: { f: 'b', 'f.bak': 'a' },
      err: /gone: no such file.*\n.*d: is a directory.*\n.*p: not a regular file.*\n.*3 failed/,
    },
    'a full disk': {
      files: { f: 'a'.repeat(600) },
      script: 'ulimit -f 1; mulch -i a aaaa f',
      code: 2,
      after: 'unchanged',
      err: /f: file too large/,
    },
    'few descriptors': {
      files: Object.fromEntries(Array.from({ length: 300 }, (_, i) => [`f${i}`, 'a'])),
      script:
        'ulimit -n 64; mulch -i a b *; filetree | mulch b c; replall "*" / c / d; cat f? f?? f??? | tr -d d',
      out: '',
    },
    'any name, from a list': {
      files: { 'f\xe9': 'a', '-n': 'a', 'a b': 'a', 'c\nd': 'a', [LONG]: 'a' },
      script: 'filetree -0 | mulch -0 --no-backup a b',
      after: { 'f\xe9': 'b', '-n': 'b', 'a b': 'b', 'c\nd': 'b', [LONG]: 'b' },
    },
    'a name with no room for .bak': {
      files: { [LONG]: 'a' },
      script: 'mulch -i a b *',
      code: 2,
      after: 'unchanged',
      err: /backup cannot be made.*--no-backup/,
    },
    'a refused rename': {
      script: `${failing('rename=EBUSY')} mulch -i a b f`,
      code: 2,
      after: 'unchanged',
      err: /--keep-inode/,
    },
    'a file system that cannot sync, link, or change modes': {
      script: `${failing('fsync=EINVAL,link=ENOTSUP,fchmod=EPERM')} mulch -i a b f`,
      after: { f: 'b', 'f.bak': 'a' },
    },
    'short reads and writes throughout': {
      files: { f: 'xa'.repeat(999) },
      script: `${failing('read=SHORT,write=SHORT')} mulch -i a bb f; wc -c < f; restbak`,
      out: '2997\n',
      after: 'unchanged',
    },
    'a read-only file': {
      unprivileged: true,
      script: 'chmod 444 f; mulch -i a b f',
      code: 2,
      after: 'unchanged',
      err: /f: permission denied/,
    },
    'a read-only file without a match': {
      unprivileged: true,
      script: 'chmod 444 f; mulch -i x y f',
      after: 'unchanged',
    },
    'a read-only directory': {
      unprivileged: true,
      script: 'chmod 555 .; mulch -i a b f',
      code: 2,
      after: 'unchanged',
      err: /--keep-inode with --backup store or --no-backup/,
    },
    'a read-only directory, as advised': {
      unprivileged: true,
      script: 'chmod 555 .; mulch -i --keep-inode --no-backup a b f; ls -A "$TMPDIR"',
      out: '',
      after: { f: 'b' },
    },
    'a directory that cannot be read': {
      unprivileged: true,
      files: { f: 'a', 'f.bak': '0' },
      script: 'chmod 333 .; mulch -i a b f && chmod 755 .',
      after: { f: 'b', 'f.bak': '0', 'f.bak.1': 'a' },
    },
    'a journal that cannot be written': {
      script: 'XDG_STATE_HOME=/dev/null/x mulch -i a b f',
      after: { f: 'b', 'f.bak': 'a' },
      err: /^mulch: warning: cannot write the undo journal[^\n]*\n[^\n]*restbak FILESPEC\n$/,
    },
    'a closed stdout does not cut the run short': {
      files: { f: 'a', g: 'a' },
      script: '{ sleep 0.3; mulch -il --no-backup a b f g; } | true',
      after: { f: 'b', g: 'b' },
    },
    'nor does a full one': {
      files: { f: 'a', g: 'a' },
      script: 'mulch -ilq --no-backup a b f g > /dev/full',
      code: 2,
      err: 'mulch: stdout: no space left on device\n',
      after: { f: 'b', g: 'b' },
    },
  },
  { files: { f: 'a' } },
);

t.test('a file in which nothing changes is not touched', async (t) => {
  const box = new Sandbox({ f: 'abc' });
  fs.utimesSync(box.path('f'), 1e9, 1e9);
  const stamps = () =>
    // On an overlay, the run copies its own directory to the upper layer, so as to know it again.
    (ON_OVERLAY ? ['f'] : ['f', '.'])
      .map((name) => box.stat(name))
      .map(({ ino, mtimeMs, ctimeMs }) => [ino, mtimeMs, ctimeMs]);
  const before = stamps();
  t.equal(box.sh('mulch -i x y f && mulch -i b b f && mulch -i -C .a.x. -C .x.a. f').code, 0);
  t.strictSame(stamps(), before);
});

t.test('mode, owner and times', async (t) => {
  for (const flags of ['', '--keep-inode']) {
    for (const mode of [0o755, 0o600, 0o2755, 0o4711]) {
      const box = new Sandbox({ f: 'a' });
      if (IS_ROOT) fs.chownSync(box.path('f'), 1234, 1234);
      fs.chmodSync(box.path('f'), mode);
      box.setUp("touch -d '2001-02-03 04:05:06.123456' f");
      const facts = (name) => box.sh(`ls -ln --full-time ${name}`).out.replace(name, '');
      const before = facts('./f');
      t.equal(box.sh(`mulch -i --keep-times ${flags} a b f`).code, 0);
      t.strictSame([facts('./f'), facts('./f.bak')], [before, before]);
      box.setUp(`mulch -i ${flags} b c f`);
      t.ok(box.stat('f').mtimeMs > 1.5e12);
      box.setUp('restbak');
      t.equal(facts('./f'), before, 'a restore brings back mode and time');
    }
  }
});

t.test(
  'a group that cannot be kept gains nothing',
  { skip: !IS_ROOT && 'needs root' },
  async (t) => {
    const box = new Sandbox({ f: 'a' }, { unprivileged: true });
    fs.chownSync(box.path('f'), 65534, 1234);
    fs.chmodSync(box.path('f'), 0o2660);
    t.equal(box.sh('mulch -i a b f').code, 0);
    t.equal(box.stat('f').mode & 0o7777, 0o600);
  },
);

t.test('the order of calls makes an edit durable and private', async (t) => {
  const callsOf = (flags) => {
    const box = new Sandbox({ f: 'a' });
    const spy = 'FAULT_BEFORE=fchmod FAULT_SCRIPT="ls -l .mulch-* > ../seen" FAULT_LOG=../calls';
    box.setUp(`umask 0; ${spy} ${PRELOAD} mulch -i ${flags} a b f`);
    t.match(box.read('../seen'), /^-rw-------/, 'the draft is private while it is written');
    return box
      .read('../calls')
      .split('\n')
      .filter((call) => /sync|^link|rename/.test(call))
      .join(' ');
  };
  t.match(
    callsOf(''),
    /^(fsync ){2,}link fsync rename fsync$/,
    'journal and draft, backup, directory, name, directory',
  );
  t.equal(callsOf('--no-sync'), 'link rename');
});

// Real signals, and real programs that get in the way.
import fs from 'node:fs';
import t from 'tap';
import { pages, signalAtRandomMoments } from '../../support/signals.mjs';
import { cases, keepBackupsBeside, PRELOAD, Sandbox, until } from '../../support/sandbox.mjs';

keepBackupsBeside();

const before = (call, script) => `FAULT_BEFORE=${call} FAULT_SCRIPT='${script}' ${PRELOAD}`;

for (const signal of ['SIGKILL', 'SIGINT'])
  signalAtRandomMoments(t, signal, { files: 600, rounds: 1 });

t.test('a signal while -o waits for input leaves the old file', async (t) => {
  const box = new Sandbox({ out: 'kept' });
  const child = box.start(['mulch', 'a', 'b', '-o', 'out']);
  child.stdin.write('aaa');
  await until(() => Object.values(box.files()).includes('bbb'));
  child.kill('SIGINT');
  t.equal((await child.done).code, 'SIGINT');
  t.strictSame(box.files(), { out: 'kept' });
});

for (const flags of [[], ['--no-backup'], ['--keep-inode']]) {
  t.test(`two runs at once lose no edit ${flags}`, async (t) => {
    const box = new Sandbox(pages(600, 'a b'));
    const names = Object.keys(box.files());
    const runs = [
      ['a', 'A'],
      ['b', 'B'],
    ].map((rule) => box.start(['mulch', '-i', ...flags, ...rule, ...names]).done);
    t.match(await Promise.all(runs), [{ code: 0 }, { code: 0 }]);
    t.same(
      names.filter((name) => box.read(name) !== 'A B'),
      [],
    );
    t.notMatch(Object.keys(box.files()).join(), '.tmp');
  });
}

t.test('a run that is still at work is not undone', async (t) => {
  const box = new Sandbox({ f: 'a' });
  const child = box.start(['mulch', '-0', 'a', 'b']);
  child.stdin.write('f\0');
  await until(() => box.read('f') === 'b');
  t.match(box.sh('restbak'), { code: 2, err: /still at work/ });
  child.stdin.end();
  await child.done;
  t.equal(box.sh('restbak && cat f').out, 'a');
});

t.test('a writer that keeps appending is never overwritten in silence', async (t) => {
  const box = new Sandbox({ f: 'a\n'.repeat(2e6) });
  const child = box.start(['mulch', '-i', 'a', 'b', 'f']);
  let [appended, running] = [0, true];
  child.done.then(() => (running = false));
  await until(() => (fs.appendFileSync(box.path('f'), '+'), appended++, !running));
  const { code, err } = await child.done;
  const kept = box.read('f').split('+').length - 1;
  t.ok(kept === appended || (code === 2 && /just as it was replaced/.test(err)), err);
  t.equal(code === 0 || kept < appended, box.read('f').startsWith('b'));
});

cases(
  t,
  {
    'an append during the edit is edited too': {
      script: `${before('fsync', 'printf a >> f')} mulch -i a b f; cat f; restbak`,
      out: 'bb',
      after: { f: 'aa' },
    },
    'an append while the backup is made': {
      script: `${before('link', 'printf a >> f')} mulch -i a b f`,
      after: { f: 'bb', 'f.bak': 'aa' },
    },
    'a write that keeps size and time': {
      script: `touch -d 2001-01-01 f; ${before('fsync', 'printf x > f; touch -d 2001-01-01 f')} mulch -i a b f`,
      after: { f: 'x' },
    },
    'an append in the last instant is reported': {
      script: `${before('rename', 'printf + >> f')} mulch -i a b f`,
      code: 2,
      err: /just as it was replaced; look for it in \.\/f\.bak/,
      after: { f: 'b', 'f.bak': 'a+' },
    },
    'a backup name that is taken meanwhile': {
      script: `${before('link', 'printf mine > f.bak')} mulch -i a b f; cat f.bak.1; restbak`,
      out: 'a',
      after: { f: 'a', 'f.bak': 'mine' },
    },
    'a file swapped for a symlink during the edit': {
      files: { f: 'a', secret: 'a' },
      script: `echo f | ${before('fsync', 'ln -sf secret f')} mulch --files a b`,
      err: /1 symlink/,
      after: { f: '-> secret', secret: 'a' },
    },
    'a file swapped for a symlink after the listing': {
      files: { e: '', f: 'a', secret: 'a' },
      script: 'list=$(filetree e f); ln -sf secret f; echo "$list" | mulch a b',
      code: 2,
      after: { e: '', f: '-> secret', secret: 'a' },
    },
    'the lock of a dead run is broken': {
      script: `true & wait; echo "{\\"host\\":\\"$HOSTNAME\\",\\"pid\\":$!,\\"started\\":\\"1\\"}" > .mulch-lock-0.tmp; mulch -i a b f`,
      after: { f: 'b', 'f.bak': 'a' },
    },
    '-o does not overwrite what changed meanwhile': {
      script: `${before('fsync', 'printf + >> f')} mulch a b f -o f`,
      code: 2,
      after: { f: 'a+' },
    },
  },
  { files: { f: 'a' } },
);

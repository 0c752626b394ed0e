// The undo of moves and renames, each time compared with its dry run.
import fs from 'node:fs';
import t from 'tap';
import { undo } from '../../dist/lib/index.js';
import { call, callCases, setUp } from '../support/in-process.mjs';
import { predictedUndo } from '../support/undo/predicted-undo.mjs';
import { Sandbox } from '../support/sandbox.mjs';

const predicted = (line) => (box) => predictedUndo(box, line);
const write = (name, content) => (box) => box.write(name, content);

callCases(t, {
  'a file has the name of a directory that must be made again': {
    files: { 'a/x': '1' },
    calls: ['mulch -ri --move a/x b/y', write('a', 'hi'), predicted('restbak')],
    code: 2,
    after: { a: 'hi', 'b/y': '1' },
  },
  'or of the directory of a stored backup': {
    files: { 'a/x': '1' },
    calls: ['mulch -ri 1 2', (box) => box.setUp('rm -r a; touch a'), predicted('restbak --force')],
    code: 2,
    err: /a\/x: is gone, and cannot be made again while .\/a is no directory/,
  },
  'a move out of a directory that an earlier run has renamed': {
    files: { 'd/d': 'd' },
    calls: ['mulch -ri --rename d e', 'mulch -ri --move e/e f/g', predicted('restbak --all')],
    after: 'unchanged',
  },
  'folders with files of the same name': {
    files: { 'foo1/index': 'foo 1', 'foo2/index': 'foo 2', 'foo3/index': 'foo 2' },
    calls: [
      'mulch -ri 2 two foo1 foo2/index',
      'mulch -ri --move foo baz',
      predicted('restbak --all'),
    ],
    after: 'unchanged',
  },
  'a directory that is gone is not taken for the one that has its old name': {
    files: { 'l/f': '1 a', 'r/f': '1 b' },
    calls: [
      'mulch -risw --rename -C/l/r/ -C/r/n/ -C/a/c/ -C/b/c/',
      (box) => box.setUp('rm -r n'),
      predicted('restbak'),
    ],
    code: 2,
    after: { 'r/f': '1 a' },
  },
  'what --force keeps, in a directory that gets its name back': {
    files: { 'old/f': 'old', 'old/f.undone': '' },
    calls: ['mulch -ri --rename old new', write('new/f', 'mine'), predicted('restbak --force')],
    after: { 'old/f': 'old', 'old/f.undone': '', 'old/f.undone.1': 'mine' },
  },
  'a run that is undone in part is said to be half undone': {
    files: { 'foo.js': '', 'b.js': 'import "./foo"' },
    calls: ['mulch -ri --rename foo bar', write('b.js', 'import "./bar";'), predicted('restbak')],
    code: 2,
    err: /b\.js: edited since.*\nrestbak: warning: run 1 is now half undone/,
    after: { 'foo.js': '', 'b.js': 'import "./bar";' },
  },
});

t.test('in the library, a note is on the result of its own file', async (t) => {
  const box = new Sandbox({ u1: 'a', u2: 'a' }, { inMemory: true });
  await setUp(box, 'mulch -i --backup beside a b u1 u2');
  fs.rmSync(box.path('u2'));
  process.env.XDG_STATE_HOME = box.options.env.XDG_STATE_HOME;
  const results = await undo({ directory: box.dir });
  t.strictSame(
    results.map(({ warnings }) => warnings),
    [[], [`${box.dir}/u2: was gone, and has been made again`]],
  );
});

/** The edits of two runs, as if each had come to one of the files first. */
async function interleaved() {
  const box = new Sandbox({ f: 'a b', g: 'a b' }, { inMemory: true });
  await setUp(box, 'mulch -i --backup store a A f g');
  await setUp(box, 'mulch -i --backup store b B f g');
  const journals = box.journals().sort();
  const lines = journals.map((path) =>
    fs.readFileSync(path, 'utf8').trim().split('\n').map(JSON.parse),
  );
  // The two runs exchange their edits of g, with the backups.
  const [first, second] = lines.map((run) => run.find(({ name }) => name === 'g'));
  const [one, two] = lines.map(([{ token }]) => `${box.home}/state/mulch/store/${token}/1`);
  const held = { ...first };
  Object.assign(first, second);
  Object.assign(second, held);
  for (const [from, to] of [
    [one, `${one}x`],
    [two, one],
    [`${one}x`, two],
  ])
    fs.renameSync(from, to);
  journals.forEach((path, index) =>
    fs.writeFileSync(path, lines[index].map((line) => `${JSON.stringify(line)}\n`).join('')),
  );
  return box;
}

for (const line of ['restbak --all', 'restbak --all --force'])
  t.test(`${line} undoes two runs that were at work at once`, async (t) => {
    const box = await interleaved();
    t.match(await predictedUndo(box, line), {
      code: 0,
      err: /^restbak: 4 files restored\n( +run \d, .* ago: mulch .*\n){2}$/,
    });
    t.strictSame([box.files(), box.journals()], [{ f: 'a b', g: 'a b' }, []]);
  });

t.test('a backup is kept if its file changes just before it would be deleted', async (t) => {
  const box = new Sandbox({ f: 'old' }, { inMemory: true });
  await setUp(box, 'mulch -i --keep-inode --backup beside old new f');
  const intercept = ({ name, args, proceed }) => {
    if (name === 'unlink' && String(args[0]).includes('lock')) box.write('f', 'mine');
    return proceed();
  };
  t.match(await call(box, 'restbak', { intercept }), { code: 2, err: /its backup is kept/ });
  t.strictSame(box.files(), { f: 'mine', 'f.bak': 'old' });
});

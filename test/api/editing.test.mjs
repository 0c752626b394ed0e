import fs from 'node:fs';
import t from 'tap';
import { editInPlace, filetree, listRuns, mulch, mulchString, undo } from '../../dist/lib/index.js';
import { sysFileTree } from '../../dist/lib/rexx/index.js';
import { Sandbox, WITHOUT_RAW_NAMES } from '../support/sandbox.mjs';

function enter(files) {
  const box = new Sandbox(files, { inMemory: true });
  process.env.XDG_STATE_HOME = box.options.env.XDG_STATE_HOME;
  process.chdir(box.dir);
  return box;
}
const all = () => filetree('*', { subdirectories: true });
const brief = (results) =>
  results.map(({ path, status, reason }) => [path.split('/').at(-1), reason ?? status].join(' '));

t.test(
  'entries are as the files of a list, and are undone',
  { skip: WITHOUT_RAW_NAMES },
  async (t) => {
    const files = { 'a.md': 'old', 'a.md.bak': 'old', bin: 'old\0', 'd/\xe9': 'old' };
    const box = enter(files);
    fs.symlinkSync('a.md', 'link');
    t.same(brief(await editInPlace(all(), '/old/new/', { backup: 'store' })), [
      'a.md changed',
      'a.md.bak backup',
      'bin binary',
      'd directory',
      '\ufffd changed',
      'link symlink',
    ]);
    t.match(await listRuns(), [
      { id: 1, directory: box.dir, files: 2, state: 'finished', started: Date },
    ]);
    process.chdir('/');
    t.same(brief(await undo({ directory: box.dir, run: 1 })), ['a.md restored', '\ufffd restored']);
    t.same(box.files(), { ...files, link: '-> a.md' });
    await t.rejects(undo({ directory: box.dir }), { code: 'JOURNAL' });
    t.same(
      brief(
        await editInPlace(sysFileTree(`${box.dir}/d/*`, 'O').slice(1), '/old/new/', {
          journal: false,
        }),
      ),
      ['\ufffd changed'],
    );
  },
);

t.test('renames', async (t) => {
  const box = enter({ 'oldName/old_name': 'OldName', taken: '' });
  const rule = { search: 'oldName', replacement: 'newName' };
  t.match(await editInPlace(all(), rule, { caseStyles: true, rename: true, backup: 'beside' }), [
    { status: 'renamed', newPath: `${box.dir}/newName` },
    {
      status: 'changed',
      newPath: `${box.dir}/newName/new_name`,
      backup: `${box.dir}/newName/old_name.bak`,
    },
  ]);
  await t.rejects(editInPlace(all(), '/newName/taken/', { renameOnly: true }), { code: 'RENAME' });
  await undo();
  t.same(box.files(), { 'oldName/old_name': 'OldName', taken: '' });
});

t.test('a function is called once for each match', async (t) => {
  const box = enter({ big: `${'x'.repeat(600_000)}n n`, same: 'n', small: 'n' });
  let next = 0;
  await editInPlace(
    ['big', 'small'],
    { search: 'n', replacement: () => String(++next) },
    { backup: false },
  );
  t.same([box.read('big'), box.read('small')], [`${'x'.repeat(600_000)}1 2`, '3']);
  t.equal(
    mulchString(
      'k=v',
      { search: '(?<key>.)=(.)', replacement: ({ groups }) => Buffer.from(groups[2] + groups.key) },
      { regex: true },
    ).output,
    'vk',
  );
});

t.test('a function that fails loses nothing', async (t) => {
  const box = enter({ f: `n${'x'.repeat(600_000)}n`, g: 'n' });
  const rule = { search: 'n', replacement: ({ offset }) => (offset > 0 ? null.x : 'y') };
  t.match(await editInPlace(['f', 'g'], rule, { backup: false }), [
    { status: 'failed', error: { code: 'CALLBACK', cause: TypeError } },
    { status: 'changed' },
  ]);
  t.same(box.files(), { f: `n${'x'.repeat(600_000)}n`, g: 'y' });
  await t.rejects(mulch(rule).end('nn').toArray(), { code: 'CALLBACK' });
  t.throws(() => mulchString('n', { search: 'n', replacement: () => 5 }), { code: 'CALLBACK' });
  t.throws(
    () => mulchString('n', { search: 'n', replacement: () => ['y'] }),
    { code: 'CALLBACK', message: /string or bytes/ },
    'an array is not taken for bytes',
  );
});

t.test('confirmEach', async (t) => {
  const answering = async (files, rules, answers, options) => {
    const box = enter(files);
    const asked = [];
    const confirmEach = (change) => (asked.push(change), answers.shift() ?? false);
    const results = await editInPlace(all(), rules, { confirmEach, backup: false, ...options });
    return { asked, files: box.files(), counts: results.map(({ count }) => count) };
  };
  t.has(
    await answering({ 1: 'a a a', 2: 'a a', 3: 'a a', 4: 'a' }, '/a/b/', [
      false,
      'file',
      true,
      false,
      true,
      'quit',
    ]),
    { files: { 1: 'a b b', 2: 'b a', 3: 'b a', 4: 'a' }, counts: [2, 1, 1] },
  );
  t.has(await answering({ 1: 'a a', 2: 'a' }, '/a/b/', [false, 'all']), {
    files: { 1: 'a b', 2: 'b' },
  });
  t.has(await answering({ 1: 'a\na b' }, ['/a/b/', '/b/c/'], [false, true, true, false]), {
    files: { 1: 'a\nc b' },
    asked: [
      { line: 1, after: '\na b' },
      { line: 2, before: 'a\n' },
      { line: 2, text: 'b', replacement: 'c', after: ' b' },
      { before: 'a\nb ' },
    ],
  });
  const many = await answering({ 1: `${'x'.repeat(500)}a\n`.repeat(700) }, '/a/b/', [
    ...Array(699).fill(false),
    true,
  ]);
  t.same([many.asked.at(-1).line, many.files[1].indexOf('b')], [700, 700 * 502 - 2]);
  t.same(
    (await answering({ a1: 'a', a2: '' }, '/a/b/', [false, true, true], { rename: true })).files,
    { a1: 'b', b2: '' },
  );
});

t.test('answers are never applied to other content, or to another text', async (t) => {
  const box = enter({ f: 'a a', g: 'a a' });
  const answers = [false, 'all'];
  const whileEdited = () => (box.write('f', 'a a a'), answers.shift());
  t.match(await editInPlace('f', '/a/b/', { confirmEach: whileEdited }), [
    { error: { code: 'CHANGED' } },
  ]);
  t.equal(box.read('f'), 'a a a');
  let next = 0;
  const shown = [];
  await editInPlace(
    'g',
    { search: 'a', replacement: () => String(next++) },
    { confirmEach: ({ replacement }) => shown.push(replacement) > 0 },
  );
  t.equal(box.read('g'), shown.join(' '));
});

t.test('a confirmEach that fails changes nothing', async (t) => {
  const box = enter({ f: 'a' });
  const throwing = () => {
    throw new Error('no answer');
  };
  for (const [confirmEach, message] of [
    [() => 'yes', /confirmEach.*true, false, 'file', 'all' or 'quit'/],
    [throwing, /confirmEach.*no answer/],
  ])
    t.match(await editInPlace('f', '/a/b/', { confirmEach }), [{ error: { message } }]);
  t.strictSame(box.files(), { f: 'a' });
});

t.test('a function as the replacement also gives the new name', async (t) => {
  const box = enter({ a1: 'a', other: 'x' });
  await editInPlace(
    all(),
    { search: 'a', replacement: () => 'b' },
    { rename: true, backup: false },
  );
  t.strictSame(box.files(), { b1: 'b', other: 'x' });
});

t.test('undo names a directory that is missing', async (t) => {
  enter({});
  await t.rejects(undo({ directory: 'nope' }), { name: 'MulchError', message: /nope: no such/ });
});

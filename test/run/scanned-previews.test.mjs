// The scan has small files examined from its own buffer. A file that is opened by itself must give the very same.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import t from 'tap';
import { editInPlace } from '../../dist/lib/index.js';
import { seeded } from '../support/drive.mjs';
import { call, setUp } from '../support/in-process.mjs';
import { Sandbox } from '../support/sandbox.mjs';

const WORDS = ['userId', 'user_id', 'USERID', 'userIds', 'superuserId', 'accountId', 'key', 'a'];
const BREAKS = [' ', ' ', '\n', '\n', '\r\n', '\n\n\n\n'];

const random = seeded(3);
const pick = (items) => items[random(items.length)];
const text = () => Array.from({ length: random(9) }, () => pick(WORDS) + pick(BREAKS)).join('');

function sandboxOf(files) {
  // A run with only a few files does not read ahead.
  const first = Array.from({ length: 16 }, (_, index) => [`0/${index}`, 'none\n']);
  const box = new Sandbox({ ...Object.fromEntries(first), ...files }, { inMemory: true });
  t.teardown(() => box.remove());
  return box;
}

const MIXED = {
  ...Object.fromEntries(
    Array.from({ length: 200 }, (_, index) => [
      `${pick(['a', 'userId', 'my_user_id', 'USERID'])}/${index}`,
      text(),
    ]),
  ),
  '.gitattributes': '*.dat binary\n',
  'x.dat': 'userId\n',
  'x.bak': 'userId\n',
  linked: 'userId\n',
  grows: 'many '.repeat(3000),
  utf16: `\xff\xfe${[...'userId'].join('\0')}\0`,
  nul: `${'userId '.repeat(2000)}\0`,
};

function mixedSandbox() {
  const box = sandboxOf(MIXED);
  fs.linkSync(box.path('linked'), box.path('other name'));
  return box;
}

/** Returns how many files the editor has opened. Only it asks for the details of a small file. */
async function compare(t, box, line) {
  let opened = 0;
  const intercept = ({ name, args, proceed }) => {
    opened += name === 'fstat' && args[1]?.bigint === true;
    return proceed();
  };
  const found = await call(box, `mulch --threads 1 ${line}`, { intercept });
  const wanted = await call(box, `mulch --threads 1 ${line}`, { scans: false });
  t.not(found.out, '', found.err.slice(0, 200));
  assert.deepEqual(found, wanted, line.slice(0, 60));
  return opened;
}

t.test('diffs, reports and warnings are those of the editor', async (t) => {
  const box = mixedSandbox();
  for (const line of [
    '-r userId accountId',
    '-rwv userId accountId',
    '-r --json userId accountId',
    '-rl -C/userId/key/ -C/key/userId/',
    '-r --json userId userId',
    '-r -C/userId@l/a@lb/',
    '-rE user(_?)[iI]d key$1',
    '-r --case-styles --json userId accountId',
    '-r --case-styles --rename userId accountId',
    '-r --move userId account/id',
    '-r userId accountId . a',
    `-r many ${'x'.repeat(400)}`,
  ])
    t.ok((await compare(t, box, line)) < 30, 'few files are read twice');
});

t.test('so they are where the diffs are too large to wait in memory', async (t) => {
  const lines = 'userId\n'.repeat(1500);
  const box = sandboxOf(
    Object.fromEntries(Array.from({ length: 70 }, (_, index) => [`f${index}`, index + lines])),
  );
  const short = await compare(t, box, '-r userId key');
  t.ok(short < 50, 'tasks end early, and the rest follows in order');
  const long = `userId ${'key'.repeat(60)}`;
  t.ok((await compare(t, box, `-r ${long}`)) > short, 'a task makes only so many previews');
});

t.test('a function, and rules that options add, are left to the editor', async (t) => {
  const box = sandboxOf({ f: 'old\n', '.gitattributes': 'f eol=crlf\n' });
  const paths = Object.keys(box.files()).map((name) => String(box.path(name)));
  const rule = { search: 'old', replacement: () => 'made' };
  const results = await editInPlace(paths, rule, { dryRun: true, diff: true });
  t.match(results.at(-1).diff, '+made\n');
  await compare(t, box, '-r --eol auto --pair old new');
});

t.test('new contents', async (t) => {
  async function edit(box, line, options) {
    const result = await call(box, `mulch ${line}`, options);
    const journal = box.journals().map((path) => fs.readFileSync(path, 'latin1'));
    // The second name of a file may be announced twice, since the backup of the first changes its inode.
    const hashes = [...new Set(journal.join().match(/"old":"\w+","new":"\w+"/g))];
    const out = result.out.replace(/"backup":"[^"]*\//g, '"backup":"');
    return { seen: { ...result, out, files: box.files(), hashes } };
  }

  await t.test('files, backups, hashes and messages are the same without the scan', async (t) => {
    for (const line of [
      '-ri userId accountId',
      '-riwv userId accountId',
      '-ri --json userId accountId',
      '-ril -C/userId/key/ -C/key/userId/',
      '-ri --json -C/userId/userId/ -C/key/KEY/',
      '-ri --no-backup -C/userId//',
      '-riE --keep-times user(_?)[iI]d key$1',
      '-ri --case-styles --json userId accountId',
      '-ri userId accountId . a linked nul',
      `-ri -C/many/${'x'.repeat(400)}/ -C/userId/key/`,
      `-ri userId ${'x'.repeat(30_000)}`,
    ]) {
      const box = mixedSandbox();
      const before = box.files();
      const found = await edit(box, line);
      const wanted = await edit(mixedSandbox(), line, { scans: false });
      assert.deepEqual(found.seen, wanted.seen, line.slice(0, 60));
      if (line.includes('--no-backup')) continue;
      t.not(found.seen.hashes.length, 0);
      await setUp(box, 'restbak');
      t.strictSame(box.files(), before, 'the undo brings all back');
    }
  });

  await t.test('a change by another program is kept, whenever it comes', async (t) => {
    for (const change of ['old too\n', 'own\n', '\0old\n']) {
      // The file is read by the scan, and opened by the editor.
      for (let opening = 1; opening <= 2; opening++) {
        const box = sandboxOf({ f: 'old\n' });
        let left = opening;
        const intercept = ({ name, args, proceed }) => {
          if (name === 'open' && /(^|\/)f$/.test(args[0]) && --left === 0) {
            box.write('f', change);
            // The clock of a file system may stand still for some milliseconds.
            fs.utimesSync(box.path('f'), 1, 1);
          }
          return proceed();
        };
        const { seen } = await edit(box, '-ri --no-backup old new', { intercept });
        t.equal(seen.files.f, change === 'old too\n' ? 'new too\n' : change);
        t.ok(left <= 0, 'the change was made');
      }
    }
  });
});

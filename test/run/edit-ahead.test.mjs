// A dry run previews small files while it searches ahead. The editor must give the very same output.
import fs from 'node:fs';
import t from 'tap';
import { editInPlace } from '../../dist/lib/index.js';
import { seeded } from '../support/drive.mjs';
import { call } from '../support/in-process.mjs';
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

/** Returns how many files the editor has opened. Only it asks for the details of a small file. */
async function compare(t, box, line) {
  let opened = 0;
  const intercept = ({ name, args, proceed }) => {
    opened += name === 'fstat' && args[1]?.bigint === true;
    return proceed();
  };
  const found = await call(box, `mulch --threads 1 ${line}`, { intercept });
  const wanted = await call(box, `mulch --threads 1 ${line}`, { searchesAhead: false });
  t.not(found.out, '', found.err.slice(0, 200));
  // The outputs are too large for a useful diff.
  t.ok(JSON.stringify(found) === JSON.stringify(wanted), line.slice(0, 60));
  return opened;
}

t.test('diffs, reports and warnings are those of the editor', async (t) => {
  const box = sandboxOf({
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
  });
  fs.linkSync(box.path('linked'), box.path('other name'));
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

// The search ahead makes the previews and the new contents of small files. The editor must give the very same.
import fs from 'node:fs';
import t from 'tap';
import { editInPlace } from '../../dist/lib/index.js';
import { Threads } from '../../dist/lib/run/threads/threads.js';
import { seeded } from '../support/drive.mjs';
import { call, setUp, systemError } from '../support/in-process.mjs';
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
  const wanted = await call(box, `mulch --threads 1 ${line}`, { searchesAhead: false });
  t.not(found.out, '', found.err.slice(0, 200));
  // The outputs are too large for a useful diff.
  t.ok(JSON.stringify(found) === JSON.stringify(wanted), line.slice(0, 60));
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
  // Contents are made ahead once a thread is ready. This one never has room, so each task is done here.
  const real = Object.getOwnPropertyDescriptors(Threads.prototype);
  t.teardown(() => Object.defineProperties(Threads.prototype, real));
  Object.defineProperty(Threads.prototype, 'ready', { get: () => 1 });
  Object.assign(Threads.prototype, { start: () => true, offer: () => false });

  /** Also counts the contents that were made ahead. They are in shared memory. */
  async function edit(box, line, { intercept = ({ proceed }) => proceed(), ...options } = {}) {
    let madeAhead = 0;
    const counting = (step) => {
      madeAhead += step.name === 'write' && step.args[1].buffer instanceof SharedArrayBuffer;
      return intercept(step);
    };
    const result = await call(box, `mulch ${line}`, { ...options, intercept: counting });
    const journal = box.journals().map((path) => fs.readFileSync(path, 'latin1'));
    // The second name of a file may be announced twice, since the backup of the first changes its inode.
    const hashes = [...new Set(journal.join().match(/"old":"\w+","new":"\w+"/g))];
    const out = result.out.replace(/"backup":"[^"]*\//g, '"backup":"');
    return { madeAhead, seen: { ...result, out, files: box.files(), hashes } };
  }

  await t.test('files, backups, hashes and messages are those of the editor', async (t) => {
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
      const wanted = await edit(mixedSandbox(), line, { searchesAhead: false });
      t.ok(JSON.stringify(found.seen) === JSON.stringify(wanted.seen), line.slice(0, 60));
      t.ok(found.madeAhead > 10 && wanted.madeAhead === 0, `${found.madeAhead} are made ahead`);
      if (line.includes('--no-backup')) continue;
      t.not(found.seen.hashes.length, 0);
      await setUp(box, 'restbak');
      t.strictSame(box.files(), before, 'the undo brings all back');
    }
  });

  await t.test('a change by another program is kept, whenever it comes', async (t) => {
    for (const change of ['old too\n', 'own\n', '\0old\n']) {
      // The file is read, read again under its stamp, and opened by the editor.
      for (let opening = 1; opening <= 3; opening++) {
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

  await t.test('a file that changes under its draft is done again', async (t) => {
    const box = sandboxOf({ f: 'old\n' });
    const intercept = ({ name, args, proceed }) => {
      if (name === 'write' && args[1].buffer instanceof SharedArrayBuffer)
        fs.appendFileSync(box.path('f'), 'old too\n');
      return proceed();
    };
    const { seen, madeAhead } = await edit(box, '-ri old new', { intercept });
    t.equal(madeAhead, 1);
    t.has(seen, { code: 0, files: { f: 'new\nnew too\n' } });
    t.strictSame(box.stored(), ['old\nold too\n']);
  });

  await t.test('a full disk leaves the file and no draft', async (t) => {
    const box = sandboxOf({ f: 'old\n' });
    const before = box.files();
    const intercept = ({ name, args, proceed }) => {
      if (name === 'write' && args[1].buffer instanceof SharedArrayBuffer)
        throw systemError('ENOSPC', name);
      return proceed();
    };
    const { seen } = await edit(box, '-ri old new', { intercept });
    t.match(seen, { code: 2, err: /f: no space/ });
    t.strictSame(seen.files, before);
  });
});

import { PassThrough, Readable } from 'node:stream';
import t from 'tap';
import * as library from '../../dist/lib/index.js';
import * as rexx from '../../dist/lib/rexx/index.js';
import { Sandbox, WITHOUT_RAW_NAMES } from '../support/sandbox.mjs';

const { countLines, editInPlace, filetree, mulchBuffer, mulchString } = library;
const namesOf = (entry) =>
  Object.keys(entry)
    .filter((name) => !/^(default|__esModule|module\.exports)$/.test(name))
    .join(' ');

t.equal(
  namesOf(library),
  'MulchError clean countLines editInPlace filetree highRules listRuns lowRules mulch mulchBuffer mulchString mulchWebStream parseControlFile parsePairs parseRule reverseRules undo',
  'each export is a promise to users',
);
t.equal(
  namesOf(rexx),
  'RexxArray Stream arrayIn arrayOut charOut fromStem rxMulch sysFileTree toStem',
);

t.test('whole buffers and strings', async (t) => {
  t.strictSame(mulchString('a@b', { search: '@', replacement: '@l' }), {
    output: 'a@lb',
    count: 1,
  });
  t.strictSame(mulchBuffer(Uint8Array.of(0, 255), '/@xFF/x/'), {
    output: Buffer.from('\0x'),
    count: 1,
  });
  t.equal(mulchString('ab'.repeat(20_000), ['/a/b/', '/bb/c/']).output, 'c'.repeat(20_000));
  t.equal(mulchString('abc', []).output, 'abc');
  for (const rules of [undefined, 5, { search: 'a' }, { search: '', replacement: 'b' }]) {
    t.throws(() => mulchString('a', rules), { name: 'MulchError', code: 'BAD_RULE' });
  }
});

t.test('countLines', async (t) => {
  const counts = { lines: 2, crlf: 1, lf: 0, cr: 0, records: 1, words: 3, bytes: 6, eol: 'crlf' };
  t.strictSame(await countLines('a b\r\nc'), counts);
  t.strictSame(await countLines(Readable.from(['a b\r', Buffer.from('\nc')])), counts);
  await t.rejects(countLines('', { signal: AbortSignal.abort() }), { code: 'ABORTED' });
});

t.test('an abort ends the wait for an idle stream', async (t) => {
  for (const call of [countLines, (paths, options) => editInPlace(paths, '/a/b/', options)]) {
    const controller = new AbortController();
    setImmediate(() => controller.abort());
    const pending = call(new PassThrough(), { signal: controller.signal, journal: false });
    await t.rejects(pending, { code: 'ABORTED' });
  }
});

t.test('an argument of the wrong type is our own error', async (t) => {
  const wrong = { name: 'MulchError', code: 'BAD_OPTION' };
  t.throws(() => library.parseRule(), wrong);
  t.throws(() => mulchString(5, '/a/b/'), wrong);
  await t.rejects(countLines(), wrong);
  await t.rejects(editInPlace([{ name: 'f' }], '/a/b/', { journal: false }), wrong);
  t.equal(mulchString('b', library.reverseRules('/a/b/')).output, 'a');
});

t.test('filetree', { skip: WITHOUT_RAW_NAMES }, async (t) => {
  const box = new Sandbox({ 'a.txt': 'abc', 'd/\xe9.txt': '', 'd/b.md': '' });
  const collect = (...args) => Readable.from(filetree(...args)).toArray();
  const entries = await collect(`${box.dir}/*.txt`, { subdirectories: true });
  t.has(entries, [
    { path: `${box.dir}/a.txt`, type: 'file', size: 3 },
    { pathBytes: box.path('d/\xe9.txt') },
  ]);
  t.equal(entries.length, 2);
  await t.rejects(collect(`${box.dir}/gone/*`), { code: 'IO', path: `${box.dir}/gone` });
  const errors = [];
  t.equal(
    (
      await collect([`${box.dir}/gone/*`, box.dir], {
        only: 'directories',
        onError: (error) => errors.push(error),
      })
    ).length,
    1,
  );
  t.equal(errors.length, 1);
  await t.rejects(collect(box.dir, { signal: AbortSignal.abort() }), { code: 'ABORTED' });
});

t.test('editInPlace', async (t) => {
  const box = new Sandbox({ f: 'aa', g: 'x', h: 'a' });
  const original = box.files();
  process.env.XDG_STATE_HOME = box.options.env.XDG_STATE_HOME;
  process.chdir(box.dir);
  t.has(await editInPlace('f', '/a/b/', { dryRun: true }), [{ status: 'changed', count: 2 }]);
  t.strictSame(box.files(), original);

  const results = await editInPlace(['f', Buffer.from('g'), 'gone'], '/a/b/');
  t.has(results, [
    { path: 'f', status: 'changed', count: 2 },
    { status: 'unchanged' },
    { status: 'failed', error: { code: 'IO' } },
  ]);
  t.match(results[0].backup, `${box.home}/state/mulch/store/`);
  t.equal(box.sh('cat f; restbak').out, 'bb');
  t.strictSame(box.files(), original);

  const controller = new AbortController();
  function* abortingPaths() {
    yield 'f';
    controller.abort();
    yield 'h';
  }
  await t.rejects(
    editInPlace(abortingPaths(), '/a/b/', { signal: controller.signal, journal: false }),
    { code: 'ABORTED' },
  );
  t.strictSame([box.files(), box.journals()], [original, []]);
  process.chdir('/');
});

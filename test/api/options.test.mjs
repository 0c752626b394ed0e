// The checks of the library's options, and what the newer ones give.
import fs from 'node:fs';
import esbuild from 'esbuild';
import t from 'tap';
import * as library from '../../dist/lib/index.js';
import { ROOT, Sandbox, without } from '../support/sandbox.mjs';

const {
  clean,
  editInPlace,
  filetree,
  listRuns,
  mulch,
  mulchBuffer,
  mulchString,
  mulchWebStream,
  undo,
} = library;
const R = (search, replacement) => ({ search, replacement });

function enter(files) {
  const box = new Sandbox(files);
  process.chdir(box.dir);
  process.env.XDG_STATE_HOME = box.options.env.XDG_STATE_HOME;
  return box;
}

t.test('a wrong name or type is refused before anything is done', async (t) => {
  const box = enter({ f: 'a' });
  const bad = (message) => ({ code: 'BAD_OPTION', message });
  for (const [options, message] of [
    [{ dry: true }, /dryRun/],
    [{ dry_run: true }, /dryRun/],
    [{ ignorecase: true }, /ignoreCase/],
    [{ dryRun: 'no' }, /dryRun takes true or false/],
    [{ backup: 'there' }, /'beside' or 'store'/],
    [{ caseStyles: true, regex: true }, /^caseStyles splits/],
    [{ expect: 'many' }, /^expect takes N/],
  ])
    await t.rejects(editInPlace('f', '/a/b/', options), bad(message));
  await t.rejects(undo({ dryrun: true }), bad(/dryRun/));
  await t.rejects(filetree('*', { maxdepth: 1 }).next(), bad(/maxDepth/));
  t.throws(() => mulch('/usr/bin/', '/opt/bin/'), bad(/{ search, replacement }/));
  t.strictSame([box.files(), box.journals()], [{ f: 'a' }, []]);
});

t.test('an unknown name is an error, unless another call takes it', async (t) => {
  for (const name of ['cwd', 'countOnly', 'preview'])
    t.throws(() => mulchString('a', R('a', 'b'), { [name]: true }), {
      code: 'BAD_OPTION',
      message: new RegExp(`no option ${name}`),
    });
  t.throws(() => mulchString('a', { ...R('.', 'b'), regex: true }), { message: /no regex/ });
  for (const given of [{ dryRun: true, subdirectories: true, word: null }, null])
    t.equal(mulchString('a.', R('.', 'b'), given).output, 'ab');
});

t.test('errors are in the words of the library', async (t) => {
  enter({ 'w/dist/a.js': '', 'w/b.js': '' });
  t.match((await editInPlace('w/**/*.js', '/a/b/'))[0].error.message, /no such file.*filetree\('w/);
  await t.rejects(undo(), { message: /undo\(\) once more/ });
  const found = async (pattern) =>
    (await editInPlace(filetree('w/**/*.js', { exclude: [pattern] }), '/a/b/')).length;
  t.strictSame([await found('w/dist/**'), await found('dist/**')], [1, 1]);
});

t.test('a name that looks like a flag or a command is left as it is in a message', async (t) => {
  const box = enter({ 'restbak --force x': 'a', binary: 'a\0' });
  await editInPlace('restbak --force x', '/a/b/', { backup: 'beside' });
  fs.rmSync(`${box.dir}/restbak --force x.bak`);
  t.match((await undo())[0].error.reason, /restbak --force x\.bak is gone; force gives up/);
  t.match((await editInPlace('binary', '/a/b/'))[0].error.reason, /if that is meant, add binary$/);
  t.throws(() => mulchString('', '/a/b/', { maxCount: -1 }), { message: /^maxCount takes/ });
});

t.test(
  'a function gets the path, and its diff is what was written',
  { skip: without('git') },
  async (t) => {
    const files = { 'a.txt': 'old old\n', 'old/b': 'same\n', c: 'same\n' };
    const box = enter(files);
    let calls = 0;
    const rule = R('old', (match) => `${match}-${match.path.endsWith('.txt') ? ++calls : 'x'}`);
    const results = await editInPlace(['a.txt', 'old', 'old/b', 'c'], rule, {
      diff: true,
      rename: true,
      backup: false,
    });
    t.strictSame(box.files(), { 'a.txt': 'old-1 old-2\n', 'old-x/b': 'same\n', c: 'same\n' });
    const copy = new Sandbox(files);
    copy.write('../patch', results.map(({ diff }) => diff).join(''));
    copy.setUp('git apply ../patch');
    t.strictSame(copy.files(), box.files());
    t.match(await editInPlace('c', '/same/other/', { diff: true, dryRun: true }), [
      { diff: /-same\n\+other\n$/ },
    ]);
  },
);

t.test('expectations and checks', async (t) => {
  const box = enter({ a: 'x\nx\n', b: 'X\n' });
  const unmet = [
    { rule: 0, count: 2, path: 'a', places: ['a:1', 'a:2'] },
    { count: 0, reasons: [/b:1 has it in a different letter case; add ignoreCase/] },
  ];
  await t.rejects(editInPlace(['a', 'b'], '/x/y/', { expectEach: 1 }), {
    code: 'UNEXPECTED',
    unmet,
  });
  t.match(await editInPlace('a', '/x/y/', { check: true, lines: 2 }), [
    { status: 'changed', places: [{ line: 2, text: 'x', replacement: 'y' }] },
  ]);
  t.strictSame(box.files(), { a: 'x\nx\n', b: 'X\n' });
  t.throws(() => mulchString('xx', '/x/y/', { expect: 1 }), { code: 'UNEXPECTED' });
  t.equal(mulchBuffer(Buffer.from('xx'), R(/x/g, 'y'), { expect: '1..2' }).count, 2);
  await t.rejects(mulch('/x/y/', { expect: 1 }).end('z').toArray(), { code: 'UNEXPECTED' });
});

t.test('a function is asked once for each match, also where the run reads twice', async (t) => {
  const box = enter({ a: 'x x', b: 'x' });
  const counting = (count = 0) => R('x', () => String(++count));
  const checked = await editInPlace(['a', 'b'], counting(), { check: true, expect: 3 });
  t.strictSame(
    checked.flatMap(({ places }) => places.map(({ replacement }) => replacement)),
    ['1', '2', '3'],
  );
  await editInPlace(['a', 'b'], counting(), { expect: 3, backup: false });
  t.strictSame(box.files(), { a: '1 2', b: '3' });
});

t.test('a match has the methods of a string, whatever its groups are called', async (t) => {
  const show = (match) => `${match.toUpperCase()} ${match.length} ${match.slice(1) * 2}`;
  t.equal(mulchString('a21', R(/(?<slice>a)\d+/, show)).output, 'A21 3 42');
  t.strictSame(
    mulchBuffer(
      Buffer.from('\xe9 x ', 'latin1'),
      R(/^.*$/, (line) => line.trim()),
    ).output,
    Buffer.from('\xe9 x', 'latin1'),
  );
  t.throws(() => mulchString('FOO', R(/foo/g, 'x'), { expect: 1 }), {
    message: /in a different letter case/,
  });
});

t.test('null means the default, and no other value stands in for one', async (t) => {
  const box = enter({ f: 'a', g: 'a', 'd/h': 'a' });
  await t.rejects(editInPlace(filetree('*', { signal: AbortSignal.abort() }), '/a/c/'), {
    code: 'ABORTED',
  });
  for (const options of [{ confirmEach: false }, { signal: false }, { word: 0 }, { dryRun: '' }, 0])
    await t.rejects(editInPlace('f', '/a/c/', options), { code: 'BAD_OPTION' });
  await t.rejects(filetree('*', { maxDepth: '1' }).next(), { code: 'BAD_OPTION' });
  const files = filetree('**', { exclude: 'g', maxDepth: 1, onError: null });
  await editInPlace(files, '/a/b/', { confirmEach: null, backup: null, sync: null });
  t.strictSame(box.files(), { f: 'b', g: 'a', 'd/h': 'a' });
  t.strictSame(box.stored(), ['a']);
});

t.test('one filetree() serves a dry run, a loop and an edit', async (t) => {
  const box = enter({ f: 'a', g: 'a' });
  const files = filetree('*');
  t.equal((await editInPlace(files, '/a/b/', { dryRun: true })).length, 2);
  const names = [];
  for await (const { path } of files) names.push(path.at(-1));
  await editInPlace(files, '/a/b/', { backup: false });
  t.strictSame([names, box.files()], [['f', 'g'], { f: 'b', g: 'b' }]);
  await files.next();
  t.equal((await editInPlace(files, '/b/c/', { dryRun: true })).length, 1, 'a begun walk goes on');
});

t.test('a diff that is not exact says so', async (t) => {
  enter({ f: 'caf\xe9 a' });
  t.match((await editInPlace('f', '/ a/ b/', { diff: true }))[0].warnings, [/cannot be applied/]);
});

t.test('clean', async (t) => {
  const box = enter({ f: 'a' });
  await editInPlace('f', '/a/b/');
  t.strictSame(await clean({ olderThan: 1 }), []);
  t.match(await clean(), [{ status: 'cleaned' }]);
  t.strictSame([box.files(), await listRuns()], [{ f: 'b' }, []]);
});

t.test('a web stream', async (t) => {
  const stream = mulchWebStream('/abc/x/');
  t.ok(stream instanceof TransformStream);
  t.equal(
    await new Response(
      ReadableStream.from(['a', 'bcab', 'c'].map((text) => Buffer.from(text))).pipeThrough(stream),
    ).text(),
    'xx',
  );
  t.equal(stream.count, 2);

  let calls = 0;
  const growing = mulchWebStream(R('a', () => (calls++, 'b'.repeat(100_000))));
  const reader = new Response('a'.repeat(10_000)).body.pipeThrough(growing).getReader();
  await reader.read();
  await new Promise((resolve) => setTimeout(resolve, 50));
  t.ok(calls < 100, 'it works only as far as it is read');
  await reader.cancel();

  const failing = new Response('a').body.pipeThrough(mulchWebStream('/a/b/', { expect: 2 }));
  await t.rejects(new Response(failing).text(), { code: 'UNEXPECTED' });
});

t.test('bundled by esbuild, away from node_modules', async (t) => {
  const box = new Sandbox({ '../node_modules/': '' });
  fs.symlinkSync(ROOT, `${box.home}/node_modules/mulch-tools`);
  const bundle = async (contents, format) => {
    const stdin = { contents, resolveDir: box.dir };
    const { outputFiles } = await esbuild.build({
      stdin,
      bundle: true,
      platform: 'node',
      format,
      write: false,
    });
    return outputFiles[0].text;
  };
  const program = `import * as m from 'mulch-tools'; import { rxMulch } from 'mulch-tools/rexx';
    const edit = m.editInPlace(m.filetree('*.{txt,x}', { gitignore: true }), [...m.parsePairs('ä,b'), { search: /c+/, replacement: 'd' }], { encoding: 'cp850', diff: true });
    edit.then(([{ count }]) => m.undo().then(([{ status }]) => console.log(count, status, rxMulch('a', 'f.a'))));`;
  for (const [format, name] of [
    ['esm', 'x.mjs'],
    ['cjs', 'x.cjs'],
  ]) {
    const away = new Sandbox({ 'f.txt': '\x84cc\n' });
    fs.writeFileSync(away.path(name), await bundle(program, format));
    t.strictSame(away.sh(`node ${name}`), { code: 0, out: '2 restored 1\n', err: '' }, format);
  }
  const small = await bundle(
    "import { mulchString } from 'mulch-tools'; console.log(mulchString('a', '/a/b/'))",
    'esm',
  );
  t.match(small, 'counts from 1, so there is no line 0', 'the wording of messages stays');
  t.strictSame(
    small.match(/node_modules\/(iconv-lite|csv-parse|diff|minimatch)|\/edit\/\w+/g),
    null,
  );
  t.match(small, /function mulchString/);
});

// There are many ways to one result, and most of them take shortcuts. All must agree with the plain way,
// which is to filter each file by itself.
import assert from 'node:assert/strict';
import t from 'tap';
import { editInPlace, filetree, mulchBuffer } from '../../dist/lib/index.js';
import { awkwardTree, BINARY, callOf, drawCall, DRAWN } from '../support/awkward-tree.mjs';
import { call } from '../support/in-process.mjs';
import { cases, Sandbox, without } from '../support/sandbox.mjs';

const SEED = Number(process.env.MULCH_SEED ?? 1);
const IS_THOROUGH = Boolean(process.env.MULCH_THOROUGH);
const ROUNDS = IS_THOROUGH ? 3 : 1;

const rowsOf = ({ out }) =>
  Buffer.from(out, 'latin1').toString().split('\n').slice(0, -1).map(JSON.parse);
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

/** The files are too large for a useful diff, so this names the first that differs. */
function assertFiles(box, wanted, way) {
  const found = box.files();
  const wrong = Object.keys({ ...found, ...wanted }).find((name) => found[name] !== wanted[name]);
  const shown = (files) => JSON.stringify(files[wrong]?.slice(-60));
  assert.ok(!wrong, `${way}: ${wrong} is ${shown(found)}, and not ${shown(wanted)}`);
}

/** Stalls the main thread once, after the threads have been started, so that they get their share. */
function waitingForThreads() {
  let opened = 0;
  return ({ name, proceed }) => {
    if (name === 'open' && ++opened === 330)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 80);
    return proceed();
  };
}

async function inLibrary(box, { rules, options }, more) {
  const before = process.cwd();
  process.chdir(box.dir);
  try {
    const all = { ...options, ...more, journal: false, backup: false, sync: false };
    return await editInPlace(filetree('*', { subdirectories: true, only: 'files' }), rules, all);
  } finally {
    process.chdir(before);
  }
}

/** What the plain way makes of each content. On the way, a file and the same bytes on stdin must agree. */
async function filterEach(contents, { words: given, options }) {
  // Otherwise a file that looks like UTF-16 without a BOM is refused, which a stream cannot be.
  const words = [...given, '--binary'];
  const box = new Sandbox({}, { inMemory: true });
  const results = new Map();
  for (const content of contents) {
    box.write('stdin', content);
    const both = async (...flags) => {
      const file = await call(box, ['mulch', ...flags, ...words, 'stdin']);
      // Only a file has a line end declared for it.
      if (options.eol === 'auto') return file;
      const piped = await call(box, ['mulch', ...flags, ...words, '-'], { input: content });
      // A pipe's output is on its way before a refusal.
      const seen = ({ code, out }) => (code === 2 ? code : [code, out]);
      assert.deepEqual(seen(piped), seen(file), `stdin with ${flags}`);
      return file;
    };
    const filtered = await both();
    const counted = await call(box, ['mulch', '-c', ...words, 'stdin']);
    const others = ['-c', '--check', '-n'];
    for (const flag of IS_THOROUGH ? others : [others[results.size % 3]]) await both(flag);
    const hasFailed = filtered.code === 2;
    results.set(content, {
      hasFailed,
      output: hasFailed ? content : filtered.out,
      count: Number(counted.out),
    });
  }
  box.remove();
  return results;
}

async function compareWays(drawn, seed, isLarge) {
  const files = awkwardTree(seed, isLarge);
  const names = Object.keys(files);
  const plain = await filterEach(new Set(Object.values(files)), drawn);
  const binary = seed % 2 === 0 || 'encoding' in drawn.options;
  const isTaken = (name) => binary || !BINARY.includes(files[name]);
  const wanted = mapValues(files, (old, name) => (isTaken(name) ? plain.get(old).output : old));
  const box = new Sandbox(files, { inMemory: true });
  box.write('../list', names.join('\n'));
  const words = [...drawn.words, '--no-backup', ...(binary ? ['--binary'] : [])];
  const mulch = (...more) =>
    call(box, ['mulch', ...words, ...more], {
      intercept: isLarge ? waitingForThreads() : undefined,
    });
  const changed = names.filter((name) => wanted[name] !== files[name]);
  const assertEdited = (way, expected = wanted) => {
    assertFiles(box, expected, way);
    for (const name of changed) box.write(name, files[name]);
  };

  const sound = names.filter((name) => !isTaken(name) || !plain.get(files[name]).hasFailed);
  const counts = sound.map((name) => (isTaken(name) ? plain.get(files[name]).count : 0));
  const assertCounts = (way, rows, countOf = ({ count }) => count, expected = counts) => {
    const found = new Map(rows.map((row) => [row.path, countOf(row)]));
    const wrong = sound.find((name, index) => (found.get(name) ?? 0) !== expected[index]);
    assert.ok(!wrong, `${way}: ${wrong} has the count ${found.get(wrong)}`);
  };
  assertCounts('-rc', rowsOf(await mulch('-rc', '--json')));
  const checked = rowsOf(await mulch('-r', '--check', '--json'));
  assertCounts('--check', checked);
  const places = sound.map((name, index) => (changed.includes(name) ? counts[index] : 0));
  // Of the line ends that are converted, a check gives only the first.
  if (!drawn.options.eol)
    assertCounts('the places of --check', checked, (row) => row.places?.length ?? 0, places);

  const preview = await mulch('-r');
  const unhurried = await call(box, ['mulch', ...words, '-r'], { scans: false });
  assert.deepEqual(preview, unhurried, 'without the scan');
  const diffs = (await inLibrary(box, drawn, { binary, dryRun: true, diff: true })).map(
    ({ diff }) => diff,
  );
  assert.equal(diffs.join(''), Buffer.from(preview.out, 'latin1').toString(), 'the two diffs');
  box.write('../diff', preview.out);
  box.setUp('git apply --allow-empty --whitespace=nowarn ../diff');
  const hasDiff = (name) => !/\0|^\xff\xfe|^\xfe\xff/.test(files[name]);
  assertEdited(
    'git apply',
    mapValues(wanted, (content, name) => (hasDiff(name) ? content : files[name])),
  );

  const hasOneRule =
    drawn.rules.length === 1 && !DRAWN.some(([name, { group }]) => group && name in drawn.options);
  if (hasOneRule && sound.length === names.length) {
    const total = counts.reduce((a, b) => a + b);
    const { err } = await mulch('-ri', `--expect=0..${total}`, `--expect-each=0..`);
    assert.doesNotMatch(err, /not as expected/);
    assertEdited('--expect');
    if (total > 0) assert.equal((await mulch('-ri', `--expect=0..${total - 1}`)).code, 1);
  }
  // A run that renames holds its files, and drops those that need nothing. Only a digit can match a name here.
  if (!drawn.options.env && !drawn.rules.some((rule) => /^\/\d/.test(rule))) {
    await mulch('-ri', '--rename');
    assertEdited('--rename');
  }
  await mulch('-ri');
  assertEdited('-r');
  assertCounts('a list', rowsOf(await mulch('--files-from', '../list', '--json')));
  assertEdited('a list');
  await mulch('-i', ...names.filter(isTaken));
  assertEdited('operands');
  await inLibrary(box, drawn, { binary });
  assertEdited('the library');
  box.remove();
}

function isAllowed({ rules, options }) {
  try {
    return Boolean(mulchBuffer(Buffer.alloc(0), rules, { ...options, eol: options.eol && 'lf' }));
  } catch (error) {
    if (error.code !== 'BAD_OPTION') throw error;
    return false;
  }
}

// Between them, these fail if any guard of the scan is taken out.
const FIXED = [
  callOf(['/old_id/new_key/'], { caseStyles: true }),
  callOf(['/^old/new/', '/old\\r/new/'], { regex: true }),
  callOf(['/old id/new key/'], { lines: '2' }),
];
const calls = [...FIXED];
// Each round uses every option. The first takes as few calls as it can, and the others try them in pairs too.
for (let round = 0, seed = SEED * 1e6; round < ROUNDS; round++)
  for (let unused = DRAWN; unused.length > 0; seed++) {
    const drawn =
      round === 0 && seed % 32 > 0
        ? drawCall(unused, 12, seed)
        : drawCall([unused[0], ...DRAWN], 3, seed);
    if (!isAllowed(drawn)) continue;
    calls.push(drawn);
    unused = unused.filter(([name]) => !(name in drawn.options));
  }
for (const [index, drawn] of calls.entries())
  t.test(drawn.words.join(' '), { skip: without('git') }, (t) =>
    t.resolves(compareWays(drawn, SEED * 1000 + index, IS_THOROUGH || index < FIXED.length)),
  );

cases(t, {
  '--check passes when a later rule takes a change back': {
    files: { f: 'a' },
    script: `check() { mulch -q --check -C /a/b/ -C /b/a/ "$@"; }
      check f; check < f; check <(cat f); yes a | head -200000 > g || true; check g; check < g
      check -n f g`,
    out: '',
  },
  '--check takes a pipe as an operand': {
    files: { f: 'a' },
    script: 'mulch --check a b f <(echo x; echo a)',
    out: /^f:1: a -> b\n\/dev\/fd\/\d+:2: a -> b\n$/,
    code: 1,
  },
  '--check ends in silence when its reader leaves': {
    files: { f: '1\n'.repeat(300_000) },
    script: `mulch -r --check 1 b | head -1; echo $?; mulch -rn --check 1 b | head -0; echo $?
      mulch -rn --check --rename 1 b | head -0; echo $?; mulch -rn 1 b | head -0; echo $?`,
    out: 'f:1: 1 -> b\n1\n1\n1\n0\n',
    err: '',
  },
});

t.test('a check and a question give the line of the original', async (t) => {
  const box = new Sandbox({ f: 'x\ny\nb' });
  const drawn = callOf(['/x/1@l2@l3/', '/b/c/', '/3/three/'], {});
  const [{ places }] = await inLibrary(box, drawn, { check: true });
  const asked = [];
  await inLibrary(box, drawn, { confirmEach: (change) => asked.push(change) > 0 });
  const lines = (changes) => Object.fromEntries(changes.map(({ text, line }) => [text, line]));
  t.same([lines(places), lines(asked)], Array(2).fill({ x: 1, 3: 1, b: 3 }));
});

t.test('both diffs move a file that is not selected along with its directory', async (t) => {
  const box = new Sandbox({ 'old/a': 'old\n', 'old/b': '' });
  const { out } = await call(box, 'mulch -n --rename old new old old/a');
  process.chdir(box.dir);
  const options = { rename: true, diff: true, backup: false, journal: false };
  const results = await editInPlace(['old', 'old/a'], '/old/new/', options);
  t.match(results[0].diff, 'rename from old/b\nrename to new/b\n');
  t.equal(results[1].diff + results[0].diff, out);
});

t.test('a function is called once for each match, also when an expectation fails', async (t) => {
  let calls = 0;
  const rule = { search: 'a', replacement: () => String(++calls) };
  t.throws(() => mulchBuffer('a\na', rule, { expect: 1 }), { message: /input:1\n.*input:2/ });
  t.equal(calls, 2);
});

import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { toRules } from '../../dist/lib/api/rules.js';
import { Engine } from '../../dist/lib/engine/engine.js';
import { DiffSink, withHeader } from '../../dist/lib/run/preview/preview.js';
import { chunked, chunkSizes, drive, madeOf, property, seeded } from '../support/drive.mjs';
import { cases, Sandbox, without } from '../support/sandbox.mjs';

const TOOLS = { git: 'git apply --whitespace=nowarn', patch: 'patch -p1 -s' };
const text = madeOf(
  ['a\n', 'a\n', 'b\n', 'c\r\n', '\n', '-- x', '\xe9', '\\ y\n', '\u{1f600}', 'z\n'.repeat(5)],
  0,
  40,
);
const side = (min) => madeOf(['a', 'b', '\n', '\r', 'x'], min, 3);
const anyRule = fc.oneof(
  fc.record({ search: side(1), replacement: side(0) }),
  // Without the flag u, this sees each half of an emoji.
  fc.constant({ search: /([^a]+)a/g, replacement: 'x\n$1' }),
  fc.record({
    search: fc.constantFrom(/^/gm, /a\s*b/g, /\n$/g),
    replacement: fc.constantFrom('', '$&\n', 'x'),
  }),
);

function changed(before, rules, sizes = [1e6]) {
  const [engine, sink] = [new Engine(toRules(rules)), new DiffSink()];
  engine.sinks = [sink];
  const { output, count } = drive(engine, chunked(before, sizes));
  return { after: output, diff: [...withHeader(sink.body(count), 'f').diff].join('') };
}

t.test('changes within lines give the diff of diff -u', { skip: without('diff') }, async (t) => {
  const lines = fc.array(fc.integer({ min: 0, max: 6 }), { maxLength: 60, size: 'max' });
  const check = ({ marks, last }) => {
    const before = marks.map((mark, line) => `${line}${mark === 0 ? 'a' : ''}`).join('\n') + last;
    const { after, diff } = changed(Buffer.from(before), '/a/b/');
    const box = new Sandbox({ 'a/f': before, 'b/f': after.toString() });
    assert.equal(diff, box.sh('diff -u --label a/f --label b/f a/f b/f').out);
  };
  property(t, 'hunks', { marks: lines, last: fc.constantFrom('', '\n') }, check, 60);
});

t.test('hunks that are written on the way are those of the whole input', async (t) => {
  const previewOf = (before, engine, sizes, bytesPerCut) => {
    // With cuts, hardly any text may wait in memory.
    const sink = new DiffSink(bytesPerCut, bytesPerCut === 1 ? 60 : undefined);
    engine.sinks = [sink];
    const { hunks, spool, remark } = sink.body(drive(engine, chunked(before, sizes)).count);
    return { text: remark ?? hunks ?? [...spool.take()].join(''), isSpooled: spool !== undefined };
  };
  const gaps = [1, 2, 5, 6, 7, 8].map((lines) => 'z\n'.repeat(lines));
  const inputs = fc.oneof(
    { weight: 9, arbitrary: madeOf(['a\n', 'a', 'b\n', 'b\r\n', '\n', 'x', ...gaps], 0, 60) },
    madeOf(['a\n', '\0', Buffer.from([0x0a, 0xff, 0xfe]), ...gaps, ...gaps], 0, 20),
  );
  const options = fc.constantFrom(
    {},
    {},
    { eol: 'crlf' },
    { finalNewline: true },
    { anyEol: true },
    { lines: '9..40' },
    { skipLines: 'b' },
  );
  const rules = fc.array(anyRule, { minLength: 1, maxLength: 3 });
  let cutInputs = 0;
  const check = ({ before, rules, options, sizes }) => {
    const engine = new Engine(toRules(rules), options);
    const cut = previewOf(before, engine, sizes, 1);
    assert.equal(cut.text, previewOf(before, engine, [1e6], Infinity).text);
    if (cut.isSpooled) cutInputs++;
  };
  property(t, 'tiny cuts', { before: inputs, rules, options, sizes: chunkSizes }, check, 6000);
  t.test('some waited in a file', async (t) => t.ok(cutInputs > 10, `${cutInputs}`));

  const random = seeded(3);
  const lines = Array.from({ length: 300_000 }, (_, line) => `${line}${random(9) ? '' : 'a'}\n`);
  const [large, engine] = [Buffer.from(lines.join('')), new Engine(toRules('/7a@l/b/'))];
  const [cut, whole] = [undefined, Infinity].map((bytes) => previewOf(large, engine, [1e5], bytes));
  t.ok(cut.text === whole.text, 'the usual cuts');
});

t.test('a hunk waits until its output has come', async (t) => {
  const [sink, rest] = [new DiffSink(1), 'z\n'.repeat(20)];
  sink.onInput(Buffer.from(`a\n${rest}`));
  sink.onChange({ line: 1, lastLine: 1, text: Buffer.from('a'), replacement: Buffer.from('b') });
  sink.onSettled(21);
  sink.onOutput(Buffer.from(`b\n${rest}`));
  t.equal(sink.body(1).hunks, '@@ -1,4 +1,4 @@\n-a\n+b\n z\n z\n z\n');
});

t.test('a long diff is whole, wherever a piece of it ends', async (t) => {
  for (let length = 65_480; length < 65_540; length++) {
    const line = 'x'.repeat(length);
    const { diff } = changed(Buffer.from(`${line}a`), '/a/b/');
    const end = '\n\\ No newline at end of file\n';
    t.ok(diff === `--- a/f\n+++ b/f\n@@ -1 +1 @@\n-${line}a${end}+${line}b${end}`, `${length}`);
  }
});

for (const [tool, apply] of Object.entries(TOOLS)) {
  t.test(apply, { skip: without(tool) }, async (t) => {
    property(
      t,
      'takes the diff of any rules',
      { before: text, rules: fc.array(anyRule, { minLength: 1, maxLength: 3 }), sizes: chunkSizes },
      ({ before, rules, sizes }) => {
        const { after, diff } = changed(before, rules, sizes);
        assert.equal(diff === '', before.equals(after));
        fc.pre(diff !== '');
        const box = new Sandbox({ f: before.toString('latin1') });
        const { err } = box.sh(apply, diff);
        assert.equal(box.read('f'), after.toString('latin1'), err);
      },
      200,
    );

    const names = [
      'a b',
      'd/crlf',
      'tab\there',
      'q"\\',
      'new\nline',
      'caf\xc3\xa9',
      'l\xe9',
      'end ',
    ];
    const filled = (word) =>
      Object.fromEntries(names.map((name) => [name, `1\r\n${word}\r\n3\n${word}`]));
    const many = (line) => line.repeat(3000);
    cases(t, {
      'odd names, CRLF and no last newline': {
        files: filled('a'),
        script: `filetree -S0 | mulch -0n a b > ../diff && ${apply} < ../diff`,
        after: filled('b'),
      },
      'too many changes for a shortest diff': {
        files: { f: many('a\nx\n') },
        script: `mulch -n a b f > ../diff && ${apply} < ../diff`,
        after: { f: many('b\nx\n') },
      },
      'too many, and more lines than before': {
        files: { f: many('a\nx\n') },
        script: `mulch -n -C .a.b@lc. f > ../diff && ${apply} < ../diff`,
        after: { f: many('b\nc\nx\n') },
      },
      'a symlink names its target': {
        files: { 'd/f': 'a' },
        script: `ln -s d/f l; mulch -n a b l > ../diff && ${apply} < ../diff`,
        after: { 'd/f': 'b', l: '-> d/f' },
      },
    });
  });
}

cases(t, {
  'a dry run writes nothing, not even a journal': {
    files: { f: 'a\n' },
    script: 'mulch -in a b f; ls "$HOME"',
    out: '--- a/f\n+++ b/f\n@@ -1 +1 @@\n-a\n+b\ntmp\nwork\n',
    err: /1 file would change; nothing written/,
    after: 'unchanged',
  },
  'of stdin': { input: 'a\n', script: 'mulch -n a b', out: /^--- a\/stdin\n.*-a\n\+b\n$/s },
  'of a binary file': {
    files: { f: 'aa\0' },
    script: 'mulch -nq --binary a b f',
    out: '',
    err: 'mulch: f: 2 replacements; no diff for a binary file\n',
    code: 2,
  },
  'of a very large file': {
    files: { f: `a${'-'.repeat(98)}\n`.repeat(1e5) },
    script: 'mulch -nq a b f > ../diff; git apply ../diff; mulch -c b f; ls -A "$TMPDIR"',
    out: '100000\n',
    err: '',
    skip: without('git'),
  },
  'with a report instead': {
    files: { f: 'aa', g: 'x' },
    script: 'mulch -nl a b f g; mulch -n --total a b f g',
    out: 'f\n2\n',
    after: 'unchanged',
  },
});

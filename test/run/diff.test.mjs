import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { unifiedDiff } from '../../dist/lib/run/preview/diff.js';
import { madeOf, property } from '../support/drive.mjs';
import { cases, Sandbox, without } from '../support/sandbox.mjs';

const TOOLS = { git: 'git apply --whitespace=nowarn', patch: 'patch -p1 -s' };
const text = madeOf(['a\n', 'a\n', 'b\n', 'c\r\n', '\n', '-- x', '\xe9', '\\ y\n'], 0, 40);

for (const [tool, apply] of Object.entries(TOOLS)) {
  t.test(apply, { skip: without(tool) }, async (t) => {
    property(
      t,
      'takes a diff of any two texts',
      { before: text, after: text },
      ({ before, after }) => {
        fc.pre(!before.equals(after));
        const box = new Sandbox({ f: before.toString('latin1') });
        const { err } = box.sh(apply, unifiedDiff('f', before, after).toString('latin1'));
        assert.equal(box.read('f'), after.toString('latin1'), err);
      },
      120,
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
    script: 'mulch -nq a b f',
    out: '',
    err: 'mulch: f: 2 replacements; no diff for a binary file\n',
  },
  'of a very large file': {
    files: { f: 'a\n'.repeat(5e6) },
    script: 'mulch -nq a b f',
    out: '',
    err: 'mulch: f: 5000000 replacements; too large for a diff\n',
  },
  'with a report instead': {
    files: { f: 'aa', g: 'x' },
    script: 'mulch -nl a b f g; mulch -n --total a b f g',
    out: 'f\n2\n',
    after: 'unchanged',
  },
});

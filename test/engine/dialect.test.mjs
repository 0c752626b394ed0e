// What people type from other tools: the results that are promised, and a comparison with sed and ripgrep.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import t from 'tap';
import { mulchString } from '../../dist/lib/index.js';
import { madeOf, property } from '../support/drive.mjs';
import { without } from '../support/sandbox.mjs';

const replaced = (input, search, replacement, options = { regex: true }) =>
  mulchString(input, { search, replacement }, options).output;
const { raw } = String;

t.test('patterns and replacements', async (t) => {
  for (const [input, search, replacement, wanted] of [
    ['1.0', '.*', 'v2', 'v2'],
    ['baaac', 'a*', 'x', 'xbxcx'],
    ['café', raw`\bcaf\b`, 'X', 'café'],
    ['café', raw`(?a)\bcaf\b`, 'X', 'Xé'],
    ['José Núñez', raw`(\w+) (\w+)`, '$2, $1', 'Núñez, José'],
    ['é é', raw`\b(\w) \1\b`, '$1', 'é'],
    ['é-ü_٣', raw`[^\W_]`, 'x', 'x-x_x'],
    ['1٣', raw`\d`, 'x', 'x٣'],
    ['a b', '(a) (b)', raw`\2 \1 \0 \10`, 'b a a b a0'],
    ['a', '(?<n>a)', '${1}${n}${HOME}${2}', 'aa${HOME}${2}'],
    ['a', 'a', raw`\1 \d \/`, raw`\1 \d \/`],
    [',', ',', raw`\n\t\r\\n\&`, '\n\t\r\\n&'],
    ['[a] [b] c', raw`\[[^]]*\] `, '', 'c'],
    ['a]x[', '[]x]|[][]', '-', 'a---'],
    ['a]', '[^][]', '-', '-]'],
    ['ab]', raw`[^]b\]`, '-', '-'],
    ['1234567 aa', raw`\d{,6}\d|a{1, 6}`, '-', '- -'],
    ['{,6}', '{,6}', '-', '-'],
    ['a\r\nb\r\n', raw`\r$`, '', 'a\nb\n'],
    ['a \r\nb\r\n', raw`[ \r]+$`, '', 'a\nb\n'],
    ['a \r\n', raw`\s+$`, '', 'a\r\n'],
    ['\ufeffa', raw`^\uFEFF`, '', 'a'],
  ])
    t.equal(replaced(input, search, replacement), wanted, `${search} to ${replacement}`);
  t.equal(replaced('a', '(a)', raw`\1\n[&]`, { regex: true, verbatim: true }), raw`\1\n[&]`);
  t.equal(replaced('a', 'a', raw`\1\n[&]$&`, {}), raw`\1\n[&]$&`, 'a plain string stays plain');
});

t.test('a RegExp does what it does in JavaScript', async (t) => {
  for (const [input, search, replacement] of [
    ['1.0', /.*/g, 'v2'],
    ['café', /\bcaf\b|\W/g, 'X'],
    ['a\r\nb', /(a)/g, raw`\1\n[&]` + '\n${1}'],
    ['a\rb', /a\nb|^b/g, 'X'],
  ])
    t.equal(replaced(input, search, replacement, {}), input.replace(search, replacement));
});

t.test('\\w, \\W and -w agree on every character, also in a class', async (t) => {
  let all = '';
  for (let codePoint = 0x20; codePoint < 0x20000; codePoint++)
    if (codePoint < 0xd800 || codePoint > 0xdfff) all += String.fromCodePoint(codePoint);
  const words = all.replace(/[^\p{L}\p{M}\p{Nd}_]/gu, '');
  for (const search of [raw`\W`, raw`[\W]`, raw`[^\w]`])
    t.ok(replaced(all, search, '') === words, search);
});

// sed takes the longest match, and the others the first. They agree if no choice or repeat can be taken back
// to any gain, so each pattern is a row of atoms of which only the last repeats, or only unlike neighbours.
const LETTERS = [...'abé_1жΩ中'];
const ATOM = fc.constantFrom(
  ...LETTERS,
  ' ',
  '-',
  '.',
  raw`\w`,
  raw`\W`,
  '[ab]',
  '[^a ]',
  '[]a]',
  '[^]a]',
  '[[:alpha:]]',
);
const PATTERN = fc
  .record({
    start: fc.constantFrom('', '', '^', raw`\b`),
    first: fc.array(ATOM, { maxLength: 2 }),
    last: ATOM,
    repeat: fc.constantFrom('', '*', '+', '?', '{2}', '{1,2}', '{,2}'),
    end: fc.constantFrom('', '', '$', raw`\b`),
  })
  .map(
    ({ start, first, last, repeat, end }) => `${start}(${first.join('')})(${last}${repeat})${end}`,
  );
const TEXT = madeOf([...LETTERS, ...'  -]\n'], 0, 40).map((text) => `${text}\n`);
const env = { PATH: process.env.PATH, LC_ALL: 'C.UTF-8' };
const output = (tool, args, input) =>
  spawnSync(tool, args, { input, env, encoding: 'utf8' }).stdout;
const isGnuSed = /GNU/.test(output('sed', ['--version']));
// After an empty match, these tools step on by one byte, which may split a character. So such a pattern gets ASCII.
const fitting = (pattern, text) =>
  /\(\)\(.*[*?]\)|\(\)\(.*\{,/.test(pattern) ? text.replace(/[^\0-\x7f]/g, 'b') : text;

t.test('sed', { skip: !isGnuSed && 'needs GNU sed' }, async (t) => {
  const piece = fc.constantFrom(
    'x',
    'я',
    '-',
    raw`\1`,
    raw`\2`,
    raw`\0`,
    raw`\n`,
    raw`\t`,
    raw`\\`,
    raw`\&`,
  );
  property(
    t,
    'gives the same bytes',
    { pattern: PATTERN, pieces: fc.array(piece, { maxLength: 4 }), text: TEXT },
    ({ pattern, pieces, text }) => {
      const [replacement, input] = [pieces.join(''), fitting(pattern, text)];
      const wanted = output('sed', ['-E', `s/${pattern}/${replacement}/g`], input);
      assert.equal(replaced(input, pattern, replacement), wanted);
    },
    3000,
  );
});

t.test('ripgrep', { skip: without('rg') }, async (t) => {
  const piece = fc.constantFrom('x', 'я', '-', '${1}', '${2}', '$0-', '$1 ', '$$');
  property(
    t,
    'gives the same bytes',
    {
      // It has no `{,2}`, and its POSIX classes are ASCII. Version 13 misjudges a `\b` where the last match ended.
      pattern: PATTERN.filter((pattern) => !/\{,|alpha|^\\b/.test(pattern)),
      pieces: fc.array(piece, { maxLength: 4 }),
      text: TEXT,
    },
    ({ pattern, pieces, text }) => {
      const [replacement, input] = [pieces.join(''), fitting(pattern, text)];
      const args = ['--no-config', '--passthru', `--replace=${replacement}`, '-e', pattern];
      assert.equal(replaced(input, pattern, replacement), output('rg', args, input));
    },
    3000,
  );
});

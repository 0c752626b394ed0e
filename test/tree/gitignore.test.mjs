import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { property } from '../support/drive.mjs';
import { call } from '../support/in-process.mjs';
import { cases, Sandbox, without } from '../support/sandbox.mjs';

const FOLDERS = ['', 'a/', 'a/b/', 'a/b/a/', 'b/', 'b/\xe9/'];
const TREE = Object.fromEntries(
  FOLDERS.flatMap((folder) => ['x.log', 'X.LOG', 'keep', '#c'].map((name) => [folder + name, ''])),
);
const PATTERNS = [
  '*.log',
  'x.log',
  '/x.log',
  'a',
  'a/',
  '/a',
  'b/',
  'b/*',
  'a/b',
  '**/b/keep',
  'a/**',
  '*',
  '*/',
  'keep ',
  '\\#c',
  '#c',
  '\xe9',
  '[ab]/?.log',
];
const lines = fc
  .array(
    fc.tuple(
      fc.constantFrom('', '', '!'),
      fc.constantFrom(...PATTERNS),
      fc.constantFrom('\n', '\r\n'),
    ),
    { maxLength: 4 },
  )
  .map((rows) => rows.flat().join(''));
const sorted = (out) =>
  out
    .split('\0')
    .filter(Boolean)
    .map((path) => path.replace(/^\.\//, ''))
    .sort();

t.test('against git', { skip: without('git') }, async (t) => {
  const ignoreFiles = fc.record({
    '.gitignore': lines,
    'a/.gitignore': lines,
    'a/b/.gitignore': lines,
    '.git/info/exclude': lines,
    '../.config/git/ignore': lines,
  });
  property(
    t,
    '--gitignore lists what git ls-files does',
    { ignoreFiles, start: fc.constantFrom('.', '.', 'a', 'a/b') },
    async ({ ignoreFiles, start }) => {
      const box = new Sandbox({ ...TREE, ...ignoreFiles });
      const wanted = box.sh(`git init -q; cd ${start}; git ls-files -zo --exclude-standard`);
      const found = await call(box, 'filetree -SF0 --relative --gitignore', { cwd: start });
      assert.deepEqual([found.code, sorted(found.out)], [wanted.code, sorted(wanted.out)]);
    },
    150,
  );
});

cases(t, {
  'outside a repository': {
    files: { '.gitignore': 'b', a: '', b: '' },
    script: "filetree -O --gitignore '?'",
    out: './a\n',
  },
  'a nested repository starts afresh': {
    files: {
      '.git/': '',
      '.gitignore': 'f',
      f: '',
      'sub/.git': 'gitdir: ../.git/modules/sub',
      'sub/f': '',
    },
    script: 'filetree -SO --gitignore f',
    out: './sub/f\n',
  },
  'core.excludesFile': {
    files: {
      '.git/': '',
      '../.gitconfig': '[core]\n\texcludesFile = ~/mine\n',
      '../mine': 'b',
      a: '',
      b: '',
    },
    script: 'filetree -SO --gitignore',
    out: './a\n',
  },
});

// `.mulchignore` files, and what a walk tells of the paths that it passes over.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { projectOf } from '../../dist/lib/run/selection.js';
import { Walker } from '../../dist/lib/tree/walk.js';
import { property } from '../support/drive.mjs';
import { cases, Sandbox, without } from '../support/sandbox.mjs';

const PROJECT = {
  '.mulchignore': 'CHANGES\n/vendor/\ndb/*\n',
  CHANGES: 'old',
  'a.js': 'old',
  'db/1.sql': 'old',
  'lib/.mulchignore': '*.js\n!keep.js\n',
  'lib/CHANGES': 'old',
  'lib/b.js': 'old',
  'lib/keep.js': 'old',
  'vendor/CHANGES': 'old',
  'vendor/c.js': 'old',
};
const listing = (script, paths) => ({ script, out: `${paths.replaceAll(' ', '\n')}\n` });

cases(
  t,
  {
    'outside a repository': listing('mulch -rl old new', 'a.js lib/keep.js'),
    'tracked files are kept out too': {
      ...listing(
        'git init -q; git add -A; mulch -ri old new; git diff --name-only',
        'a.js lib/keep.js',
      ),
      skip: without('git'),
    },
    'the files above the current directory apply': listing('cd lib; mulch -rl old new', 'keep.js'),
    'those above a repository do not': listing(
      'mkdir lib/.git; touch lib/.git/HEAD; cd lib; mulch -rl old new',
      'CHANGES keep.js',
    ),
    'a named file or directory is taken': listing(
      'mulch -rl old new CHANGES vendor db',
      'CHANGES vendor/c.js db/1.sql',
    ),
    'an allow list holds in a named directory': listing(
      String.raw`printf '*\n!*/\n!*.js\n' > .mulchignore; mulch -rl old new vendor`,
      'vendor/c.js',
    ),
    '--no-ignore takes all': listing('mulch -rl --no-ignore old new | grep -c .', '8'),
    'it takes nothing back from git': listing(
      "echo a.js > .gitignore; echo '!a.js' >> .mulchignore; mulch -rl old new",
      'lib/keep.js',
    ),
    '--gitignore does not read it': listing(
      "filetree -SO --gitignore '*.js'; replall -qS --gitignore CHANGES / old / new; grep -l new CHANGES",
      './a.js ./lib/b.js ./lib/keep.js ./vendor/c.js CHANGES',
    ),
    'nothing is taken below one that cannot be read': {
      ...listing('chmod 0 lib/.mulchignore; mulch -rl old new', 'a.js'),
      unprivileged: true,
      code: 2,
      err: /lib\/\.mulchignore: permission denied/,
    },
  },
  { files: PROJECT },
);

function walk(box, options) {
  const ignored = [];
  const selection = projectOf([box.dir], { only: 'files', gitignore: true, ...options });
  const hooks = { onError: assert.ifError, onIgnored: (path) => ignored.push(path) };
  const taken = [];
  const walker = new Walker(selection.options, hooks);
  for (const stack = [...selection.parts]; stack.length > 0;) {
    taken.push(...walker.advance(stack).map(({ path }) => path));
  }
  const inside = (paths) => paths.map((path) => path.slice(box.dir.length + 1));
  return { taken: inside(taken), ignored: inside(ignored) };
}

t.test('a walk tells what it passes over, unless other options leave that out too', async (t) => {
  const box = new Sandbox({ ...PROJECT, '.gitignore': 'a.js', 'sub/.git/HEAD': '' });
  t.same(walk(box, { globs: ['*.js'], exclude: ['vendor'] }).ignored, ['a.js', 'lib/b.js', 'sub']);
});

const FILES = ['', 'a/', 'a/b/', 'a/b/a/', 'b/'].flatMap((folder) => [
  `${folder}f`,
  `${folder}g.c`,
]);
const lines = fc
  .subarray(['f', '!f', '/f', '*.c', '!g.*', 'b/', '!b', 'a/*', 'b/**/f', '/*/*/g.c'], {
    maxLength: 3,
  })
  .map((patterns) => patterns.join('\n'));
property(
  t,
  'it keeps out what a .gitignore with the same lines does',
  { texts: fc.record({ '': lines, 'a/': lines, 'a/b/': lines }) },
  ({ texts }) => {
    const takenWith = (name) => {
      const files = Object.entries(texts).map(([folder, text]) => [folder + name, text]);
      const box = new Sandbox(Object.fromEntries([...files, ...FILES.map((file) => [file, ''])]), {
        inMemory: true,
      });
      const { taken } = walk(box, { exclude: [name] });
      box.remove();
      return taken;
    };
    assert.deepEqual(takenWith('.mulchignore'), takenWith('.gitignore'));
  },
  200,
);

import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { property } from '../support/drive.mjs';
import { call } from '../support/in-process.mjs';
import { cases, lackedBy, Sandbox, without } from '../support/sandbox.mjs';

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
  '**/',
  '/**',
  'a/**/keep',
  'A/',
  '*.LOG',
  '[!x]*',
  '[[:upper:]].*',
  'k*p',
  '\\keep',
  'a/b/',
  '/*',
  '**/a/**',
  'x.[l-m]og',
  'ke**',
  'keep\r',
  'keep\\ ',
  'a/**/',
  '*/**/b/*',
  '*.[!l]*',
  '[^[:lower:]]*',
  '[k',
  'keep\\',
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

t.test('against git', { skip: without('git') || lackedBy(TREE) }, async (t) => {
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
    {
      ignoreFiles,
      copied: fc.subarray(['a/b/.gitignore', 'a/b/a/.gitignore']),
      start: fc.constantFrom('.', '.', 'a', 'a/b'),
      setting: fc.constantFrom('core.ignorecase false', 'core.ignorecase true', 'index.version 4'),
      tracked: fc.subarray(['keep', 'a/keep', 'a/b/keep', 'b/keep']),
    },
    async ({ ignoreFiles, copied, start, setting, tracked }) => {
      const box = new Sandbox({ ...TREE, ...ignoreFiles }, { inMemory: true });
      // Files with the same text share their states.
      for (const name of copied) box.write(name, ignoreFiles['.gitignore']);
      const wanted = box.sh(
        `git init -q; git config ${setting}; git add -f ${tracked.join(' ')}; cd ${start}; git ls-files -zco --exclude-standard`,
      );
      const found = await call(box, 'filetree -SF0 --relative --gitignore', { cwd: start });
      box.remove();
      assert.deepEqual([found.code, sorted(found.out)], [wanted.code, sorted(wanted.out)]);
    },
    400,
  );
});

const SETUPS = {
  'a setting on the line of its section':
    "printf '[core] excludesfile = ~/mine ; remark\\n' > ~/.gitconfig",
  GIT_CONFIG_GLOBAL:
    'export GIT_CONFIG_GLOBAL=~/other; git config --global core.excludesFile ~/mine',
  GIT_CONFIG_SYSTEM:
    'export GIT_CONFIG_SYSTEM=~/other; git config --system core.excludesFile ~/mine',
  includeIf:
    'git config -f ~/other core.excludesFile ~/mine; git config --global includeIf.gitdir:work/.path other',
  'includeIf on a branch':
    'git checkout -qb topic/x; git config -f ~/other core.excludesFile ~/mine; git config --global includeIf.onbranch:topic/.path other',
  GIT_CONFIG_COUNT:
    'export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=core.excludesFile GIT_CONFIG_VALUE_0=~/mine',
  'an index of version 4 with a long name':
    'cp ~/mine .gitignore; touch $(printf a%0200d 0); git add -f a0* b; git update-index --index-version 4',
  'a .gitignore that is a symlink': 'ln -s ../mine .gitignore',
  'an empty .git below': 'mkdir sub/.git; cp ~/mine .gitignore',
  'a split index':
    'cp ~/mine .gitignore; git add -f b; git update-index --split-index; git add -f sub/b',
  'a line that ends in CR CR LF': String.raw`mkdir Icon; touch Icon/f; printf 'Icon\r\r\n' > .gitignore`,
  GIT_DIR:
    'mv .git ../store; export GIT_DIR=../store; cp ~/mine $GIT_DIR/info/exclude; git add -f b',
  GIT_WORK_TREE:
    'mv .git ../store; export GIT_DIR=~/store GIT_WORK_TREE=$PWD; echo /sub/b > .gitignore; touch sub/c; cd sub',
  'GIT_DIR with core.worktree':
    'mv .git ../store; export GIT_DIR=~/store; git config core.worktree ../work; echo /sub/b > .gitignore; touch sub/c; cd sub',
  'an index with extended flags': 'cp ~/mine .gitignore; git add -Nf b; git add -f sub/b',
  'no HOME': 'git config --global core.excludesFile ~/mine; unset HOME',
};
for (const [name, setup] of Object.entries(SETUPS)) {
  const script = `git init -q; ${setup}; diff <(git ls-files -co --exclude-standard | sort) <(filetree -SFO --relative --gitignore | cut -c3-)`;
  cases(t, {
    [name]: { script, files: { a: '', b: '', 'sub/b': '', '../mine': 'b' }, skip: without('git') },
  });
}

const gitSucceeds = (script) => !without('git') && new Sandbox().sh(script).code === 0;

cases(t, {
  'includeIf on a branch, with reftables': {
    skip: !gitSucceeds('git init -q --ref-format=reftable') && 'needs git 2.45',
    files: { a: '', b: '', '../mine': 'b' },
    script: `git config -f ~/other core.excludesFile ~/mine; git config --global includeIf.onbranch:topic/.path other
      for hash in sha1 sha256; do
        rm -rf .git; git init -q --ref-format=reftable --object-format=$hash -b topic/x
        git -c user.name=a -c user.email=a@b commit -qm x --allow-empty; git update-ref AUTO_MERGE HEAD
        for step in 'tag v1' 'checkout -qb other' 'checkout -q topic/x' pack-refs 'checkout -q --detach'; do
          git $step; echo $(filetree -O --relative --gitignore)
        done
      done`,
    out: './a\n./a ./b\n./a\n./a\n./a ./b\n'.repeat(2),
  },
  'two stars after the plain start of a pattern cross slashes': {
    files: { '.gitignore': 'd**/x', 'd/x': '', 'd/y': '', 'da/b/x': '', 'e/x': '' },
    script: "filetree -SFO --gitignore '?'",
    out: './d/y\n./e/x\n',
  },
  'core.ignoreCase finds a tracked file in an ignored folder of another case': {
    skip: without('git'),
    files: { '.gitignore': 'build', 'Build/a': '', 'Build/b': '' },
    script: `git init -q; git config core.ignoreCase true; git add -f Build/a; mv Build build
      filetree -SFO --gitignore '?'`,
    out: './build/a\n',
  },
  'no pattern takes exponential time, at any depth': {
    files: {
      '.gitignore': `${'*a'.repeat(40)}b\n${'**/d/'.repeat(40)}x\n*.[ch]`,
      ...Object.fromEntries(
        ['a'.repeat(200), 'f.c', 'x'].map((name) => ['d/'.repeat(320) + name, '']),
      ),
    },
    script: "filetree -SFO --gitignore | sed 's|.*/||'",
    out: `.gitignore\n${'a'.repeat(200)}\n`,
  },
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

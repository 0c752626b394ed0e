// What `.gitattributes` and `.editorconfig` declare, against git and against EditorConfig's own package.
import assert from 'node:assert/strict';
import path from 'node:path';
import editorconfig from 'editorconfig';
import fc from 'fast-check';
import t from 'tap';
import { Declarations } from '../../dist/lib/tree/declarations/declarations.js';
import { GitAttributes } from '../../dist/lib/tree/git/gitattributes.js';
import { isInSparseCheckout } from '../../dist/lib/tree/git/repository.js';
import { property } from '../support/drive.mjs';
import { Sandbox, utf8, without } from '../support/sandbox.mjs';

const PATHS = ['', 'a/', 'a/b/', 'b/'].flatMap((folder) =>
  ['x.c', 'Y.C', 'x y', '.z', utf8('é.h')].map((name) => folder + name),
);
const TREE = Object.fromEntries(PATHS.map((name) => [name, '']));

/** Runs `action` in a new sandbox, with the variables that its commands get. */
function inSandbox(files, action) {
  const box = new Sandbox(files, { inMemory: true });
  const { env } = process;
  process.env = { ...box.options.env };
  try {
    return action(box);
  } finally {
    process.env = env;
    box.remove();
  }
}

const lineEnds = (box, names) => {
  const declarations = new Declarations(true);
  return names.map((name) => {
    const { error, text, lineEnd } = declarations.of(`${box.dir}/${name}`);
    if (error) throw error;
    return text === false ? 'binary' : lineEnd;
  });
};
const linesOf = (line) =>
  fc
    .array(fc.tuple(line, fc.constantFrom('\n', '\r\n')), { maxLength: 5 })
    .map((rows) => rows.flat().join(''));

const PATTERNS = [
  ...[
    '*',
    '*',
    '*.c',
    'x.c',
    '/x.c',
    'a/*',
    'a/**',
    'b',
    'b/',
    '**/b/*.[ch]',
    ' \t.z',
    '#*',
    '!x.c',
  ],
  ...['"x y"', '"\\303\\251.h"', '"x\\q"', '"x.c', '[attr]m', '[attr]m', '[attr]n', '[attr]binary'],
];
const WORDS = [
  ...[
    'text',
    '-text',
    '!text',
    'text=auto',
    'text=odd',
    'crlf',
    '-crlf',
    'crlf=input',
    'binary',
    '-binary',
  ],
  ...['eol=lf', 'eol=crlf', '!eol', 'm', 'm', '-m', 'm=1', 'n', '-n=1', 'n=', 'b@d'],
];
const attributeFiles = (patterns, words) => {
  const text = linesOf(
    fc
      .tuple(fc.constantFrom(...patterns), fc.array(fc.constantFrom(...words), { maxLength: 3 }))
      .map((parts) => parts.flat().join(' ')),
  );
  const places = [
    '.gitattributes',
    'a/.gitattributes',
    'a/b/.gitattributes',
    '.git/info/attributes',
  ];
  return fc.record(
    Object.fromEntries([...places, '../.config/git/attributes'].map((name) => [name, text])),
  );
};

t.test('against git', { skip: without('git') }, async (t) => {
  property(
    t,
    'a file has the attributes that git check-attr gives',
    { files: attributeFiles(PATTERNS, WORDS), ignoresCase: fc.boolean() },
    ({ files, ignoresCase }) =>
      inSandbox({ ...TREE, ...files }, (box) => {
        const { out, err } = box.sh(
          `git init -q; git config core.ignoreCase ${ignoresCase}; git check-attr -az --stdin`,
          PATHS.join('\0'),
        );
        const attributes = new GitAttributes();
        const word = (value) => (value === true ? 'set' : value === false ? 'unset' : value);
        const found = PATHS.flatMap((file) =>
          [...attributes.of(path.dirname(`${box.dir}/${file}`), path.basename(file)).values()]
            .filter(({ value }) => value !== undefined)
            .map(({ name, value }) => `${file}\0${name}\0${word(value)}\0`),
        );
        assert.deepEqual(found.sort(), (out.match(/(?:[^\0]*\0){3}/g) ?? []).sort());
        assert.equal(attributes.errorAt(`${box.dir}/a/b`) !== undefined, err !== '');
      }),
    240,
  );

  property(
    t,
    'a file has the line end that git ls-files --eol gives',
    { files: attributeFiles(PATTERNS.slice(0, 10), WORDS.slice(0, 13)) },
    ({ files }) =>
      inSandbox({ ...TREE, ...files }, (box) => {
        const rows = box.setUp('git init -q; git ls-files -zo --eol').split('\0');
        const wanted = PATHS.map((file) => {
          const row = rows.find((row) => row.endsWith(`\t${file}`));
          return row.includes('-text') ? 'binary' : /eol=(\w+)/.exec(row)?.[1];
        });
        assert.deepEqual(lineEnds(box, PATHS), wanted);
      }),
    120,
  );

  t.test('a sparse checkout is told from a whole one', async (t) => {
    inSandbox(TREE, (box) => {
      const after = (script) => (box.setUp(script), isInSparseCheckout(`${box.dir}/a`));
      const scripts = [
        ':',
        'git init -q',
        'git sparse-checkout set a',
        'git sparse-checkout disable',
      ];
      t.same(scripts.map(after), [false, false, true, false]);
    });
  });
});

const GLOBS = [
  '*',
  '**',
  '*.c',
  '*.{c,h}',
  '/x.c',
  'a/*',
  'a/**',
  '**/b/*',
  'a/**/x.c',
  'a**.c',
  '?.h',
  '[!x]*',
  'b',
  '{x,Y}.{c,C}',
  '{a/{b,c},b}/*',
  '{x.c}',
  'x\\.c',
  '[w-y].c',
];
const config = fc
  .tuple(
    fc.constantFrom('', '', 'root = true\n', 'root=false\n'),
    linesOf(
      fc.constantFrom(
        ...GLOBS.flatMap((glob) =>
          ['lf', 'CRLF', 'unset'].map((end) => `[${glob}]\nend_of_line = ${end}`),
        ),
        ...['[*]', 'End_Of_Line=cr', 'indent_size = 2', '; remark', ''],
      ),
    ),
  )
  .map((parts) => parts.join(''));
property(
  t,
  'a file has the line end that the package editorconfig gives',
  {
    files: fc.record({
      '.editorconfig': config,
      'a/.editorconfig': config,
      'a/b/.editorconfig': config,
    }),
  },
  ({ files }) =>
    inSandbox({ ...TREE, ...files }, (box) => {
      const options = { unset: true, cache: new Map() };
      const wanted = PATHS.map((file) =>
        Buffer.from(`${box.dir}/${file}`, 'latin1').toString(),
      ).map((file) => editorconfig.parseSync(file, options).end_of_line);
      assert.deepEqual(lineEnds(box, PATHS), wanted);
    }),
  240,
);

t.test('.gitattributes comes before .editorconfig, also through a symlink', async (t) => {
  const files = {
    '.gitattributes': '*.bat eol=crlf\n*.png binary\n* eol=native\n*.bat eol=crlf',
    '.editorconfig': '\xef\xbb\xbf# caf\xe9\n[a{/**]\nend_of_line = cr\n[*]\nend_of_line = lf',
    'a/f': '',
  };
  inSandbox(files, (box) => {
    box.setUp('ln -s work/a ../link');
    t.same(lineEnds(box, ['x.bat', 'x.png', 'a/f', '../link/x.bat']), [
      'crlf',
      'binary',
      'lf',
      'crlf',
    ]);
  });
});

t.test('a line that cannot be read is an error with its place', async (t) => {
  for (const [file, text, message] of [
    ['.gitattributes', '\n* text,eol=lf', /\.gitattributes:2: 'text,eol' is not a valid/],
    ['.gitattributes', '* eol=CRLF', /\.gitattributes:1: eol must be lf or crlf, not 'CRLF'/],
    ['.gitattributes', '\xff\xfe*\0 \0', /\.gitattributes:1: .*UTF-16/],
    ['.gitattributes', `${'x'.repeat(2048)} text`, /\.gitattributes:1: .*too long/],
    ['.editorconfig', '[*]\r\nlf\r\nend_of_line = lf', /\.editorconfig:2: expected/],
    ['.editorconfig', '[*\nend_of_line = lf', /\.editorconfig:1: expected/],
    ['.editorconfig', '\n\n[[z-a]]', /\.editorconfig:3: its pattern is not valid/],
  ])
    inSandbox({ [`a/${file}`]: text, 'a/b/f': '' }, (box) => {
      t.throws(() => lineEnds(box, ['a/b/f']), { code: 'BAD_RULE', message });
      t.same(lineEnds(box, ['f']), [undefined], 'it has no bearing on other directories');
      t.same(new Declarations(false).of(`${box.dir}/a/b/f`), {}, 'nor on other jobs');
    });
});

t.test(
  'a value that EditorConfig does not know is ignored, and a range may be large',
  async (t) => {
    const config = '[*]\nend_of_line = auto\n[f{1..1000000000}]\nend_of_line = crlf\n';
    inSandbox({ '.editorconfig': config }, (box) =>
      t.strictSame(lineEnds(box, ['f0', 'f9999', 'f01']), [undefined, 'crlf', undefined]),
    );
  },
);

t.test('git is read as git reads itself', { skip: without('git') }, async (t) => {
  const box = new Sandbox({
    'd/.gitattributes': 'f -text\n',
    'd/f': 'a\r\n',
    g: 'a\r\n',
    '../own': 'g -text',
  });
  box.setUp(`git init -q; git add .; git -c user.name=a -c user.email=a@example.com commit -qm a
    git sparse-checkout set --no-cone /g /d/f; [[ ! -e d/.gitattributes ]]`);
  t.equal(box.sh('mulch -rnlq --eol lf').out, 'g\n', 'a sparse checkout');
  const alias = (path) =>
    `git -c "core.attributesFile=${path}" -c 'alias.m=!mulch -rnlq --eol lf' m`;
  t.equal(box.sh(alias('$HOME/own')).out, '', 'git -c');
  t.equal(box.sh(alias('~root/../..$HOME/own')).out, '', '~user/');
});

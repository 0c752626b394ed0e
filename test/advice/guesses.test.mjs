import t from 'tap';
import { parseSed } from '../../dist/lib/rules/sed.js';
import { call, callCases } from '../support/in-process.mjs';
import { cases, Sandbox, utf8 } from '../support/sandbox.mjs';

const files = {
  'a.txt': 'foo x',
  'b.txt': 'foo',
  'c.txt': 'foo',
  'logo.png': '',
  [utf8('cafe\u0301.md')]: utf8('cafe\u0301'),
};

t.test('calls that are fine are not questioned', async (t) => {
  for (const line of [
    ...[
      '/a/@@types/',
      '/a/@x09ypes/',
      '/a/@c@lnext/',
      '/a@lb/x/',
      '/one@ltwo/x/',
      '/a/@lHello/',
      '/@e[0m//',
      '/a/@xEFabc/',
    ].map((rule) => ['mulch', '-C', rule, 'a.txt']),
    'mulch -qi old.png logo.png a.txt b.txt',
    'mulch -qi old.txt a.txt b.txt c.txt',
    'mulch -qi foo a.txt a.txt b.txt',
    'mulch -qi -C /foo/a.txt/ b.txt',
    'replall -q a.txt / foo / two words',
    'replall -q a.txt / foo / b.txt',
    'replall -q a.txt , foo , ,',
    ['replall', '-q', 'a.txt', '/', 'foo', '/', 'baz /'],
    'filetree **/a.txt',
    'filetree -S a.txt b.txt c.txt',
    ['mulch', '-c', '--encoding', 'utf-8', 'café', 'cafe\u0301.md'],
  ])
    t.equal((await call(new Sandbox(files, { inMemory: true }), line)).err, '', String(line));
});

t.test("sed's spelling", async (t) => {
  const translate = (text, isExtended = false) =>
    Object.values(parseSed(text, isExtended)).flat().slice(0, -1);
  t.same(translate('s|a\\.b|c\\&$|g'), ['a.b', 'c&$']);
  t.same(translate('s/\\(a\\+\\)(b)\\>/\\1&$/I'), ['-E', '-I', '(a+)\\(b\\)\\b', '$1$&$$']);
  t.same(translate('s/(a)+/\\10/', true), ['(a)+', '$<1>0']);
  t.same(translate('/^\\s*#/d'), ['-U', '^.*(?:^[ \\t]*#).*\\R?', '']);
  t.equal(parseSed('src/a/b/', false), undefined);
});

callCases(
  t,
  {
    'a command for sed keeps its flags': {
      calls: ['mulch -E s/a+/b/g'],
      code: 2,
      err: /mulch --regex a\+ b\n/,
    },
    'a quoted pattern': {
      calls: ['mulch -i a b *.txt'],
      code: 2,
      err: /\n {4}replall '\*.txt' \/ a \/ b\n {4}mulch -i a b \*\.txt\n$/,
    },
    'a filespec in the other normal form': {
      calls: ['filetree -FO café* café.md'],
      out: utf8('./cafe\u0301.md\n'),
    },
    node_modules: {
      files: { 'a.js': 'a', 'node_modules/b.js': 'a' },
      calls: ['replall -S *.js / a/b'],
      err: /2 files changed, 1 of them in node_modules.*--gitignore.*-X/,
    },
    'unless it is named': {
      files: { 'node_modules/b.js': 'a' },
      calls: ['replall -S node_modules/*.js / a/b'],
      err: /1 file changed; undo/,
    },
    'blanks in a list': {
      files: { list: '  \na \n', a: '' },
      calls: ['lines --files-from list'],
      code: 2,
      err: "lines: 'a ': no such file or directory; the name ends with blanks, which count as a part of it\n",
    },
    'a name of blanks': {
      files: { list: '  \n', '  ': 'x' },
      calls: ['lines --files-from list'],
      out: '1\t  \n',
    },
    'a newline in a name': {
      files: { a: '', 'b\n9\tc': '' },
      calls: [['lines', 'a', 'b\n9\tc']],
      out: "0\ta\n0\t'b'$'\\n''9\tc'\n",
    },
    'a position in hexadecimal': {
      files: { f: 'x'.repeat(16) },
      calls: ['charout f Y 0x10'],
      after: { f: `${'x'.repeat(15)}Y` },
    },
    '/F without its last delimiter': {
      files: { in: 'ab' },
      calls: ['rxmulch in out /F.a.Z'],
      after: { in: 'ab', out: 'Zb' },
    },
    ...Object.fromEntries(
      [
        ['--interactive', /--confirm/],
        ['--preview', /use -n/],
        ['-p', /use -n/],
        ['--undo', /restbak/],
        ['-S', /filetree -S/],
        ['--zebra', /zebra; see mulch --help/],
      ].map(([flag, err]) => [flag, { calls: [`mulch ${flag}`], code: 2, err }]),
    ),
  },
  { files },
);

cases(t, {
  'the size of a sparse file is not read': {
    script: 'truncate -s 1T f; timeout 20 lines -c f; rm f',
    out: '1099511627776\n',
  },
  'but that of /proc is': { script: '[[ $(lines -c /proc/version) == $(wc -c < /proc/version) ]]' },
});

const NINE = Object.fromEntries([...'123456789'].map((name) => [`${name}.txt`, 'a']));
cases(t, {
  'a missing NEW among many files is shown with their pattern': {
    files: NINE,
    script: 'mulch -iq a *.txt',
    code: 2,
    err: /NEW may be missing.*\n {4}mulch -iq a NEW \*\.txt\n/,
  },
  'a missing NEW among files without a suffix': {
    files: { x: 'a', y: 'a', z: 'a' },
    script: 'mulch -iq a *',
    code: 2,
    err: /NEW may be missing.*\n {4}mulch -iq a NEW x y z\n/,
  },
  'a quoted pattern after a rule': {
    files: NINE,
    script: "mulch -C /a/b/ -i '*.txt'",
    code: 2,
    err: /does not expand '\*\.txt' in quotes\n {4}mulch -C \/a\/b\/ -i \*\.txt\n/,
  },
});

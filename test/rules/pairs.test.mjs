import t from 'tap';
import { mulchString, parsePairs } from '../../dist/lib/index.js';
import { callCases } from '../support/in-process.mjs';
import { cases } from '../support/sandbox.mjs';

const read = (content, options) =>
  parsePairs(content, options).map(({ search, replacement }) => `${search}>${replacement}`);

t.test('as spreadsheets save a table', async (t) => {
  const wanted = ['é>b', 'c, d>say "e"'];
  for (const content of [
    'é,b\n"c, d","say ""e"""',
    '\ufeffé;b\r\n;\r\n\r\nc, d;"say ""e"""\r\n',
    'é\tb\rc, d\tsay "e"\r',
    'é;b;;\nc, d;say "e";;\n',
    'sep=;\né;b\nc, d;"say ""e"""\né;b\n\x1a',
    Buffer.from('\ufeffé\tb\r\nc, d\t"say ""e"""\r\n', 'utf16le'),
  ])
    t.same(read(content), wanted);
  t.same(read('" a ",\n"x\ny",@l'), [' a >', 'x\ny>@l'], 'cells are exact');
  t.same(read('"a,b";"c"'), ['a,b>c']);
  t.same(read('a,b\tc', { name: 'p.tsv' }), ['a,b>c']);
});

t.test('what stands around the pairs', async (t) => {
  for (const content of [
    'old,new\na,b\nc d,e',
    'New;Old\nb;a\ne;c d',
    'Renames,\n,\nold,new\na,b\nc d,e',
    'Renames\nfrom,to\na,b\nc d,e',
    '# Exported: today, at noon\n# By: a program\nold,new\na,b\nc d,e',
    'Column1,Column2\nold,new\na,b\nc d,e',
    'search,replace\nold,new\na,b\nc d,e',
    'old,new\nold,new\na,b\nc d,e',
    ',a,b\n,c d,e',
    ',old,new,\n,a,b,\n,c d,e,',
    'id,new,why,old\n1,b,,a\n2,e,"x, y",c d',
    'a, b\nc d, e',
    'old, new\na, "b"\nc d,   e',
    'a   , b\nc d , e',
  ])
    for (const header of /^,?a/.test(content) ? [undefined] : [undefined, true])
      t.strictSame(read(content, { header }), ['a>b', 'c d>e'], content);
  t.strictSame(read('old,new\nfrom,to'), ['from>to'], 'other names below a header are a pair');
  t.strictSame(read('a,b\nold,new'), ['a>b', 'old>new'], 'and so is any row below a pair');
  t.strictSame(read('old,new', { header: false }), ['old>new']);
  t.strictSame(read('a,\nb, c'), ['a>', 'b>c']);
});

t.test('errors name the line', async (t) => {
  for (const [content, message] of [
    ['\na,b;c', /^p:2: a comma or a semicolon/],
    ['"x\r\ny",b\nc,d,e', /^p:3: this row has 3 cells/],
    ['a,b\nc,d,', /^p:2: this row has 3 cells/],
    ['a;b\nc', /^p:2: this row has 1 cell/],
    ['a,b\n\na,c', /^p:3: a already has another NEW, in line 1/],
    ['a,b\n,c', /^p:2: OLD is empty/],
    ['a,b\nc,d ', /^p:2: the cell 'd ' starts or ends with a blank/],
    ['a,b\nc, d', /^p:2: the cell ' d' starts/],
    ['a, b\nc , d', /^p:2: the cell 'c ' starts/],
    ['_, ', /^p:1: the cell ' ' starts/],
    ['a,b\n"c,d\ne,f', /^p:2: a double quote/],
  ])
    t.throws(() => read(content, { name: 'p' }), { code: 'BAD_RULE', message });
});

t.test('100,000 pairs', async (t) => {
  const rules = parsePairs(
    Array.from({ length: 100_000 }, (_, index) => `k${index},v${index}.\n`).join(''),
  );
  t.equal(mulchString('k7 k99999', rules, { simultaneous: true }).output, 'v7. v99999.');
});

callCases(
  t,
  {
    'one pass': { calls: ['mulch --pairs p --header f'], out: 'ba Old', err: '' },
    'a header without the flag': { calls: ['mulch --pairs p f'], out: 'ba Old', err: '' },
    'a header with NEW first': {
      files: { p: 'new,old\nx,a', f: 'a x' },
      calls: ['mulch --pairs p f'],
      out: 'x x',
    },
    'and --reverse': {
      files: { p: 'new,old\nx,a', f: 'a x' },
      calls: ['mulch --pairs p --reverse f'],
      out: 'a a',
    },
    'and --header too, which may be there to go by the header': {
      files: { p: 'new,old\nx,a', f: 'a x' },
      calls: ['mulch --pairs p --header --reverse f'],
      code: 2,
      err: /either direction/,
    },
    'more cells than the header has': {
      files: { p: 'old,new,remark\nX,Z\nY,W,why,not\n', f: '' },
      calls: ['mulch --pairs p f'],
      code: 2,
      err: /p:3: .*the header has 3/,
    },
    'in replall': {
      calls: ['replall --no-backup --pairs p --header f', 'mulch -c ba f'],
      out: '1\n',
    },
    'a fault stops all': {
      files: { p: 'a,b\nc', f: 'a' },
      calls: ['mulch -i --pairs p f'],
      code: 2,
      after: 'unchanged',
    },
    ...Object.fromEntries(
      [
        'mulch --pairs p -E f',
        'mulch --pairs p -C /a/b/ f',
        'mulch --header a b f',
        'replall --pairs p f / a / b',
        'mulch --rename a b f',
        'mulch -c --rename a f',
        'mulch -in --confirm-each a b f',
        'mulch -U --only-lines a a b f',
        'mulch -i --rename-only --skip-lines a a b f',
      ].map((line) => [line, { calls: [line], code: 2, out: '', after: 'unchanged' }]),
    ),
  },
  { files: { p: 'Old,New\na,b\nb,a\n', f: 'ab Old' } },
);

cases(t, {
  '--pair takes any two strings as they are, and all pairs in one pass': {
    input: 'A B -x',
    script: `mulch --pair A 's3@cr3t$1 B' --pair B '' --pair -x --`,
    out: 's3@cr3t$1 B  --',
    err: '',
  },
  '--pair goes with a table, with --reverse and with replall': {
    files: { f: 'a b', t: 'b,a\n' },
    script: 'replall -q --pair a b --pairs t f; cat f; mulch --reverse --pair x b f',
    out: 'b ax a',
  },
  '--pair needs both strings': { script: 'mulch --pair a', code: 2, err: /two values/ },
});

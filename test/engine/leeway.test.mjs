// A text gives the same result however it was saved: with LF, CRLF or CR, and with composed or decomposed accents.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { toRules } from '../../dist/lib/api/rules.js';
import { Engine } from '../../dist/lib/engine/engine.js';
import { mulchBuffer, mulchString, parseControlFile } from '../../dist/lib/index.js';
import { chunked, chunkSizes, drive, madeOf, property } from '../support/drive.mjs';
import { callCases } from '../support/in-process.mjs';
import { utf8 } from '../support/sandbox.mjs';

const { raw } = String;
const R = (search, replacement) => ({ search, replacement });
const engineOf = (rules, options) => new Engine(toRules(rules), options);
const run = (engine, text, sizes) => {
  const { output, count } = drive(engine, chunked(Buffer.from(text), sizes));
  return { output: String(output), count };
};

const SEARCHES = {
  plain: ['a', 'a\nb', '\n', '\n\n', 'b\n', '\na'],
  regex: ['a.*', '^', '$', '^b', raw`\s+$`, '[^a]+', '^$', raw`(a)\1`, raw`[^\n]*b`],
  multiline: [raw`a\nb`, raw`\n+`, raw`^.*a\n?`, raw`[ \n]+`, raw`a[^\n]*`, raw`(?<=\n)b`].concat(
    raw`a(?=\n)`,
    raw`a(?!\n)`,
    raw`[^a]\n`,
    raw`a\Rb`,
    'b$',
    raw`(a)\n\1`,
    raw`(?s)a.*b`,
  ),
};
const CHOICES = [{}, {}, { lines: '2..3' }, { after: '^a$' }, { before: 'b$' }, { notIn: 'a\nb' }];

property(
  t,
  'line ends',
  {
    text: madeOf([...'aab \n\n'], 0, 20).map((text) => `${text}\n`),
    tail: fc.constantFrom('', 'a'),
    kind: fc.constantFrom(...Object.keys(SEARCHES)),
    picks: fc.array(fc.tuple(fc.nat(), fc.constantFrom('X', 'x\ny', '\n')), {
      minLength: 1,
      maxLength: 2,
    }),
    choice: fc.constantFrom(...CHOICES),
    simultaneous: fc.boolean(),
    lineEnd: fc.constantFrom('\r\n', '\r'),
    sizes: chunkSizes,
  },
  ({ text, tail, kind, picks, choice, simultaneous, lineEnd, sizes }) => {
    const searches = SEARCHES[kind];
    const rules = picks.map(([pick, replacement]) =>
      R(searches[pick % searches.length], replacement),
    );
    // A rule may leave no line end by which the next one could tell their kind.
    const options = { ...choice, simultaneous, [kind]: true, chunkBytes: 64 };
    const engine = engineOf(simultaneous ? rules : rules.slice(0, 1), options);
    // Across lines, a CRLF is two characters to a class that does not name the LF.
    fc.pre(!(lineEnd === '\r\n' && rules.some(({ search }) => search.startsWith('[^a]\\n'))));
    const clean = run(engine, text + tail, [1e6]);
    assert.deepEqual(run(engine, (text + tail).replaceAll('\n', lineEnd), sizes), {
      ...clean,
      output: clean.output.replaceAll('\n', lineEnd),
    });
  },
  8000,
);

const NAMES = ['é', 'café', 'ê', 'й', '하', 'が'];
property(
  t,
  'normal forms',
  {
    text: madeOf([...NAMES, 'ế', '한', 'Café', ' ', 'x'], 0, 12).map(String),
    searches: fc.uniqueArray(fc.constantFrom(...NAMES), { minLength: 1, maxLength: 3 }),
    options: fc.constantFrom({}, { word: true }, { ignoreCase: true }, { simultaneous: true }),
    sizes: chunkSizes,
  },
  ({ text, searches, options, sizes }) => {
    const rules = searches.map((search) => R(search, '-'));
    const clean = run(engineOf(rules, { ...options, encoding: 'utf-8' }), text, [1e6]);
    const decomposed = run(engineOf(rules, options), text.normalize('NFD'), sizes);
    assert.deepEqual({ ...decomposed, output: decomposed.output.normalize() }, clean);
  },
  3000,
);

t.test('what stays exact', async (t) => {
  const CRLF = 'a\r\nb\r\n';
  for (const [input, rules, options, wanted] of [
    [CRLF, R(raw`\r\n`, raw`\n`), { multiline: true }, 'a\nb\n'],
    [CRLF, R(raw`\R`, raw`\n`), { multiline: true }, 'a\nb\n'],
    [CRLF, R('\r\n', '\n'), {}, 'a\nb\n'],
    [CRLF, ['/@c//', R('a', 'x\ny')], {}, 'x\ny\nb\n'],
    [CRLF, '/a@lb/x/', {}, CRLF],
    [CRLF, '/b/@l/', {}, 'a\r\n\n\r\n'],
    [CRLF, R(Buffer.from('a\nb'), 'x'), {}, CRLF],
    [CRLF, R('b', Buffer.from('\n')), {}, 'a\r\n\n\r\n'],
    [CRLF, R('a\nb', 'x'), { encoding: 'bytes' }, CRLF],
    ['a\rb\r', '/^b/@l/', { regex: true }, 'a\r\n\r'],
    ['a\rb\r', R(raw`\r`, raw`\n`), { regex: true }, 'a\nb\n'],
    ['a\rb\n', R('a.*', 'x'), { regex: true }, 'x\n'],
    ['e\u0301', R('é', 'x'), { encoding: 'utf-8' }, 'e\u0301'],
    ['e\u0301', R(Buffer.from('é'), 'x'), {}, 'e\u0301'],
    ['e\u0301', parseControlFile('/é/x/'), {}, 'e\u0301'],
    ['é e\u0301', [R('é', '1'), R('e\u0301', '2')], {}, '1 2'],
    ['é', R('e\u0301', 'x'), {}, 'x'],
  ])
    t.equal(
      String(mulchBuffer(Buffer.from(input), rules, options).output),
      wanted,
      JSON.stringify([input, rules]),
    );
});

t.test('many rules, which share a pass, and UTF-16', async (t) => {
  const rules = [...'bcdfghjk'].map((letter) => R(`${letter}é`, letter.toUpperCase()));
  t.equal(mulchString('be\u0301 ké', rules).output, 'B K');
  const wide = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  t.strictSame(mulchBuffer(wide('e\u0301\r\nb'), R('é\nb', '1\n2')).output, wide('1\r\n2'));
});

t.test('a function sees a CR as it is', async (t) => {
  const rule = R(raw`a(\s)b`, ({ text, groups }) => `${JSON.stringify(text + groups[1])}\n`);
  t.equal(mulchString('a\rb\r', rule, { multiline: true }).output, '"a\\rb\\r"\n\r');
});

t.test('a search in case styles that ends in a blank does not depend on the chunks', async (t) => {
  const engine = engineOf(R('grid ', 'tableView '), { caseStyles: true });
  const text = 'grid row, grid Row, GRID _x, grid  y, grid ';
  for (const size of [1, 2, 5]) t.strictSame(run(engine, text, [size]), run(engine, text, [1e6]));
});

callCases(t, {
  'a key in a file with CRs alone': {
    files: { f: 'ver=1\rname=x\r' },
    calls: ['mulch -iqE --no-backup ver=.* ver=2 f'],
    after: { f: 'ver=2\rname=x\r' },
  },
  'its lines are numbered as lines counts them': {
    files: { f: 'a\rb\r${U_}' },
    calls: ['mulch --check --pair b c --env ${*} f'],
    code: 1,
    err: /f:3: U_ has no value/,
  },
  'also by a check': {
    files: { f: 'a\rb\r' },
    calls: ['mulch -q --check b c f'],
    code: 1,
    out: 'f:2: b -> c\n',
  },
  'a check and a rename see the decomposed form': {
    files: { [utf8('cafe\u0301.md')]: utf8('cafe\u0301') },
    calls: ['mulch -riq --rename café tea'],
    after: { 'tea.md': 'tea' },
  },
  'a pattern cannot, so the file is left': {
    files: { f: utf8('cafe\u0301 café') },
    calls: ['mulch -iE café+ tea f'],
    code: 2,
    err: /another normal form.*--encoding utf-8/,
    after: 'unchanged',
  },
  'the lines of --with-file': {
    files: { f: 'a\r\n', text: '1\n2' },
    calls: ['mulch --with-file text a f'],
    out: '1\r\n2\r\n',
  },
});

import t from 'tap';
import {
  highRules,
  lowRules,
  mulchString,
  parseControlFile,
  parseRule,
  reverseRules,
} from '../../dist/lib/index.js';
import { bytes, utf8 } from '../support/sandbox.mjs';

const sides = ({ search, replacement }) => [
  search.toString('latin1'),
  replacement.toString('latin1'),
];

t.test('delimiters and escapes', async (t) => {
  const table = {
    $a$b$: ['a', 'b'],
    ' a b ': ['a', 'b'],
    '§a§é§': ['a', utf8('é')],
    '@a@b@': ['a', 'b'],
    '.a..': ['a', ''],
    '.@c@L@t@E@z.@@.': ['\r\n\t\x1b\x1a', '@'],
    '.@x411@Ha.@d0651@D7x.': ['A1\n', 'A1\x07x'],
    '.@x2E.$&\\n.': ['.', '$&\\n'],
    '/bob@@example.com/bob@x1Bxample.com/': ['bob@example.com', 'bob\x1bxample.com'],
    '/@c@lindex.html/a@tb.c/': ['\r\nindex.html', 'a\tb.c'],
  };
  for (const [text, wanted] of Object.entries(table))
    t.strictSame(sides(parseRule(text)), wanted, text);
});

t.test('errors show the place', async (t) => {
  const table = [
    ['.a@q.b.', /unknown escape @q/, 2],
    ['.a.b@.', /lone @/, 4],
    ['.@xg.b.', /hexadecimal/, 1],
    ['.@d256.b.', /more than 255/, 1],
    ['.é.b', /last delimiter is missing/, 4],
    ['.a.com.b.com.', /another delimiter/, 7],
    ['xaxbx', /cannot be a letter or digit/, 0],
    ['..b.', /search string is empty/, 1],
    ['/bob@example.com/x/', /e-mail address.*@@.*OLD NEW.*@x1B/, 4],
  ];
  for (const [text, message, column] of table) {
    t.throws(() => parseRule(text), { code: 'BAD_RULE', message });
    t.throws(() => parseRule(text), { message: `\n    ${text}\n    ${' '.repeat(column)}^` });
  }
});

t.test('a control file forgives slips', async (t) => {
  const warnings = [];
  const text =
    '; remark\n\n  \n.a.b. why\r\nxcxdx\r e f \n..g.\n/bob@example.com/\x84/\n\x1a.h.i.\n.broken';
  const rules = parseControlFile(bytes(text), {
    name: 'x.ctl',
    onWarning: (message) => warnings.push(message),
  });
  t.strictSame(rules.map(sides), [
    ['a', 'b'],
    ['c', 'd'],
    ['e', 'f'],
    ['bob\x1bxample.com', '\x84'],
  ]);
  t.match(warnings, [/^x.ctl:7: .*empty; rule skipped/, /^x.ctl:8: .*e-mail/]);
  t.throws(() => parseControlFile('.a.b.\n.@q.b.', { name: 'x.ctl' }), {
    code: 'BAD_RULE',
    message: /^x.ctl:2: unknown escape/,
  });
  t.throws(() => parseControlFile(Buffer.alloc(64 * 2 ** 20 + 1)), { code: 'LIMIT' });
});

t.test('a control file reads the same however Notepad saved it', async (t) => {
  for (const end of ['\n', '\r\n', '\r']) {
    const text = ['.é.b.', '; remark', '/c/😀/'].join(end);
    const utf16 = Buffer.from(`\ufeff${text}${end}`, 'utf16le');
    for (const saved of [
      Buffer.from(text),
      Buffer.from(`\ufeff${text}`),
      utf16,
      Buffer.from(utf16).swap16(),
    ]) {
      t.strictSame(parseControlFile(saved).map(sides), [
        [utf8('é'), 'b'],
        ['c', utf8('😀')],
      ]);
    }
  }
  t.throws(() => parseControlFile(bytes('\xff\xfe.\0a')), { code: 'ENCODING' });
});

t.test('low, high and reversing', async (t) => {
  const spelled = [1, 2, 3, 4, 5].map((level) => mulchString('\n\0 ', lowRules(level)).output);
  t.strictSame(spelled, [
    '<@d010><@d000><@d032>',
    '<@x0A><@x00><@x20>',
    '<@^J><@^@><@^>',
    '<@LF><@NUL><@SP>',
    '<@d010 x0A ^J LF><@d000 x00 ^@ NUL><@d032 x20 ^  SP>',
  ]);
  t.strictSame(
    [1, 2].map((level) => mulchString('ä', highRules(level)).output),
    ['<@d195><@d164>', '<@xC3><@xA4>'],
  );
  t.throws(() => lowRules(6), { code: 'BAD_OPTION' });
  t.strictSame(reverseRules(['.a.b.', '.c.d.'].map(parseRule)).map(sides), [
    ['d', 'c'],
    ['b', 'a'],
  ]);
  t.throws(() => reverseRules([parseRule('.a..')]), { code: 'BAD_RULE' });
});

t.test('a delimiter of several bytes, beside a remark in a code page', async (t) => {
  const [{ search }] = parseControlFile(Buffer.concat([Buffer.from('§a§b§ caf'), Buffer.of(0xe9)]));
  t.equal(search.toString('latin1'), 'a');
});

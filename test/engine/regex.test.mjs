import fc from 'fast-check';
import t from 'tap';
import { textOf } from '../../bench/text.mjs';
import { Engine } from '../../dist/lib/engine/engine.js';
import { Prefilter } from '../../dist/lib/engine/regex/prefilter/prefilter.js';
import { mulchBuffer, mulchString } from '../../dist/lib/index.js';
import {
  assertSame,
  chunked,
  chunkSizes,
  drive,
  madeOf,
  property,
  rule,
  seeded,
} from '../support/drive.mjs';
import { regexProperties } from '../support/regex-properties.mjs';

regexProperties(t, 400);

property(
  t,
  'bytes that are not UTF-8 pass through',
  { input: fc.uint8Array({ maxLength: 200 }), sizes: chunkSizes },
  ({ input, sizes }) => {
    const engine = new Engine([rule('(.)', '$1')], { regex: true, encoding: 'bytes' });
    const { output } = drive(engine, chunked(Buffer.from(input), sizes));
    assertSame({ output }, { output: Buffer.from(input) });
  },
);

const change = (input, search, replacement) =>
  mulchString(input, { search, replacement }, { regex: true }).output;

t.test('syntax', async (t) => {
  t.equal(change('1.5', '(?<whole>\\d)\\.(\\d)', '$2,$<whole>$10'), '5,110');
  t.equal(change('a-"{b}]', '\\-\\"{b}]', '!'), 'a!', 'habits that Unicode mode forbids');
  t.equal(change('a-b.c d', '[\\w-.]+', 'X'), 'X X');
  t.equal(change('aab', '\\p{Ll}{2}', "$'"), "$'b");
  t.equal(change('\ufeffa\na', '^a', 'b'), '\ufeffb\nb', 'the first line starts after a BOM');
  t.throws(() => change('', '(', ''), {
    code: 'BAD_RULE',
    message: /not a regular expression: unterminated group/,
  });
  t.throws(() => change('', 'a', '$1'), { code: 'BAD_RULE', message: /no such group/ });
  t.throws(() => change('', 'a', '$<b>'), { code: 'BAD_RULE', message: /no such group/ });
  t.throws(() => change('', '(?<a>a)', '$<constructor>'), { message: /no such group/ });
  t.equal(change('a[:digit:]', '\\[:digit:]', 'X'), 'aX');
});

t.test('what people type', async (t) => {
  t.equal(change('a1 é-\u00a0', '[[:digit:][:space:]]', 'X'), 'aXXé-\u00a0');
  t.equal(change('aé_1-', '[[:alpha:]_-]+', 'X'), 'X1X');
  t.equal(change('a, b', '[^[:space:],]', 'X'), 'X, X');
  t.throws(() => change('', '[:alpha:]', ''), {
    code: 'BAD_RULE',
    message: /write \[\[:alpha:\]\]/,
  });
  t.throws(() => change('', '[[:letter:]]', ''), { code: 'BAD_RULE', message: /no class/ });
  t.equal(change('e-', '[\\\\d-f]', 'X'), 'X-');
  t.equal(change('aA', '(?i)a', 'X'), 'XX');
  t.equal(
    change('straße Ab', '(\\S+) (?<n>.*)', '$<1:upper>$<n:lower>$<1>0$<0:upper>'),
    'STRASSEabstraße0STRASSE AB',
  );
  t.throws(() => change('', '(a)', '$<1:title>'), { message: /one of upper, lower, json/ });
  t.throws(() => change('', 'a\\R', ''), { message: /needs multiline/ });
  const byRule = (input, text, encoding) =>
    String(mulchBuffer(Buffer.from(input), text, { regex: true, encoding }).output);
  t.equal(byRule('axb a.b', '/a@x2Eb/X/'), 'axb X', 'an escape names a byte');
  t.equal(byRule('axb a.b', '/a@x2Eb/X/', 'latin1'), 'axb X');
  t.equal(byRule('aa a{2}', '/a@x7B2}/X/'), 'aa X', 'such a byte starts no repeat');
  t.equal(byRule('a-c b', '/[a@x2Dc]/@x24&/'), '$&$&$& b');
});

t.test('across lines', async (t) => {
  const across = (input, search, replacement) =>
    mulchString(input, { search, replacement }, { multiline: true }).output;
  t.equal(across('a\r\nDEBUG\r\nb\nx DEBUG\n', '^.*DEBUG.*\\R', ''), 'a\r\nb\n');
  t.equal(across('a<!--\n-->b<!---->', '(?s)<!--.*?-->', ''), 'ab');
  t.equal(across('a\r\n\nb\rc\n', '^|$', '|'), '|a|\r\n|\n|b\rc|\n');
  t.equal(across('\ufeffa\nb\n', '\\A|\\z', '|'), '\ufeff|a\nb\n|');
  t.equal(across('a\na\nb\n', '^(.*\\n)\\1', '$1'), 'a\nb\n');
});

t.test('only what could belong to a match is held', async (t) => {
  const outAfter = (search, text, options) => {
    const engine = new Engine([rule(search, 'X')], { regex: true, ...options });
    return Array.from(engine.push(Buffer.from(text)), String).join('');
  };
  for (const forcesPrefilter of [false, true]) {
    t.equal(outAfter('a\\d+', 'no a1 line end a2', { forcesPrefilter }), 'no X line end ');
    t.equal(outAfter('aab', 'aaaaa', { forcesPrefilter }), 'aaa');
    t.equal(outAfter('a(b)', 'cab', { forcesPrefilter }), 'cX');
    t.equal(outAfter('\\s+$', 'a  b  ', { forcesPrefilter }), 'a  b');
    t.equal(outAfter('a\\nb', 'a\nc a\n', { forcesPrefilter, multiline: true }), 'a\nc ');
  }
});

// Each of these would take hours in quadratic time.
t.test('time is linear', async (t) => {
  const countIn = (text, search, size = 65_536) =>
    drive(new Engine([rule(search, '$1')], { regex: true }), chunked(Buffer.from(text), [size]))
      .count;
  t.equal(countIn(`${' '.repeat(1e6)}x`, '(\\s+)$'), 0);
  t.equal(countIn(`${'a'.repeat(16_000)}\n`.repeat(16), '(.*)foo'), 0);
  t.equal(countIn(`${'a'.repeat(1e6)}!`, '^(a+)+$'), 0);
  t.equal(countIn('x'.repeat(1e6), '(x*)y|x'), 1e6);
  t.equal(countIn('ab'.repeat(5e5), 'a(.*)z|b'), 5e5);
  t.equal(countIn(`${'a'.repeat(1e6)}b`, '(a|c)*b', 7), 1);
});

t.test('a pattern with more states than the cache holds', async (t) => {
  const random = seeded(5);
  const text = Array.from({ length: 60_000 }, () => (random(500) ? 'ab'[random(2)] : 'c')).join('');
  t.ok(change(text, 'a([ab]{16})(b*)c', '$2$1') === text.replace(/a([ab]{16})(b*)c/g, '$2$1'));
});

t.test('a list of words with more letters than the table has columns', async (t) => {
  const random = seeded(6);
  const word = () =>
    Array.from({ length: 1 + random(3) }, () => String.fromCharCode(0x4e00 + random(700))).join('');
  const words = Array.from({ length: 600 }, word);
  const text = Array.from({ length: 60_000 }, () => (random(4) ? word() : words[random(600)])).join(
    '',
  );
  for (const pattern of [
    `(${words.join('|')})`,
    `(${words.join('|')})(?:${words.slice(0, 50).join('|')})+`,
    `(${words.join('|')})(?!${words[0][0]})[^${words[1]}]?`,
    `(?<![${words.slice(0, 50).join('')}])(${words.join('|')})`,
  ])
    t.ok(change(text, pattern, '<$1>') === text.replace(new RegExp(pattern, 'gu'), '<$1>'));
});

t.test('an empty match never splits a character', async (t) => {
  t.equal(change('nice😀 day', '(?<!\\S)', '#'), '#nice😀 #day');
  t.equal(change('a😀b', '\\B', '-'), 'a😀b');
  t.equal(change('😀', '(?!.)', '-'), '😀-');
});

t.test('a long line whose output takes many pieces', async (t) => {
  t.ok(change('ab'.repeat(300_000), 'a', 'xyz') === 'xyzb'.repeat(300_000));
});

t.test('long inputs, on which the search changes its ways, agree with V8', async (t) => {
  const random = seeded(7);
  const words = ['get', 'Item', '12', 'getItem', ' and some other text ', ' more of that\n'];
  const mixOf = (pieces, length) =>
    Array.from({ length }, () => pieces[random(pieces.length)]).join('');
  const list = Array.from({ length: 100 }, () => mixOf('abcdé', 3 + random(12)));
  for (const [source, input, what] of [
    ['([ab]*)a([ab]{13})(c+)', mixOf(`${'ab'.repeat(60)}c`, 200_000), 'a full cache of states'],
    ['(get)(\\d*)(Item)', mixOf(words, 300_000), 'a prefilter that is tuned again'],
    [
      `\\b(${list.join('|')})(s?)()`,
      [4000, 3]
        .map((gaps) => mixOf([...list, ...Array(gaps).fill([' ', 's']).flat()], 200_000))
        .join(''),
      'a list of words that are rare at first, and then too common to jump to',
    ],
  ]) {
    const engine = new Engine([rule(`(?a)${source}`, '<$3|$2|$1>')], { regex: true });
    const { output } = drive(engine, chunked(Buffer.from(input), [65_536]));
    t.ok(engine.count > 100, 'there are matches');
    t.ok(output.toString() === input.replace(new RegExp(source, 'g'), '<$3|$2|$1>'), what);
  }
});

property(
  t,
  'skipping the runs that are too short for a match agrees with V8',
  {
    source: fc.constantFrom(
      '^.{32,}$',
      '.{33}',
      '[ab]{32,40}',
      'b[aé]{32}',
      '(?<=c)\\w{32}\\b',
      '[^c\\r\\n]{40}|a{32}',
    ),
    input: madeOf(['a'.repeat(15), 'a'.repeat(31), 'a', 'b', 'c', 'é', ' ', '\n', '\r\n'], 0, 120),
    sizes: chunkSizes,
  },
  ({ source, input, sizes }) => {
    const engine = new Engine([rule(`(?a)${source}`, '<$0>')], { regex: true });
    const wanted = input.toString().replace(new RegExp(source, 'gmu'), '<$&>');
    const { output } = drive(engine, chunked(input, sizes));
    assertSame({ output }, { output: Buffer.from(wanted) });
  },
  1200,
);

t.test('a rare text is found at every distance from the one before', async (t) => {
  const filler = 'the usual words of a line\n'.repeat(12);
  const words = ['Qz_7x', 'qZ_7X', 'Qz_8x', 'Jz_7x'];
  const input = Array.from(
    { length: 2000 },
    (_, at) => filler.slice(at % 131) + words[at % 4],
  ).join('');
  for (const [source, ignoreCase] of [['Qz_7x'], ['qz_7x', true], ['[QJ]z_\\dx'], ['Qz_8|Jz_7']]) {
    const engine = new Engine([rule(source, '<$0>')], { regex: true, ignoreCase });
    const { output } = drive(engine, chunked(Buffer.from(input), [65_536]));
    const wanted = input.replace(new RegExp(source, ignoreCase ? 'gi' : 'g'), '<$&>');
    t.ok(wanted !== input && output.toString() === wanted, source);
  }
});

t.test('a class of rare letters among common ones agrees with V8', async (t) => {
  const input = textOf('names')(400_000);
  for (const source of ['[ЩЙ][а-я]+', '[ЩЙЖЭ][а-я]{2,}[,.]']) {
    const engine = new Engine([rule(source, '<$0>')], { regex: true });
    const { output } = drive(engine, chunked(Buffer.from(input), [65_536]));
    t.ok(engine.count > 0, 'there are matches');
    t.ok(output.toString() === input.replace(new RegExp(source, 'g'), '<$&>'), source);
  }
});

t.test('a lone surrogate is one character, and stays as it is', async (t) => {
  for (const encoding of ['utf-16le', 'utf-16be']) {
    const encode = (text) =>
      encoding === 'utf-16le'
        ? Buffer.from(text, 'utf16le')
        : Buffer.from(text, 'utf16le').swap16();
    const { output } = mulchBuffer(
      encode('a\ud83db a\ude00b \u{df000} a\ud83d'),
      '/a(.)(b|$)/<$1>/',
      { regex: true, encoding },
    );
    t.strictSame(output, encode('<\ud83d> <\ude00> \u{df000} <\ud83d>'), encoding);
  }
});

t.test('among many rules, only the one with a look-around backtracks', async (t) => {
  const options = { regex: true, simultaneous: true };
  const input = Buffer.from(`${'a'.repeat(60)}!xy`);
  t.equal(mulchBuffer(input, ['/^(a+)+$/1/', '/(?<=!x)y/2/'], options).count, 1);
  t.throws(() => mulchBuffer(input, ['/(?<=!x)y/2/', '/^(a+)+(?=bc|$)/1/'], options), {
    message: /^\^\(a\+\)\+\(\?=bc\|\$\): .*backtracks/,
  });
});

t.test('lines without the text of a look-around are not given to V8', async (t) => {
  // V8 would never get through the lines of a.
  const input = `${'b\n'.repeat(100_000)}${`${'a'.repeat(60)}!\n`.repeat(10)}aneedle\nb\nb\nb\nb\nb\nb\nb\nb\n`;
  t.equal(mulchBuffer(Buffer.from(input), '/(a+)+(?=needle)/x/', { regex: true }).count, 1);
  for (const end of ['', '\n'])
    t.equal(change(`${'a'.repeat(60)}!${end}`, '(a+)+(?=needle)', 'x').length, 61 + end.length);
});

t.test('a line end in a pattern matches either kind with anyEol', async (t) => {
  const options = { multiline: true, anyEol: true };
  t.equal(
    String(mulchBuffer(Buffer.from('a\r\nb a\nb'), '/a\\nb/x@ly/', options).output),
    'x\r\ny x\r\ny',
  );
});

t.test('a match that loses to the other kind of searcher hides no later one', async (t) => {
  const options = { regex: true, simultaneous: true };
  for (const rules of [
    ['/éb/1/', '/b+(?=cd)/2/'],
    ['/éb(?=bb)/1/', '/b+/2/'],
  ])
    t.equal(String(mulchBuffer(Buffer.from('ébbbcd ébbbcd'), rules, options).output), '12cd 12cd');
});

t.test('the prefilter is not tuned again on the empty end of an input', async (t) => {
  const { retune } = Prefilter.prototype;
  t.teardown(() => (Prefilter.prototype.retune = retune));
  const samples = [];
  Prefilter.prototype.retune = function (from, to) {
    samples.push(to - from);
    retune.call(this, from, to);
  };
  const engine = new Engine([rule('q\\d', 'X')], { regex: true });
  const block = Buffer.from(`${'-'.repeat(37)}q1\n`.repeat(5000));
  for (let turn = 0; turn < 3; turn++) drive(engine, [block]);
  t.strictSame(samples, [block.length, block.length]);
});

t.test('a word of a list is found inside another, and at the very end of a chunk', async (t) => {
  const others = Array.from({ length: 70 }, (_, index) => `${index}z`);
  const search = ['abcde\\d', 'bcdef', 'uvwxyzuvwxy', ...others].join('|');
  const input = Buffer.from(`${'-'.repeat(20)}abcdef uvwxyzuvwxy${'-'.repeat(20)}`);
  const outputs = new Set();
  for (let cut = 0; cut < input.length; cut++) {
    const engine = new Engine([rule(search, 'X')], { regex: true, forcesPrefilter: true });
    outputs.add(String(drive(engine, [input.subarray(0, cut), input.subarray(cut)]).output));
  }
  t.strictSame([...outputs], [`${'-'.repeat(20)}aX X${'-'.repeat(20)}`]);
});

t.test('words that begin alike keep their order', async (t) => {
  t.equal(change('abcx abc abd', 'abcx|ab|abc|a.d', '<$&>'), '<abcx> <ab>c <ab>d');
});

t.test('a list of words stops at the maximum count', async (t) => {
  const list = Array.from({ length: 70 }, (_, index) => `w${index}x`).join('|');
  const engine = new Engine([rule(list, '#')], { regex: true, maxCount: 2 });
  const { output, count } = drive(engine, chunked(Buffer.from('w1x w2x w3x w4x w5x'), [13]));
  t.same([String(output), count], ['# # w3x w4x w5x', 2]);
});

t.test('a long match that begins a line may span lines, or be a record', async (t) => {
  const long = 'x'.repeat(40);
  const marked = (input, options) =>
    String(
      drive(new Engine([rule('^a[^b]*b', '<$&>')], options), [Buffer.from(input)]).output,
    ).replaceAll(long, '~');
  t.equal(marked(`-\na${long}b\n`, { regex: true }), '-\n<a~b>\n');
  t.equal(marked(`-\na${long}\n${long}b\n`, { multiline: true }), '-\n<a~\n~b>\n');
  t.equal(marked(`-\n\0a${long}\nb\0`, { regex: true, nullData: true }), '-\n\0<a~\nb>\0');
});

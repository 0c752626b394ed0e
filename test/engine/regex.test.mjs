import fc from 'fast-check';
import t from 'tap';
import { Engine } from '../../dist/lib/engine/engine.js';
import { mulchBuffer, mulchString } from '../../dist/lib/index.js';
import {
  assertSame,
  chunked,
  chunkSizes,
  drive,
  madeOf,
  property,
  rule,
} from '../support/drive.mjs';
import { inCaseOf } from '../support/reference.mjs';

const PATTERNS = [
  '(a)',
  '(a*)',
  '^(.)',
  '(.)$',
  '(a|ab)b?',
  '([^a]+)',
  '(\\s)',
  '(?<=a)(é)',
  '()\\b',
  '^()$',
  '(😀|b)+',
  '(a)(?!\\s)',
  '^(a)',
  '(b)$',
  '([a-b]+)\\B',
  '(\\w)\\.?',
  '([\\0-a]+)',
  '()\\B',
  '(?<!\\S)()',
  '(\\s*)(?!.)',
];

function byLines(text, source, { nullData, ignoreCase, preserveCase, word, maxCount = Infinity }) {
  const edge = '[\\p{L}\\p{M}\\p{Nd}_]';
  const pattern = new RegExp(
    word ? `(?<!${edge})(?:${source})(?!${edge})` : source,
    ignoreCase || preserveCase ? 'gisu' : 'gsu',
  );
  let count = 0;
  const replace = (match, group, at, line) => {
    // V8 has empty matches inside a surrogate pair.
    if (count >= maxCount || !line.slice(0, at).isWellFormed()) return match;
    count++;
    const result = `<${group}x${match}$>`;
    return preserveCase ? inCaseOf(match, result) : result;
  };
  const parts = text.split(nullData ? /(\0)/ : /(\r?\n)/);
  const output = parts.map((part, i) =>
    i % 2 === 1 || (part === '' && i === parts.length - 1) ? part : part.replace(pattern, replace),
  );
  return { output: Buffer.from(output.join('')), count };
}

property(
  t,
  'a regex agrees with String.replace on each record',
  {
    input: madeOf(['a', 'A', 'b', ' ', 'é', '😀', '\n', '\r\n', '\r', '\0'], 0, 60),
    source: fc.constantFrom(...PATTERNS),
    sizes: chunkSizes,
    nullData: fc.boolean(),
    ignoreCase: fc.boolean(),
    preserveCase: fc.boolean(),
    word: fc.boolean(),
    maxCount: fc.constantFrom(undefined, undefined, 0, 2),
  },
  ({ input, source, sizes, ...options }) => {
    const engine = new Engine([rule(source, '<$1x$&$$>')], {
      ...options,
      regex: true,
      encoding: 'bytes',
    });
    assertSame(drive(engine, chunked(input, sizes)), byLines(input.toString(), source, options));
  },
  1000,
);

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
  for (const posix of ['[[:digit:]]', '[[:alnum:]_]+', '[^[:space:],]', '[:alpha:]', '[[:ascii:]]'])
    t.throws(() => change('', posix, ''), { code: 'BAD_RULE', message: /write \\d/ }, posix);
});

t.test('an empty match never splits a character', async (t) => {
  t.equal(change('nice😀 day', '(?<!\\S)', '#'), '#nice😀 #day');
  t.equal(change('a😀b', '\\B', '-'), 'a😀b');
  t.equal(change('😀', '(?!.)', '-'), '😀-');
});

t.test('a long line whose output takes many pieces', async (t) => {
  t.ok(change('ab'.repeat(300_000), 'a', 'xyz') === 'xyzb'.repeat(300_000));
});

t.test('limits', async (t) => {
  t.throws(() => mulchBuffer(Buffer.alloc(64 * 2 ** 20 + 1, 'a'), '/b/c/', { regex: true }), {
    code: 'LIMIT',
    message: /64 MiB/,
  });
  t.throws(() => change(`${'a'.repeat(60)}!`, '^(a+)+\\1$', ''), {
    code: 'LIMIT',
    message: /backtracks/,
  });
});

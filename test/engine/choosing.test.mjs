// Chosen lines, any line end, functions and rules in other encodings, each against a naive reference.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import t from 'tap';
import { Engine } from '../../dist/lib/engine/engine.js';
import {
  assertSame,
  chunked,
  chunkSizes,
  drive,
  madeOf,
  property,
  rule,
} from '../support/drive.mjs';

const SETUP = {
  sizes: chunkSizes,
  chunkBytes: fc.constantFrom(1, 5, 256),
  simd: fc.constantFrom(false, false, true),
};

function atEverySplit(engine, input, sizes, { output, count }) {
  const wanted = { output: Buffer.from(output), count };
  assertSame(drive(engine, chunked(input, sizes)), wanted);
  for (let cut = 0; cut <= input.length; cut++)
    assertSame(drive(engine, [input.subarray(0, cut), input.subarray(cut)]), wanted);
  assert.equal(engine.countIn(input), count);
}

const address = fc.constantFrom(undefined, 'x', '^a', 'b$', '^$', '.', '(x)\\1', 'é|bb');
property(
  t,
  '--only-lines and --skip-lines',
  {
    ...SETUP,
    input: madeOf([...'aabxé\n\n', '\r\n'], 0, 20),
    onlyLines: address,
    skipLines: address,
    search: fc.constantFrom('a', 'ab', '^a', 'b$', '(a)\\1'),
    maxCount: fc.constantFrom(Infinity, 2),
  },
  ({ input, sizes, search, ...options }) => {
    const { onlyLines = '', skipLines = '(?!)', maxCount } = options;
    const counts = [0, 0];
    const apply = (text, pattern, replacement, index) =>
      text.replace(new RegExp(pattern, 'g'), (found) =>
        counts[index] < maxCount && ++counts[index] ? replacement : found,
      );
    const output = String(input).replace(/([^\n]*?)(\r?\n|(?<=[^\n])$)/g, (whole, line, end) =>
      new RegExp(onlyLines, 's').test(line) && !new RegExp(skipLines, 's').test(line)
        ? apply(apply(line, search, 'xb', 0), 'bb', 'Y', 1) + end
        : whole,
    );
    const engine = new Engine([rule(search, 'xb'), rule('bb', 'Y')], {
      ...options,
      regex: /\W/.test(search),
    });
    atEverySplit(engine, input, sizes, { output, count: counts[0] + counts[1] });
  },
  1500,
);

property(
  t,
  '--any-eol',
  {
    ...SETUP,
    input: madeOf([...'aAb\n\r', '\r\n', '\r\n'], 0, 16),
    search: fc.constantFrom('a\nb', '\n', 'a\r\n', '\n\na', 'b'),
    replacement: fc.constantFrom('X', '1\n2\r\n'),
    ignoreCase: fc.boolean(),
  },
  ({ input, sizes, search, replacement, ...options }) => {
    const text = String(input);
    const lineEnd = /\r?\n/.exec(text)?.[0] ?? /\r/.exec(text)?.[0] ?? '\n';
    const pattern = new RegExp(
      search.replace(/\r?\n/g, lineEnd === '\r' ? '\\r' : '(?:\\r\\n|(?<!\\r)\\n)'),
      options.ignoreCase ? 'gi' : 'g',
    );
    const output = text.replace(pattern, replacement.replace(/\r?\n/g, lineEnd));
    atEverySplit(
      new Engine([rule(search, replacement)], { ...options, anyEol: true }),
      input,
      sizes,
      { output, count: text.match(pattern)?.length ?? 0 },
    );
  },
  1500,
);

property(
  t,
  'a function gets each match with its offset',
  {
    ...SETUP,
    input: madeOf([...'aabé\n'], 0, 16),
    search: fc.constantFrom('ab', 'é', '(a)(b)?', '(?<=a.)(.)'),
    skipLines: fc.constantFrom(undefined, '^b'),
  },
  ({ input, sizes, search, ...options }) => {
    const text = String(input);
    let count = 0;
    const output = text.replace(new RegExp(search, 'g'), (found, ...rest) => {
      const index = rest.at(-2);
      if (
        options.skipLines &&
        text
          .slice(0, index + 1)
          .split('\n')
          .at(-1)
          .startsWith('b')
      )
        return found;
      count++;
      return `<${[found, ...rest.slice(0, -2)]}@${Buffer.byteLength(text.slice(0, index))}>`;
    });
    const replace = ({ groups, offset }) => `<${groups}@${offset}>`;
    atEverySplit(
      new Engine([{ ...rule(search, ''), replace }], { ...options, regex: search.includes('(') }),
      input,
      sizes,
      { output, count },
    );
  },
  800,
);

// In UTF-16, the bytes of U+6100 and U+6200 side by side hold those of `a` or `b`, one byte off.
property(
  t,
  'rules that are converted in place of the input',
  {
    ...SETUP,
    text: madeOf([...'aabя', '\u6100', '\u6200', '\u0100'], 0, 16),
    searches: fc.subarray(['a', 'ab', 'aa', 'я', '\u6100'], { minLength: 1 }),
    encoding: fc.constantFrom('utf-16le', 'utf-16be', 'utf-32le', 'cp1251'),
    simultaneous: fc.boolean(),
    maxCount: fc.constantFrom(undefined, 1),
  },
  ({ text, sizes, searches, encoding, ...options }) => {
    const rules = searches.map((search, index) => rule(search, `b${index}`));
    const input = iconv.encode(String(text), encoding);
    const { output, count } = drive(new Engine(rules, options), [
      Buffer.from(iconv.decode(input, encoding)),
    ]);
    atEverySplit(new Engine(rules, { ...options, encoding }), input, sizes, {
      output: iconv.encode(String(output), encoding),
      count,
    });
  },
  600,
);

// Choosing lines by number and between patterns, against a reference that takes one line at a time.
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

function reference(text, search, { lines = '1..', after, before, onlyLines, skipLines }) {
  const [min, max = min] = lines.split('..').map((end) => Number(end || Infinity));
  let isOpen = after === undefined;
  const stretches = [];
  (text.match(/[^\n]*\n|[^\n]+/g) ?? []).forEach((line, index) => {
    const has = (pattern) =>
      pattern !== undefined && new RegExp(pattern, 's').test(line.replace(/\r?\n$/, ''));
    if (has(before)) isOpen = false;
    const isChosen =
      isOpen &&
      index + 1 >= min &&
      index < max &&
      (onlyLines === undefined || has(onlyLines)) &&
      !has(skipLines);
    if (has(after)) isOpen = true;
    if (stretches.at(-1)?.isChosen === isChosen) stretches.at(-1).text += line;
    else stretches.push({ isChosen, text: line });
  });
  let count = 0;
  const output = stretches.map(({ isChosen, text }) =>
    isChosen ? text.replaceAll(search, () => (count++, '<>')) : text,
  );
  return { output: Buffer.from(output.join('')), count };
}

const maybe = (...values) => fc.constantFrom(undefined, ...values);

property(
  t,
  'all addresses together, in any chunks',
  {
    input: madeOf([...'aab[]\n\n', '\r\n'], 0, 60),
    search: fc.constantFrom('a', 'ab', 'a\na', '\n'),
    multiline: fc.boolean(),
    options: fc.record({
      lines: maybe('1', '2', '3..', '2..4'),
      after: maybe('^\\[', 'b$', '^$'),
      before: maybe('^\\[', '\\]', '^$'),
      onlyLines: maybe(undefined, undefined, 'a'),
      skipLines: maybe(undefined, undefined, 'bb'),
    }),
    sizes: chunkSizes,
  },
  ({ input, search, multiline, options, sizes }) => {
    multiline &&= !options.onlyLines && !options.skipLines;
    const engine = new Engine([rule(search, '<>')], { ...options, multiline, chunkBytes: 64 });
    assertSame(drive(engine, chunked(input, sizes)), reference(input.toString(), search, options));
  },
  2000,
);

t.test('a section in UTF-16', async (t) => {
  const wide = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  const options = { after: '^\\[s\\]', before: '^\\[' };
  t.same(
    mulchBuffer(wide('[s]\r\nx\r\n[t]\r\nx'), '/x/y/', options).output,
    wide('[s]\r\ny\r\n[t]\r\nx'),
  );
});

for (const [lines, message] of [
  ['0', /counts from 1/],
  ['5..2', /ends before it starts/],
  ['2-4', /N, N\.\. or N\.\.M/],
])
  t.throws(() => mulchString('', '/a/b/', { lines }), { code: 'BAD_OPTION', message });

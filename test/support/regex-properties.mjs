// The properties by which both searchers are held to V8's results.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { encodeLossless } from '../../dist/lib/base/utf8.js';
import { Engine } from '../../dist/lib/engine/engine.js';
import { assertSame, chunked, chunkSizes, drive, madeOf, property, rule } from './drive.mjs';
import { patterns, regexReference, TEMPLATE, TEXT_PIECES } from './regex-reference.mjs';

const sometimes = fc.constantFrom(false, false, false, true);
const OPTIONS = {
  layout: fc.constantFrom({}, {}, { nullData: true }, { multiline: true }, { multiline: true }),
  ignoreCase: sometimes,
  word: sometimes,
  maxCount: fc.constantFrom(undefined, undefined, undefined, 0, 2),
  forcesPrefilter: fc.constantFrom(true, true, false),
  simd: sometimes,
  chunkBytes: fc.constantFrom(1, 7, 64, 512),
};

function engineOf(sources, { layout, ...options }) {
  const rules = sources.map((source, index) => rule(source, index + TEMPLATE));
  return new Engine(rules, {
    encoding: 'bytes',
    ...options,
    ...layout,
    regex: true,
    simultaneous: true,
  });
}

function agrees({ input, sources, sizes, ...options }) {
  let engine;
  try {
    engine = engineOf(sources, options);
  } catch (error) {
    // A pattern that needs an LF is refused for single lines, and must then match in none.
    if (!/can never match/.test(error.message)) throw error;
    const refused = sources.find((source) => source === error.typed);
    return assert.equal(regexReference(input, [refused], options).count, 0);
  }
  const wanted = regexReference(input, sources, { ...options, ...options.layout });
  assertSame(drive(engine, [input]), wanted);
  if (sizes) assertSame(drive(engine, chunked(input, sizes)), wanted);
  else
    for (let cut = 0; cut < input.length; cut++)
      assertSame(drive(engine, [input.subarray(0, cut), input.subarray(cut)]), wanted);
}

export function regexProperties(t, runs) {
  const some = (most, options) => fc.array(patterns(options), { minLength: 1, maxLength: most });
  const short = madeOf(TEXT_PIECES, 0, 12);
  property(t, 'at every split', { ...OPTIONS, input: short, sources: some(1) }, agrees, 3 * runs);
  property(
    t,
    'several rules at once',
    { ...OPTIONS, input: short, sources: some(3), sizes: chunkSizes, preserveCase: sometimes },
    agrees,
    runs,
  );
  property(
    t,
    'with V8',
    { ...OPTIONS, input: short, sources: some(2, { forV8: true }) },
    agrees,
    runs,
  );
  property(
    t,
    'some rules with V8, and some without',
    {
      ...OPTIONS,
      input: madeOf(TEXT_PIECES, 0, 24),
      sources: some(4, { forV8: true }),
      sizes: chunkSizes,
    },
    agrees,
    runs,
  );
  const word = madeOf([...'abAék中'], 0, 5).map(String);
  const list = (minLength) =>
    fc
      .array(word, { minLength, maxLength: minLength + 20 })
      .map((words) => `(${words.join('|')})()`);
  for (const [size, times] of [
    [2, runs],
    [1500, runs / 50],
  ])
    property(
      t,
      `lists of ${size} words or more`,
      {
        ...OPTIONS,
        input: madeOf([...'aabAéÉkK中 \n'], 0, 30),
        sources: fc
          .tuple(list(size), fc.constantFrom('', 'b', '\\b'))
          .map((parts) => [parts.join('')]),
        sizes: chunkSizes,
      },
      agrees,
      times,
    );
  // The prefilter looks for such words as plain strings. The input is made of them, whole and cut short, so
  // they overlap. Some are longer than the part that is compared, and some have a byte that is no character.
  const letter = fc.constantFrom(...'aaabbbccé中\r', '\udca9');
  const longWord = fc.array(letter, { minLength: 3, maxLength: 9 }).map((all) => all.join(''));
  const rest = fc.constantFrom('', '', '', '', '\\b', 'b+', '[ab]', '$', '(?:a|é)');
  property(
    t,
    'a pattern that begins with many words',
    {
      ...OPTIONS,
      simd: fc.boolean(),
      start: fc.constantFrom('', '', '', '\\b', '^', '(?<!a)', 'b\\B', 'a?'),
      words: fc.array(fc.tuple(longWord, rest), { minLength: 65, maxLength: 80 }),
      parts: fc.array(
        fc.tuple(fc.nat(64), fc.nat(30), fc.constantFrom('', '', '', ' ', '\n', 'A')),
        { maxLength: 14, size: 'max' },
      ),
      sizes: fc.option(chunkSizes, { nil: undefined }),
    },
    ({ start, words, parts, ...options }) => {
      const escaped = (word) => word.replaceAll('\r', '\\r').replaceAll('\udca9', '\\u{dca9}');
      const choices = words.map(([word, rest]) => escaped(word) + rest);
      const input = Buffer.concat(
        parts.flatMap(([index, bytes, gap]) => [
          encodeLossless(words[index][0]).subarray(0, bytes),
          Buffer.from(gap),
        ]),
      );
      agrees({ ...options, input, sources: [`${start}(${choices.join('|')})()`] });
    },
    runs,
  );
  // These go to the search for plain strings, unless a word has a CR or the chunks are too small.
  const plainWord = madeOf([...'aaabbAéÉkK\u212as\u017f中😀'], 1, 4).map(String);
  property(
    t,
    'a pattern that is only a list of words',
    {
      words: fc.array(plainWord, { minLength: 65, maxLength: 90, size: 'max' }),
      last: fc.constantFrom('b', 'b', 'b', 'b', 'b\\r', '\\u{dca9}', 'b+', ''),
      input: madeOf([...'aaabbAéÉkK\u212as\u017f中😀 \n\0', '\r\n', [0xa9]], 0, 20),
      sizes: fc.option(chunkSizes, { nil: undefined }),
      layout: OPTIONS.layout,
      ignoreCase: fc.boolean(),
      maxCount: OPTIONS.maxCount,
      simd: fc.boolean(),
      chunkBytes: fc.constantFrom(7, 40, 40, 512),
    },
    ({ words, last, input, sizes, layout, ...options }) => {
      const [list, template] = [[...words, last].join('|'), '<$&>'];
      const engineFor = (source) =>
        new Engine([rule(source, template)], {
          ...options,
          ...layout,
          regex: true,
          encoding: 'bytes',
        });
      // A back-reference to an empty group changes no match, and hands the pattern to V8.
      const wanted = drive(engineFor(`(?:${list})()\\1`), [input]);
      const engine = engineFor(`(${list})`);
      if (sizes) assertSame(drive(engine, chunked(input, sizes)), wanted);
      else
        for (let cut = 0; cut < input.length; cut++)
          assertSame(drive(engine, [input.subarray(0, cut), input.subarray(cut)]), wanted);
    },
    runs,
  );
  // V8 could take for ever on a long text with a generated pattern, so these are chosen.
  const farReaching = [
    '(a)*(b)x|a',
    '(a).*(x)|b',
    '(a|ab|é)*?(b+)$',
    '(\\w+)é(\\w{2,70})',
    '(?:(a)|(b))+ ',
    '(b)\\s*(x)',
    '(x)[^x]{3,}(?=(x))\\2',
    '(b)()(?:$|x)(?<!ab)',
    '^(\\w*)(é|$)',
  ];
  property(
    t,
    'long matches, and long ways that fail',
    {
      ...OPTIONS,
      simd: fc.boolean(),
      input: madeOf(
        [
          'a'.repeat(40),
          'ab'.repeat(200),
          'a',
          'a',
          'b',
          'b',
          'é',
          'aé'.repeat(20),
          ' ',
          'x',
          '\r\n',
        ],
        0,
        16,
      ),
      sources: fc.subarray(farReaching, { minLength: 1, maxLength: 2 }),
      sizes: chunkSizes,
    },
    agrees,
    runs / 4,
  );
  property(
    t,
    'other encodings',
    {
      ...OPTIONS,
      text: madeOf([...'aAb é\n', '\r\n'], 0, 12),
      source: patterns(),
      encoding: fc.constantFrom('utf-16be', 'cp850', 'gb18030'),
      sizes: chunkSizes,
    },
    ({ text, source, sizes, ...options }) => {
      const encode = (bytes) => iconv.encode(String(bytes), options.encoding);
      fc.pre(!/\\n/.test(source) || Object.keys(options.layout).length > 0);
      const { output, count } = regexReference(text, [source], { ...options, ...options.layout });
      assertSame(drive(engineOf([source], options), chunked(encode(text), sizes)), {
        output: encode(output),
        count,
      });
    },
    runs / 4,
  );
}

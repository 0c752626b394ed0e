import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import t from 'tap';
import { Utf8Census } from '../../dist/lib/engine/encodings/utf8-census.js';
import { useWording } from '../../dist/lib/base/findings.js';
import { COMMAND_WORDING } from '../../dist/lib/cli/terms.js';
import { Engine } from '../../dist/lib/engine/engine.js';
import { mulchBuffer, parseRule } from '../../dist/lib/index.js';
import {
  assertSame,
  chunked,
  chunkSizes,
  drive,
  madeOf,
  property,
  rule,
} from '../support/drive.mjs';
import { reference } from '../support/reference.mjs';
import { hex } from '../support/sandbox.mjs';

useWording(COMMAND_WORDING);

// In each, some character holds the bytes of another: 慡 is `aa` in UTF-16, 表 ends in `\` in Shift JIS.
const WIDE = [...'aA 慡é😀\n'];
const ALPHABETS = {
  'utf-16le': WIDE,
  'utf-16be': WIDE,
  'utf-32le': WIDE,
  'utf-32be': WIDE,
  'windows-1252': [...'aéÉ€ '],
  cp850: [...'aäÄ░ '],
  shift_jis: [...'\\表AアＡ '],
  gb18030: [...'0a丂😀 '],
};

for (const [encoding, alphabet] of Object.entries(ALPHABETS)) {
  const mark = alphabet === WIDE ? '\ufeff' : '';
  property(
    t,
    `${encoding} is matched by characters`,
    {
      text: madeOf(alphabet, 1, 60),
      search: madeOf(alphabet, 1, 2),
      replacement: madeOf(alphabet, 0, 2),
      named: fc.boolean(),
      word: fc.boolean(),
      ignoreCase: fc.boolean(),
      sizes: chunkSizes,
    },
    ({ text, search, replacement, named, sizes, ...options }) => {
      const rules = [{ search, replacement }];
      const { output, count } = reference(text, rules, options);
      const engine = new Engine(rules, {
        ...options,
        encoding: named || !mark ? encoding : undefined,
      });
      const found = drive(engine, chunked(iconv.encode(mark + text, encoding), sizes));
      assertSame(found, { output: iconv.encode(mark + output, encoding), count });
    },
    150,
  );
  const awkward = [
    [0xd8],
    [0xdb],
    [0xdc],
    [0xdf],
    [0xff],
    [0],
    [0x10],
    [0x81],
    [0x30],
    [0x8d],
    [0x87, 0x90],
    [0xed, 0x40],
    'a',
  ];
  property(
    t,
    `${encoding}: damaged input comes through byte for byte`,
    { input: madeOf(awkward, 0, 60), sizes: chunkSizes },
    ({ input, sizes }) => {
      const { output } = drive(new Engine([rule('a', 'a')], { encoding }), chunked(input, sizes));
      assertSame({ output }, { output: input });
    },
    200,
  );
}

t.test('what decides the encoding', async (t) => {
  const change = (input, rules, encoding) => mulchBuffer(hex(input), rules, { encoding }).output;
  t.same(change('FFFE 6800 6900', '/hi/yo/'), hex('FFFE 7900 6F00'));
  t.same(change('FFFE 6800', '/@x68/yo/'), hex('FFFE 796F 00'), 'a raw byte makes a byte rule');
  t.same(change('FFFE 6800', '/h/yo/', 'bytes'), hex('FFFE 796F 00'));
  t.same(change('FFFE 0D00 0A00', '/@c@l/@l/'), hex('FFFE 0A00'), 'named escapes are characters');
  t.same(change('FEFF 0068', '/h/y/', 'utf-16'), hex('FEFF 0079'), 'the BOM gives the byte order');
  t.same(change('FF', '/a/b/'), hex('FF'), 'half a BOM');
  t.same(
    change('C3A9 E9', '/@xC3@xA9/é/', 'windows-1252'),
    hex('E9 E9'),
    'raw bytes are bytes of the named encoding',
  );
  t.same(
    change('61', '/€/x/', 'latin1'),
    hex('61'),
    'a search that the encoding lacks finds nothing',
  );
  t.throws(() => change('61', '/a/€/', 'latin1'), {
    code: 'ENCODING',
    message: /latin1 cannot express €/,
  });
  t.throws(() => change('', '/@x61/b/', 'utf-16le'), {
    code: 'ENCODING',
    message: /not whole characters/,
  });
  t.throws(() => change('', '/a/b/', 'klingon'), {
    code: 'ENCODING',
    message: /unknown encoding klingon/,
  });
  t.throws(() => change('', '/a/b/', 'utf-7'), { code: 'ENCODING' });
});

t.test('warnings, at any chunk size', async (t) => {
  const expect = (input, ruleText, pattern, options) => {
    for (const size of [1, 2, 1000]) {
      const engine = new Engine([parseRule(ruleText)], options);
      drive(engine, chunked(input, [size]));
      t.match(engine.warnings().map(COMMAND_WORDING).join(), pattern, `${ruleText} by ${size}`);
    }
  };
  const NONE = /^$/;
  expect(hex('63 61 66 E9'), '/é/e/', /not UTF-8/);
  expect(hex('63 61 66 E9'), '/a/é/', /not UTF-8/);
  expect(hex('63 61 66 E9'), '/a/e/', NONE);
  expect(hex('63 61 66 E9'), '/ü/u/', NONE);
  expect(hex('63 61 66 E9'), '/x/é/', NONE);
  expect(hex('63 61 66 E9 20 6F'), '/café o/x/', /not UTF-8/);
  expect(hex('EF F0 E8'), '/при/x/', /not UTF-8/);
  expect(hex('83 41 83 43'), '/アイ/x/', /not UTF-8/);
  expect(hex('63 61 66 E9'), '/é/e/', NONE, { encoding: 'bytes' });
  expect(Buffer.from('café 😀'), '/é/e/', NONE);
  expect(Buffer.from('café'), hex('2F E9 2F 65 2F'), /save the control file as UTF-8/);
  expect(hex('63 E9'), hex('2F E9 2F 65 2F'), NONE);
  expect(Buffer.from('café'), '/@xE9/e/', NONE);
  expect(
    Buffer.from('hello', 'utf16le'),
    '/hello/x/',
    /UTF-16 without a BOM; try --encoding utf-16le/,
  );
  expect(Buffer.from('hello', 'utf16le').swap16(), '/hello/x/', /utf-16be/);
});

property(
  t,
  'the census of characters and stray bytes agrees with a decoder',
  {
    parts: fc.array(fc.constantFrom('61', 'C3 A9', 'E2 82 AC', 'F0 9F 98 80', 'E2 82', '80'), {
      maxLength: 6,
    }),
    sizes: chunkSizes,
  },
  ({ parts, sizes }) => {
    const input = hex(parts.join(' '));
    const census = new Utf8Census();
    const answers = [...[...chunked(input, sizes)].map((chunk) => census.add(chunk)), census.end()];
    const valid = String(input).replaceAll('\ufffd', '');
    assert.deepEqual(
      [answers.includes(true), census.characters, census.strays],
      [
        !isUtf8(input),
        [...valid.replaceAll('a', '')].length,
        input.length - Buffer.byteLength(valid),
      ],
    );
  },
);

t.test('the characters that stand for raw bytes are refused in a rule', async (t) => {
  const engine = new Engine([parseRule('/a/\u{10fffd}/')]);
  t.throws(() => drive(engine, [hex('FF FE 61 00')]), { code: 'ENCODING', message: /U\+10FF00/ });
});

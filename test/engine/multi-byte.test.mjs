import t from 'tap';
import { mulchBuffer, mulchString } from '../../dist/lib/index.js';
import { hex } from '../support/sandbox.mjs';

const change = (digits, search, replacement, encoding, options) =>
  mulchBuffer(hex(digits), { search, replacement }, { encoding, ...options })
    .output.toString('hex')
    .toUpperCase()
    .replace(/..(?!$)/g, '$& ');

t.test('every code of a character matches, and the usual one is written', async (t) => {
  for (const options of [{}, { regex: true }, { ignoreCase: true }]) {
    t.equal(change('A4 51 A2 CC', '十', 'x', 'cp950', options), '78 78');
    t.equal(change('EE E0 41 FB FC', '髙', 'x', 'cp932', options), '78 41 78');
    t.equal(change('A1 C1', '〜', 'x', 'euc-jp', options), '78');
    for (const search of ['\u301c', '\uff5e'])
      t.equal(change('81 60', search, 'x', 'shift_jis', options), '78');
  }
  t.equal(change('78', 'x', '十', 'cp950'), 'A4 51');
  t.equal(
    change('EE E0 41', '\\p{L}(?<=髙|xx)A', 'x', 'cp932', { regex: true }),
    '78',
    'through V8',
  );
  t.equal(change('EE E0 41', 'A', 'B', 'cp932'), 'EE E0 42', 'a code that is not matched stays');
  t.equal(change('EE E0 41', 'A', 'B', 'cp932', { word: true }), 'EE E0 41', 'and is a letter');
  t.equal(
    change('5C 64', '¥d', 'x', 'shift_jis', { regex: true }),
    '78',
    'a yen sign is no operator',
  );
});

t.test('a code is one character, mapped or not', async (t) => {
  t.equal(change('F9 41 85 41 41', 'A', 'B', 'cp932'), 'F9 41 85 41 42');
  t.equal(change('85 41', '.', 'x', 'cp932', { regex: true }), '78');
  t.equal(change('85 20 41', ' A', '_', 'cp932'), '85 5F', 'a lead byte takes no blank with it');
});

t.test('a lone surrogate in a string stays', async (t) => {
  for (const text of ['x\ud83d', '\udc00x\u{f0000}', '\udcc3\udca9x', 'x\udce9'])
    t.equal(mulchString(text, '/x/y/').output, text.replace('x', 'y'));
  t.equal(
    mulchString(
      'a\ud83d',
      { search: '.$', replacement: ({ text }) => escape(text) },
      { regex: true },
    ).output,
    'a%uD83D',
  );
});

t.test('the three-byte codes of EUC-JP are one character', async (t) => {
  t.equal(change('8F B0 A1 61 8F B0 A2', '丂', 'x', 'euc-jp', { regex: true }), '78 61 8F B0 A2');
  t.equal(change('8F B0 A1', '亜', 'x', 'euc-jp'), '8F B0 A1', 'whose end is no other character');
});

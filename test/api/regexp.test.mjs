// A RegExp as the search, held to String.prototype.replace itself.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { toRules } from '../../dist/lib/api/rules.js';
import { Engine } from '../../dist/lib/engine/engine.js';
import { mulchString } from '../../dist/lib/index.js';
import { chunked, chunkSizes, drive, madeOf, property } from '../support/drive.mjs';
import { patterns } from '../support/regex-reference.mjs';

const replace = (text, search, replacement, options) =>
  mulchString(text, { search, replacement }, options).output;

// Such a surrogate stands for a stray byte to the engine, and no string of the test has one.
const sources = fc
  .oneof(patterns(), patterns({ forV8: true }))
  .filter((source) => !source.includes('udc80'))
  // A RegExp object has no such mark.
  .map((source) => source.replace('(?a)', ''));
const TEMPLATES = ['', 'x', '<$1|$2|$&>', '$$ $0 $9 $10 $01 $<a> $', String.raw`\1\n`];

property(
  t,
  'the result is that of replace',
  {
    input: madeOf([...'aaAbB x1éÉ😀kKsſ\n\r\u2028\u212a\ufeff', '\r\n', 'ab'], 0, 12),
    source: sources,
    flags: fc.subarray([...'gimsu']).map((letters) => letters.join('')),
    replacement: fc.constantFrom(...TEMPLATES, (match, first) => `[${match}${first}]`),
    sizes: chunkSizes,
  },
  ({ input, source, flags, replacement, sizes }) => {
    const search = new RegExp(source, flags);
    // With a back-reference the engine folds case as the flag u does, which takes in these two letters.
    if (source.includes('\\1') && search.ignoreCase && !search.unicode && /[ſ\u212a]/.test(input))
      return;
    const wanted = String(input).replace(search, replacement);
    const run = () =>
      String(
        drive(new Engine(toRules({ search, replacement }), { simd: false }), chunked(input, sizes))
          .output,
      );
    if (wanted.isWellFormed()) assert.equal(run(), wanted);
    // Even with u, V8 finds empty matches between the halves of a character, against the standard.
    else if (!search.unicode) assert.throws(run, { code: 'ENCODING', message: /u flag/ });
  },
  3000,
);

t.test('the old syntax, names and halves', async (t) => {
  for (const [text, search, replacement] of [
    ['a-b {c} ]', new RegExp(String.raw`\-|{c}|]|\8|[\w-.]{9}`, 'g'), '_'],
    ['2026-12', /(?<year>\d+)-(?<month>\d+)/, '$<month>.$<year>$<day>'],
    ['a😀é', /[^\0-\x7f]/g, '?'],
    ['a😀b', /[\ud800-\udbff][\udc00-\udfff]/g, ''],
    ['a😀b', /./g, (half) => `\\u${String(half).charCodeAt(0).toString(16)}`],
    ['', new RegExp(''), 'x'],
  ])
    t.equal(replace(text, search, replacement), text.replace(search, replacement), String(search));
});

t.test('offsets count the bytes of the input, also where characters are split', async (t) => {
  t.equal(
    replace('😀a-😀😀a', /a.?|$/g, ({ offset }) => `[${offset}]`),
    '😀[4]😀😀[14][15]',
  );
});

t.test('its flags decide for that rule alone', async (t) => {
  const rules = [
    { search: /A/, replacement: '1' },
    { search: 'b', replacement: '$&' },
    { search: /C/gi, replacement: '3' },
  ];
  t.equal(mulchString('aAA bB cC', rules, { ignoreCase: true }).output, 'a1A $&$& 33');
  const swap = [
    { search: /a/gi, replacement: 'b' },
    { search: /b/g, replacement: 'a' },
  ];
  t.equal(mulchString('AbB', swap, { simultaneous: true }).output, 'baB');
});

t.test('what cannot be had is refused, with the reason', async (t) => {
  t.throws(() => replace('', /a/y, ''), { code: 'BAD_RULE', message: /lastIndex/ });
  t.throws(() => replace('', /a/, '$`'), { code: 'BAD_RULE', message: /whole input/ });
  t.throws(() => replace('', /a/, 'b', { caseStyles: true }), { code: 'BAD_OPTION' });
});

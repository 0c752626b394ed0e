import fc from 'fast-check';
import t from 'tap';
import { CaseFold } from '../../dist/lib/engine/casing/case-fold.js';
import { Engine } from '../../dist/lib/engine/engine.js';
import { mulchString } from '../../dist/lib/index.js';
import { assertSame, chunked, chunkSizes, drive, madeOf, property } from '../support/drive.mjs';
import { reference } from '../support/reference.mjs';

// The Kelvin sign and the long s fold to shorter letters; Deseret has four bytes.
const ALPHABETS = {
  ASCII: { text: 'aAbB _-1', noise: '' },
  'mixed widths': {
    text: ['k', 'K', '\u212a', 'ſ', 'S', 'é', 'É', ' '],
    noise: [[0xc3], [0xa9], [0xe2, 0x84], '\u0301', 'x'.repeat(13)],
  },
  'Greek, Cyrillic, Deseret': {
    text: [...'σςΣдД𐐀𐐨ßẞ.'],
    noise: [
      [0xf0, 0x90],
      [0xe0, 0x90, 0xb4],
    ],
  },
};
const maybe = fc.boolean();

for (const [name, { text, noise }] of Object.entries(ALPHABETS)) {
  const rules = fc.array(
    fc.record({ search: madeOf([...text], 1, 3), replacement: madeOf([...text], 0, 3) }),
    { minLength: 1, maxLength: 4 },
  );
  const shared = {
    input: madeOf([...text, ...noise], 0, 120),
    rules,
    sizes: chunkSizes,
    simd: maybe,
    simultaneous: maybe,
    chunkBytes: fc.constantFrom(3, 40, undefined),
  };
  const agrees = ({ input, rules, sizes, ...options }) => {
    const wanted = reference(input, rules, options);
    assertSame(drive(new Engine(rules, options), chunked(input, sizes)), wanted);
    const { count } = drive(
      new Engine(rules, { ...options, countOnly: true }),
      chunked(input, sizes),
    );
    assertSame({ ...wanted, count }, wanted);
  };
  const on = fc.constant(true);
  property(t, `${name}: ignore case`, { ...shared, ignoreCase: on }, agrees, 250);
  property(t, `${name}: word`, { ...shared, word: on }, agrees, 250);
  property(t, `${name}: preserve case`, { ...shared, preserveCase: on }, agrees, 250);
  property(t, `${name}: max count`, { ...shared, maxCount: fc.nat(3) }, agrees, 250);
  property(
    t,
    `${name}: combined`,
    {
      ...shared,
      ignoreCase: maybe,
      preserveCase: maybe,
      word: maybe,
      maxCount: fc.constantFrom(undefined, 1, 2),
    },
    agrees,
  );
}

property(
  t,
  'raw bytes with ignore case fold only ASCII',
  {
    input: madeOf(['a', 'A', [0xc9], [0xe9]], 0, 80),
    search: madeOf(['a', 'A', [0xe9]], 0, 2),
    sizes: chunkSizes,
  },
  ({ input, search, sizes }) => {
    const rules = [
      { search: Buffer.concat([search, Buffer.of(0xe9)]), replacement: Buffer.from('#') },
    ];
    assertSame(
      drive(new Engine(rules, { ignoreCase: true }), chunked(input, sizes)),
      reference(input, rules, { ignoreCase: true }),
    );
  },
);

t.test('every letter of Unicode folds with its other cases, and never grows', async (t) => {
  const all = Array.from({ length: 0x20000 }, (_, i) => String.fromCodePoint(i)).filter(
    (letter) => letter.toLowerCase() !== letter.toUpperCase(),
  );
  const fold = CaseFold.for([Buffer.from(all.join(''))], true);
  const formOf = (letter) => fold.apply(Buffer.from(letter));
  const wrong = all.filter((letter) => {
    const variants = all.join('').match(new RegExp(letter, 'giu'));
    return (
      variants.some((other) => !formOf(other).equals(formOf(letter))) ||
      formOf(letter).length > Buffer.byteLength(letter)
    );
  });
  t.strictSame(wrong, []);
});

t.test('examples', async (t) => {
  const change = (input, rules, options) => mulchString(input, rules, options).output;
  t.equal(change('cat Cat CAT cAt', '/cat/dOg/', { preserveCase: true }), 'dog Dog DOG dOg');
  t.equal(change('café cafés _café café.', '/café/x/', { word: true }), 'x cafés _café x.');
  t.equal(change('ab', ['/a/b/', '/b/a/'], { simultaneous: true }), 'ba');
  t.equal(change('aaa', ['/a/1/', '/a/2/'], { simultaneous: true, maxCount: 1 }), '12a');
  t.throws(() => change('', ['/é/1/', '/@xE9/2/'], { simultaneous: true, ignoreCase: true }), {
    code: 'BAD_OPTION',
  });
  t.throws(() => change('', '/a/b/', { maxCount: -1 }), { code: 'BAD_OPTION' });
});

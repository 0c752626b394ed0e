import assert from 'node:assert/strict';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import t from 'tap';
import { LineCounter } from '../../dist/lib/stream/line-counter.js';
import { chunked, chunkSizes, drive, madeOf, property } from '../support/drive.mjs';

const MEASURES = ['lines', 'crlf', 'lf', 'cr', 'records', 'words', 'eol'];

function naive(text) {
  const count = (pattern) => text.match(pattern)?.length ?? 0;
  const ends = { lf: count(/(?<!\r)\n/g), crlf: count(/\r\n/g), cr: count(/\r(?!\n)/g) };
  const kinds = Object.keys(ends).filter((kind) => ends[kind] > 0);
  const lines = text.split(text.includes('\n') ? '\n' : '\r');
  return {
    lines: lines.length - Number(['', '\x1a'].includes(lines.at(-1))),
    ...ends,
    records: count(/[^\0]*\0|[^\0]+/g),
    words: count(/[^\t-\r ]+/g),
    eol: kinds.length > 1 ? 'mixed' : (kinds[0] ?? 'none'),
  };
}

const PIECES = [
  'a',
  'é',
  '\u0a0d',
  ' ',
  '\t',
  '\x0e',
  '\x08',
  ')',
  '\r',
  '\n',
  '\r\n',
  '\0',
  '\x1a',
  'b'.repeat(40),
];

property(
  t,
  'each measure agrees with a naive count, alone or with the others',
  {
    text: fc
      .subarray(PIECES, { minLength: 1 })
      .chain((pieces) => madeOf(pieces, 0, 150))
      .map(String),
    encoding: fc.constantFrom('utf-8', 'utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'),
    marked: fc.boolean(),
    measures: fc.subarray(MEASURES, { minLength: 1 }),
    simd: fc.boolean(),
    sizes: chunkSizes,
  },
  ({ text, encoding, marked, measures, simd, sizes }) => {
    // These would read as a UTF-32 BOM.
    fc.pre(!text.startsWith('\0'));
    const input = iconv.encode((marked ? '\ufeff' : '') + text, encoding);
    const counter = new LineCounter(measures, { simd, encoding: marked ? undefined : encoding });
    for (const chunks of [chunked(input, sizes), [input]]) {
      drive(counter, chunks);
      for (const measure of measures)
        assert.equal(counter.counts[measure], naive(text)[measure], measure);
      assert.equal(counter.counts.bytes, input.length);
    }
  },
  2000,
);

t.test('the one-byte tallies of the kernels do not overflow', async (t) => {
  for (const text of ['\n', '\r\n', 'a '].map((unit) => unit.repeat(300_001))) {
    const counter = new LineCounter(MEASURES);
    drive(counter, [Buffer.from(text)]);
    t.has(counter.counts, naive(text));
  }
});

import { once } from 'node:events';
import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import t from 'tap';
import { mulch, MulchError } from '../../dist/lib/index.js';
import { assertSame, chunked, chunkSizes, madeOf, property, rule } from '../support/drive.mjs';
import { reference } from '../support/reference.mjs';

property(
  t,
  'the Transform agrees with the reference, and never reuses a chunk',
  {
    input: madeOf('aab', 0, 200),
    search: madeOf('ab', 1, 4),
    size: fc.constantFrom(0, 2, 9000, 20_000),
    sizes: chunkSizes,
    slow: fc.boolean(),
  },
  async ({ input, search, size, sizes, slow }) => {
    const rules = [rule(search, 'x'.repeat(size))];
    const stream = mulch(rules);
    const kept = [];
    const sink = new Writable({
      write: (chunk, _, done) => (kept.push(chunk), slow ? setImmediate().then(done) : done()),
    });
    await pipeline(Readable.from(chunked(input, sizes)), stream, sink);
    assertSame({ output: Buffer.concat(kept), count: stream.count }, reference(input, rules));
  },
  120,
);

t.test('one chunk that becomes 500 MB waits for its reader', async (t) => {
  const stream = mulch(rule('a', 'b'.repeat(5000)));
  stream.end(Buffer.alloc(100_000, 'a'));
  await setImmediate();
  t.ok(stream.readableLength < 2 ** 21, 'little is made before it is read');
  let [total, mostBuffered] = [0, 0];
  for await (const chunk of stream) {
    total += chunk.length;
    mostBuffered = Math.max(mostBuffered, chunk.length + stream.readableLength);
  }
  t.equal(total, 5e8);
  t.ok(mostBuffered < 2 ** 22);
});

t.test('a writer is told to wait', async (t) => {
  const stream = mulch('/a/b/');
  const accepted = Array.from({ length: 40 }, () => stream.write(Buffer.alloc(16_384, 'a')));
  t.equal(accepted.at(-1), false);
  stream.destroy();
});

t.test('abort, errors and warnings', async (t) => {
  const controller = new AbortController();
  const stream = mulch('/a/b/', { signal: controller.signal });
  controller.abort();
  const [error] = await once(stream, 'error');
  t.ok(error instanceof MulchError);
  t.equal(error.code, 'ABORTED');
  await t.rejects(mulch('/a/b/', { signal: AbortSignal.abort() }).toArray(), { code: 'ABORTED' });
  const warnings = [];
  await mulch('/a/b/', { before: 'x' })
    .on('warning', (message) => warnings.push(message))
    .end('a\r\n')
    .toArray();
  t.match(warnings, [/before matches no line/]);
});

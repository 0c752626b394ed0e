import assert from 'node:assert/strict';
import fc from 'fast-check';
import '../../dist/lib/api/terms.js';

export { seeded } from '../../bench/seeded.mjs';

export const rule = (search, replacement) => ({
  search: Buffer.from(search),
  replacement: Buffer.from(replacement),
});

/** Cuts `input` into chunks of the given sizes, over and over. */
export function* chunked(input, sizes) {
  for (let at = 0, turn = 0; at < input.length; turn++) {
    yield input.subarray(at, (at += sizes[turn % sizes.length]));
  }
}

/**
 * Feeds chunks to an engine, every other one through its input buffer as the commands do. If the
 * last chunk has an odd length, an engine gets it along with the end; a counter of lines cannot.
 */
export function drive(engine, chunks) {
  const pieces = [];
  const all = [...chunks];
  const last = 'rules' in engine && all.at(-1)?.length % 2 === 1 ? all.pop() : undefined;
  let direct = false;
  engine.reset();
  for (let chunk of all) {
    direct = !direct;
    const room = direct ? engine.inputBuffer() : undefined;
    if (room?.length >= chunk.length) chunk = room.subarray(0, chunk.copy(room));
    for (const piece of engine.push(chunk)) pieces.push(Buffer.from(piece));
  }
  try {
    for (const piece of engine.end(last)) pieces.push(Buffer.from(piece));
  } catch (error) {
    // This refusal comes after all output, which is still worth comparing for inputs of random bytes.
    if (!/input is not UTF-8/.test(error.message)) throw error;
  }
  return { output: Buffer.concat(pieces), count: engine.count };
}

export function assertSame(found, wanted) {
  const readable = ({ output, count }) => ({ output: output.toString('latin1'), count });
  assert.deepEqual(readable(found), readable(wanted));
}

/** Bytes made of pieces from a small alphabet, so that matches and near misses are frequent. */
export function madeOf(alphabet, minLength, maxLength) {
  const pieces = Array.from(alphabet, (piece) => Buffer.from(piece));
  return fc
    .array(fc.constantFrom(...pieces), { minLength, maxLength, size: 'max' })
    .map((parts) => Buffer.concat(parts));
}

/** Single bytes, sizes around the vector widths, and the whole input at once. */
export const chunkSizes = fc.array(
  fc.constantFrom(1, 1, 2, 3, 5, 15, 16, 17, 31, 33, 63, 64, 65, 129, 1e6),
  { minLength: 1, maxLength: 4 },
);

/** A seeded property as one test. `npm test` tries the first sixteenth of its cases. Set MULCH_SEED for others. */
export function property(t, name, arbitraries, check, cases = 400) {
  const numRuns = process.env.MULCH_THOROUGH ? cases : Math.ceil(cases / 16);
  t.test(name, async (t) => {
    const seed = Number(process.env.MULCH_SEED ?? 20_240_229);
    const details = await fc.check(
      fc.asyncProperty(fc.record(arbitraries), async (values) => void (await check(values))),
      { seed, numRuns },
    );
    t.notOk(
      details.failed,
      `${numRuns} cases`,
      details.failed
        ? { report: fc.defaultReportMessage(details), cause: String(details.errorInstance) }
        : {},
    );
  });
}

// A sieve may pass over a text only if the engines have nothing to say about it.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { toRules } from '../../dist/lib/api/rules.js';
import { CHUNK_BYTES } from '../../dist/lib/base/limits.js';
import { Engine } from '../../dist/lib/engine/engine.js';
import { NEEDLE_REACH, Sieve } from '../../dist/lib/engine/sieve.js';
import { drawCall, DRAWN } from '../support/awkward-tree.mjs';
import { madeOf, property, seeded } from '../support/drive.mjs';
import { scannerOf } from '../support/scanner.mjs';
import { Sandbox } from '../support/sandbox.mjs';

const LONG = 'k'.repeat(70);
const text = madeOf(
  [
    ...['old id', 'OLD_ID', 'oldId', 'old', 'id', 'old\nid', 'old\r\nid', 'old\r', 'bold'],
    ...['ta\u017f\u212a', 'é', 'É', 'e\u0301', [0xe9], LONG, '\u212a'.repeat(70), ' ', '\n', '\n'],
  ],
  0,
  3,
);
const SPECIAL = [
  [['/task/x/', `/${LONG}/y/`], { ignoreCase: true }],
  [['/é/e/'], {}],
  [['/old/é/'], {}],
  [['/old@li/x/'], {}],
  [['/old\nid/x/'], {}],
  [['/@x0Aold/x/', '/id@l/y/'], { anyEol: false, simultaneous: true }],
  [['/\\b(?:old id|bold)\\b/x/'], { regex: true }],
  [['/old(?: id)?|(?<=b)oldId/x/'], { regex: true }],
  [['/old i|d/x/'], { regex: true }],
  [['/old id/x/'], { regex: true, ignoreCase: true }],
  [['/bold\\r$/x/'], { regex: true }],
  [['/o/0/', '/l/1/', '/d/2/', '/i/3/', '/bold/x/'], {}],
];

const stats = { sieved: 0, passedOver: 0 };
property(
  t,
  'what a sieve passes over has no match and no warning',
  { texts: fc.array(text, { minLength: 1, maxLength: 30, size: 'max' }), seed: fc.nat() },
  ({ texts, seed }) => {
    const random = seeded(seed);
    const drawn = drawCall([DRAWN[random(DRAWN.length)], ...DRAWN], 2, seed);
    const [rules, options] =
      seed % 2 ? SPECIAL[random(SPECIAL.length)] : [drawn.rules, drawn.options];
    let engines;
    try {
      engines = [new Engine(toRules(rules), { ...options, countOnly: true })];
    } catch (error) {
      fc.pre(error.code !== 'BAD_OPTION');
      throw error;
    }
    if (random(4) === 0)
      engines.push(new Engine(toRules(['/old_id/x/']), { caseStyles: true, anySpelling: true }));
    const sieve = Sieve.for(engines, 1 << 15);
    const joined = texts.filter((each) => sieve && engines.every((one) => one.mayJoin(each)));
    if (joined.length === 0) return;
    stats.sieved++;
    const from = random(9);
    let end = from - 1;
    const ends = joined.map((each) => {
      end += 1 + each.copy(sieve.room, end + 1);
      sieve.room[end] = 10;
      return end;
    });
    const suspects = sieve.suspectsAmong(from, ends);
    for (const each of joined.filter((_, index) => !suspects.includes(index))) {
      stats.passedOver++;
      for (const engine of engines)
        assert.deepEqual([engine.countIn(each), engine.warnings()], [0, []], String(each));
    }
  },
  4800,
);
t.test('many texts were passed over', async (t) => {
  t.ok(stats.sieved > 50 && stats.passedOver > 500, JSON.stringify(stats));
});

t.test(
  'a match is found at every place around the ends of the chunks of a large file',
  async (t) => {
    const box = new Sandbox({ f: '' }, { inMemory: true });
    t.teardown(() => box.remove());
    const path = String(box.path('f'));
    const scan = scannerOf([new Engine(toRules([`/${LONG}/x/`]), { ignoreCase: true })]);
    const count = async () => (await scan([path]))[0].count;
    const match = '\xe2\x84\xaa'.repeat(LONG.length);
    const counts = new Set();
    for (const end of [CHUNK_BYTES, 2 * CHUNK_BYTES - NEEDLE_REACH])
      for (let at = end - NEEDLE_REACH - 9; at < end + 9; at += 7) {
        box.write('f', '.'.repeat(at) + match + '.'.repeat(at % 2 ? 0 : CHUNK_BYTES));
        counts.add(await count());
      }
    t.strictSame([...counts], [1]);
    box.write('f', '.'.repeat(3 * CHUNK_BYTES) + match.slice(3));
    t.equal(await count(), 0);
  },
);

import fc from 'fast-check';
import t from 'tap';
import { Engine } from '../../dist/lib/engine/engine.js';
import { Workspace } from '../../dist/lib/engine/kernels/workspace.js';
import { IndependentRules } from '../../dist/lib/engine/literal/independence.js';
import { planStages } from '../../dist/lib/engine/passes.js';
import { highRules, lowRules } from '../../dist/lib/index.js';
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

const LETTERS = 'abcdef';

property(
  t,
  'rules that are proved independent give the same in one pass as in turn',
  {
    input: madeOf(LETTERS, 0, 400),
    candidates: fc.array(
      fc.record({ search: madeOf(LETTERS, 1, 3), replacement: madeOf(`${LETTERS}XYZ`, 0, 2) }),
      { minLength: 20, maxLength: 40 },
    ),
  },
  ({ input, candidates }) => {
    const group = new IndependentRules();
    const rules = candidates.filter((candidate) => group.add(candidate));
    assertSame(reference(input, rules, { simultaneous: true }), reference(input, rules));
  },
  1500,
);

const words = Array.from({ length: 12 }, (_, i) => rule(`<${i}>`, `[${i}]`));

property(
  t,
  'a dependent rule among independent ones still runs in its turn',
  {
    input: madeOf(['<1>', '<7>', '<11>', '<', '>', '1', ']'], 0, 60),
    odd: fc.record({ search: madeOf('<>[]1', 1, 3), replacement: madeOf('<>1', 0, 3) }),
    at: fc.nat(12),
    maxCount: fc.constantFrom(undefined, 2),
    sizes: chunkSizes,
  },
  ({ input, odd, at, maxCount, sizes }) => {
    const rules = words.toSpliced(at, 0, odd);
    assertSame(
      drive(new Engine(rules, { maxCount }), chunked(input, sizes)),
      reference(input, rules, { maxCount }),
    );
  },
);

t.equal(planStages(words, {}).passes.length, 1, 'independent words share a pass');
t.equal(
  planStages([...lowRules(5), ...highRules(2)], {}).passes.length,
  1,
  'low and high share a table',
);
t.equal(
  planStages(words, { word: true }).passes.length,
  12,
  'with -w, a replacement can change what a word is',
);

t.test('a table entry that would grow too long starts a new pass', async (t) => {
  const rules = Array.from({ length: 9 }, () => rule('a', 'aa'));
  t.strictSame(
    drive(new Engine(rules), [Buffer.from('bab')]),
    reference(Buffer.from('bab'), rules),
  );
});

t.test('a table entry that would count past 255 starts a new pass', async (t) => {
  const rules = Array.from({ length: 300 }, (_, i) => (i % 2 ? rule('b', 'a') : rule('a', 'b')));
  const input = Buffer.from('abc');
  t.strictSame(drive(new Engine(rules), [input]), reference(input, rules));
});

t.test('all passes together stay within what the kernels can address', async (t) => {
  const space = new Workspace();
  space.reserve(1999 * 2 ** 20);
  t.throws(() => space.reserve(2 ** 20), { code: 'LIMIT', message: /memory for these rules/ });
});

t.test('thousands of passes do not exhaust the stack', async (t) => {
  const rules = Array.from({ length: 9000 }, (_, i) => rule(`<${i}>`, `<${i + 1}>`));
  t.equal(drive(new Engine(rules), [Buffer.from('a<0>b')]).output.toString(), 'a<9000>b');
});

// A backtracking search runs without a time limit only where it is certain to be quick.
import assert from 'node:assert/strict';
import vm from 'node:vm';
import fc from 'fast-check';
import t from 'tap';
import { toRules } from '../../dist/lib/api/rules.js';
import { Engine } from '../../dist/lib/engine/engine.js';
import { longestQuickText } from '../../dist/lib/engine/regex/backtracking-bound.js';
import { mulchBuffer } from '../../dist/lib/index.js';
import { chunked, chunkSizes, drive, madeOf, property } from '../support/drive.mjs';

const longestFor = (...sources) =>
  longestQuickText(sources.map((source) => new RegExp(source, 'u')));

t.test('the more ways a pattern has, the shorter is the text', async (t) => {
  const wanted = {
    '(?<=ab)c{2,9}': 2 ** 26,
    '(?<=ab)\\w+': 8192,
    '\\w+(?=ab)': 2048,
    '(\\w+)\\1': 64,
    '\\w+ \\w+(?=ab)': 32,
    '(?!\\w+ \\w+x)': 64,
    '(?:a|a)+(?=bc)': 4,
    '(a+)+(?=bc)': 2,
    '(?:a|a){30}(?=bc)': -1,
    '(?:a?){30}(?=bc)': -1,
  };
  for (const [source, length] of Object.entries(wanted))
    t.equal(longestFor(source), length, source);
  t.equal(longestFor('(?<=ab)\\w+', '(?<=cd)\\w+'), 4096, 'the costs of several patterns add up');
});

t.test('only a long line gets a time limit', async (t) => {
  const { runInContext } = vm.Script.prototype;
  t.teardown(() => (vm.Script.prototype.runInContext = runInContext));
  let limits = 0;
  vm.Script.prototype.runInContext = function (...args) {
    limits++;
    return runInContext.apply(this, args);
  };
  const countIn = (text) => mulchBuffer(Buffer.from(text), '/\\w+(?=ab)/x/', { regex: true }).count;
  t.strictSame([countIn('cab\n'.repeat(5000)), limits], [5000, 0]);
  t.strictSame([countIn(`cab\n${'c'.repeat(3000)}ab\ncab\n`), limits], [3, 1]);
});

t.test('lines on both sides of that length give what JavaScript does', async (t) => {
  const sources = ['\\w+ \\w+(?=ab)', '(\\w+)\\1', '(?<=a\\w*)b+'];
  property(
    t,
    'alone, and beside a rule for the automaton',
    {
      input: madeOf(['a', 'b', 'ab', ' ', 'c c', 'é', 'bcd '.repeat(9), '\n'], 0, 120),
      source: fc.constantFrom(...sources),
      others: fc.constantFrom([], ['b c']),
      sizes: chunkSizes,
    },
    ({ input, source, others, sizes }) => {
      const all = [source, ...others];
      const rules = toRules(all.map((each) => `/(?a)${each}/<$&>/`));
      const engine = new Engine(rules, { regex: true, simultaneous: true });
      const wanted = String(input).replace(/.+/g, (line) =>
        line.replace(new RegExp(all.join('|'), 'gu'), '<$&>'),
      );
      assert.equal(String(drive(engine, chunked(input, sizes)).output), wanted);
    },
    600,
  );
});

t.test(
  'lines that were searched under a time limit are found again after a step back',
  async (t) => {
    // The long line has the others searched along with it. Then the first rule takes the start of a match.
    const rules = ['/xne/1/', '/needle\\w* \\w*(?=ab)/2/'];
    const input = `needle ab${' '.repeat(200)}\nxneedle ab\n${'other\nneedle ab\n'.repeat(50)}`;
    t.equal(mulchBuffer(Buffer.from(input), rules, { regex: true, simultaneous: true }).count, 52);
  },
);

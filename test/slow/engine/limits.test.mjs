// Limits that take many megabytes, or a time-out, to reach.
import t from 'tap';
import { Engine } from '../../../dist/lib/engine/engine.js';
import { mulch, mulchBuffer, mulchString } from '../../../dist/lib/index.js';
import { chunked, drive, rule } from '../../support/drive.mjs';

const change = (input, search, replacement) =>
  mulchString(input, { search, replacement }, { regex: true }).output;

t.test('the limits of a regular expression', async (t) => {
  const line = Buffer.alloc(65 * 2 ** 20, 'a');
  t.equal(mulchBuffer(line, '/ab+/c/', { regex: true }).count, 0, 'a line may have any length');
  t.throws(() => mulchBuffer(line, '/(b)\\1/c/', { regex: true }), {
    code: 'LIMIT',
    message: /back-reference.*64 MiB/,
  });
  const tooLong = { code: 'LIMIT', message: /could still become one match.*64 MiB/ };
  t.throws(() => mulchBuffer(line, '/a+b|x/c/', { regex: true }), tooLong, 'an undecided match');
  const justOver = Buffer.concat([line.subarray(0, 64 * 2 ** 20 + 1), Buffer.from('b\n')]);
  t.throws(() => mulchBuffer(justOver, '/a+b|x/c/', { regex: true }), tooLong, 'a finished match');
  t.throws(() => change('', '(a{1000}){1000}', ''), { code: 'LIMIT', message: /20,000/ });
  t.throws(() => change('', `${'('.repeat(5000)}a${')'.repeat(5000)}`, ''), {
    code: 'LIMIT',
    message: /nesting/,
  });
  t.throws(() => change(`${'a'.repeat(60)}!`, '^(a+)+\\1$', ''), {
    code: 'LIMIT',
    message: /back-reference.*backtracks/,
  });
});

t.test('the limits of plain rules', async (t) => {
  const over = (rules, message, options) =>
    t.throws(() => new Engine(rules, options), { code: 'LIMIT', message });
  over([rule(Buffer.alloc(2 ** 20 + 1), '')], /search string.*1 MiB/);
  over(new Array(500_001).fill(rule('a', 'b')), /number of rules.*500,000/);
  over(new Array(16).fill(rule(Buffer.alloc(2 ** 20), '')), /all search strings/);
  over(new Array(10_001).fill(rule('ab', 'ab')), /with simultaneous/);
  t.equal(
    drive(
      new Engine([rule(Buffer.alloc(2 ** 20, 'a'), 'b')]),
      chunked(Buffer.alloc(2 ** 21 + 1, 'a'), [50]),
    ).output.toString(),
    'bba',
  );
});

t.test('a stream that reaches a limit ends with its error', async (t) => {
  const stream = mulch('/a+b/c/', { regex: true }).end(Buffer.alloc(65 * 2 ** 20, 'a'));
  await t.rejects(stream.toArray(), { code: 'LIMIT' });
});

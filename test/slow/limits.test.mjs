// Limits that take many megabytes, or a time-out, to reach.
import t from 'tap';
import { mulchBuffer, mulchString } from '../../dist/lib/index.js';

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

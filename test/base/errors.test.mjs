import fs from 'node:fs';
import t from 'tap';
import { attempt, MulchError, toMulchError, tries } from '../../dist/lib/base/errors.js';
import { call } from '../support/in-process.mjs';
import { Sandbox } from '../support/sandbox.mjs';

const throwing = (error) => () => {
  throw error;
};

t.test('attempt passes over a failed system call, and nothing else', async (t) => {
  t.equal(
    attempt(() => fs.statSync('/no/such/file')),
    undefined,
  );
  t.equal(
    tries(() => fs.statSync('a\0b')),
    false,
  );
  t.equal(attempt(throwing(new MulchError('JOURNAL', 'damaged')), 'JOURNAL'), undefined);
  for (const error of [
    new TypeError('a bug'),
    new Error('a bug'),
    toMulchError(new RangeError('a bug')),
    new MulchError('JOURNAL', 'not expected'),
  ])
    t.throws(() => attempt(throwing(error)), error);
});

t.test('a bug at any call to the disk is reported', async (t) => {
  const hidden = [];
  for (let at = 1, hasStruck = true; hasStruck; at++) {
    const box = new Sandbox({ f: 'a' }, { inMemory: true });
    let [calls, struck] = [0, undefined];
    const intercept = ({ name, proceed }) => {
      if (++calls !== at) return proceed();
      struck = name;
      throw new TypeError('a bug');
    };
    let said = '';
    for (const line of ['mulch -i a b f', 'restbak'])
      said += (await call(box, line, { intercept })).err;
    hasStruck = struck !== undefined;
    if (hasStruck && !said.includes('internal error')) hidden.push(`${struck}, call ${at}`);
    box.remove();
  }
  t.strictSame(hidden, []);
});

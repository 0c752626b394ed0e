// Calls restbak twice, first with -n, and checks that the dry run has foretold all that the undo then does.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { call } from '../in-process.mjs';

/** A dry run speaks of the same things in another tense, and a moment earlier. */
const withoutTense = (text) =>
  text
    .replace(/ (would then be|would be|has been|is now|is|\d+ \w+ ago:) /g, ' ')
    .replace(/ +/g, ' ');

/** Gives the result of the real call. `options.intercept` acts on that call alone, and may kill it. */
export async function predictedUndo(box, line, { intercept, ...options } = {}) {
  const state = () => [
    box.files(),
    box.stored(),
    box.journals().map((path) => fs.readFileSync(path)),
  ];
  const before = state();
  const dry = await call(box, `${line} --json -n`, options);
  assert.deepEqual(state(), before, `${line} -n has changed something`);
  const real = await call(box, `${line} --json`, { ...options, intercept });
  if (real.code === 'SIGKILL') return real;
  const facts = ({ code, out, err }) => [
    code,
    ...out.split('\n'),
    ...withoutTense(err.replace(/; its record is dropped.*/, '')).split('\n'),
  ];
  assert.deepEqual(facts(dry), facts(real));
  return real;
}

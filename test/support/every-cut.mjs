// Cuts the power at each point of an edit, or of its undo.
import fs from 'node:fs';
import { judgeFiles, TWO_FILES } from './every-fault.mjs';
import { call, faulty, setUp } from './in-process.mjs';
import { record, restoreState, statesAfterCuts } from './undo/power-cut.mjs';
import { Sandbox } from './sandbox.mjs';

const skip = !fs.existsSync('/proc/self/fd') && 'needs /proc';
const sorted = (files) => JSON.stringify(Object.entries(files).sort());

/** Returns what is wrong in each state, and how many states there were. */
export async function tryCuts({ site = TWO_FILES, flags = '', undoing = false, always }) {
  const box = new Sandbox(site.old, { inMemory: true });
  const edit = `${site.edit} ${flags}`.trim();
  const options = { batchFiles: site.batchFiles, intercept: faulty({ always }) };
  if (undoing) await setUp(box, edit, options);
  const { moments } = await record(box, undoing ? 'restbak' : edit, options);
  const wrong = [];
  let states = 0;
  for (const state of statesAfterCuts(moments)) {
    restoreState(box, state);
    const found = box.files();
    const { err } = await call(box, 'restbak');
    wrong.push(...judgeFiles(site, found, 'cut', { atomic: true }));
    if (sorted(box.files()) !== sorted(site.old))
      wrong.push(`from ${sorted(found)}, restbak left ${sorted(box.files())} and said: ${err}`);
    states++;
  }
  return { wrong, states };
}

export function everyCut(t, name, scenario) {
  t.test(name, { skip }, async (t) => {
    const { wrong, states } = await tryCuts(scenario);
    t.ok(states > 10, `${states} states`);
    t.strictSame(wrong.slice(0, 3), []);
  });
}

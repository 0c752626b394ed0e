import t from 'tap';
import { judgeFiles, judgeUndo, TWO_FILES } from '../../support/every-fault.mjs';
import { PRELOAD, Sandbox } from '../../support/sandbox.mjs';
import { signalAtRandomMoments } from '../../support/signals.mjs';

for (const [signal, rounds] of Object.entries({ SIGKILL: 8, SIGINT: 8, SIGTERM: 2, SIGHUP: 2 }))
  signalAtRandomMoments(t, signal, { files: 2000, rounds });

t.test('a real process that is killed after each of its calls', async (t) => {
  const wrong = [];
  let kills = 0;
  for (; ; kills++) {
    const box = new Sandbox(TWO_FILES.old);
    const { code } = box.sh(`FAULT=KILL FAULT_AT=${kills + 1} ${PRELOAD} exec ${TWO_FILES.edit}`);
    if (code !== 'SIGKILL') break;
    wrong.push(
      ...judgeFiles(TWO_FILES, box.files(), code, { goal: TWO_FILES.new, atomic: true }),
      ...(await judgeUndo(TWO_FILES, box, { atomic: true })),
    );
  }
  t.ok(kills > 40);
  t.strictSame(wrong, []);
});

// As on macOS and Windows, where no /proc tells one process from a later one with its id.
import t from 'tap';
import { cases, keepBackupsBeside, lackedBy, ROOT } from '../support/sandbox.mjs';

keepBackupsBeside();

const RECORDS = '.mulch-lock-0.tmp "$XDG_STATE_HOME"/mulch/runs/*/1.jsonl';
const SYSTEMS = { macOS: [], Windows: ['windows/imitation.cjs'] };

for (const [system, imitation] of Object.entries(SYSTEMS)) {
  const preloading = (...first) =>
    `NODE_OPTIONS="${[...first, 'undo/without-proc.cjs', ...imitation].map((file) => `--require ${ROOT}/test/${file}`).join(' ')}"`;
  const [plain, faulty] = [preloading(), preloading('support/fault.cjs')];
  const afterKill = (change) => ({
    script: `(FAULT=KILL FAULT_CALL=rename ${faulty} mulch -i a b f || true) 2> /dev/null
      grep -c '"started":""' ${RECORDS} | cut -d: -f2; sed -i '${change}' ${RECORDS}
      touch -t 200101010000 .mulch-lock-0.tmp; ${plain} restbak -q`,
    out: '1\n1\n',
  });
  cases(
    t,
    {
      [`${system}: a killed run whose process id is in use again`]:
        afterKill('s/"pid":[0-9]*/"pid":1/'),
      [`${system}: a killed run on a host that has another name now`]: afterKill(
        's/"host":"/"host":"former-/',
      ),
      [`${system}: a run that is at work is left alone`]: {
        // The run pauses in a shell, which Node on Windows takes from comspec, until restbak has had its turn.
        script: `mkfifo ../paused ../resume
          comspec=/bin/sh FAULT_BEFORE=rename FAULT_SCRIPT='echo > ../paused; cat ../resume' ${faulty} mulch -iq a b f &
          read -r < ../paused; ${plain} restbak 2>&1 || true; echo > ../resume; wait; ${plain} restbak -q`,
        out: /run 1 is still at work/,
      },
    },
    {
      files: { f: 'a' },
      skip: imitation.length > 0 && lackedBy({}, '/proc'),
      after: 'unchanged',
    },
  );
}

// Fails each file-system call of a command in turn, and stops the command dead after each.
import fs from 'node:fs';
import { ROOT, Sandbox } from './sandbox.mjs';

export const PRELOAD = `NODE_OPTIONS="--require ${ROOT}/test/support/fault.cjs"`;
export const OLD = {
  'a.txt': 'one old line\n',
  'a.txt.bak': "the user's own",
  'd/b.txt': 'old, old',
};
export const NEW = { 'a.txt': 'one newer line\n', 'd/b.txt': 'newer, newer' };
export const EDIT = 'mulch -i old newer a.txt d/b.txt';

const ERRORS = ['ENOSPC', 'EIO', 'EACCES', 'KILL'];

/** `judge` returns what is wrong with the sandbox after the faulty run, as a list. */
export function everyFault(t, name, { prepare = 'true', command, always = '', judge }) {
  const run = (variables) => {
    const box = new Sandbox(OLD);
    const script = `${prepare} 2>/dev/null || exit 99; FAULT_ALWAYS=${always} ${variables} ${PRELOAD} exec ${command}`;
    return { box, result: box.sh(script) };
  };
  t.test(name, async (t) => {
    const clean = run('FAULT_LOG=../calls');
    t.equal(clean.result.code, 0, 'it works without a fault');
    const calls = fs.readFileSync(`${clean.box.home}/calls`, 'utf8').split('\n');
    const wrong = [];
    let runs = 0;
    for (const [index, call] of calls.entries()) {
      for (const fault of ['read', 'write'].includes(call) ? [...ERRORS, 'SHORT'] : ERRORS) {
        const { box, result } = run(`FAULT=${fault} FAULT_AT=${index + 1}`);
        const allowed = { KILL: ['SIGKILL'], SHORT: [0] }[fault] ?? [0, 2];
        const problems = [
          ...(allowed.includes(result.code) ? [] : [`exit ${result.code}`]),
          ...(/^\s+at /m.test(result.err) ? ['a stack trace'] : []),
          ...judge(box, result),
        ];
        if (problems.length > 0)
          wrong.push(
            `${fault} at ${index + 1} (${call}): ${problems.join('; ')}; it said: ${result.err}`,
          );
        fs.rmSync(box.home, { recursive: true });
        runs++;
      }
    }
    t.strictSame(wrong, [], `${calls.length} calls, ${runs} faults`);
  });
}

export function tornFiles(files) {
  return Object.keys(NEW)
    .filter((name) => ![OLD[name], NEW[name]].includes(files[name]))
    .map((name) => `${name} is torn`);
}

/** Whether `restbak` brings back the first state, and leaves nothing behind. */
export function afterRestbak(box, { mayKeepTorn = false } = {}) {
  const { err } = box.sh('restbak');
  const entries = Object.entries(box.files()).filter(
    ([name]) => !(mayKeepTorn && name.endsWith('.undone')),
  );
  const found = JSON.stringify(entries.sort());
  const problems =
    found === JSON.stringify(Object.entries(OLD).sort())
      ? []
      : [`restbak left ${found} and said: ${err}`];
  return box.journals().length === 0
    ? problems
    : [...problems, `a journal is left; restbak said: ${err}`];
}

export function judgeEdit({ atomic }) {
  return (box, { code }) => {
    const files = box.files();
    const isStopped = code === 'SIGKILL';
    const untold = code === 0 && Object.keys(NEW).some((name) => files[name] !== NEW[name]);
    return [
      ...(atomic || !isStopped ? tornFiles(files) : []),
      ...(untold ? ['exit 0, but not all is changed'] : []),
      ...afterRestbak(box, { mayKeepTorn: !atomic && isStopped }),
    ];
  };
}

export function judgeRestore({ atomic }) {
  return (box, { code }) => {
    const files = box.files();
    const untold = code === 0 && Object.keys(NEW).some((name) => files[name] !== OLD[name]);
    return [
      ...(atomic ? tornFiles(files) : []),
      ...(untold ? ['exit 0, but not all is restored'] : []),
      ...afterRestbak(box, { mayKeepTorn: !atomic }),
    ];
  };
}

// Guards that only one fault at one moment can reach, so that a sweep of single faults misses them.
import fs from 'node:fs';
import t from 'tap';
import { call, callCases, endingWith, systemError } from '../support/in-process.mjs';
import { keepBackupsBeside, Sandbox } from '../support/sandbox.mjs';

keepBackupsBeside();

/** A step that runs `line`, and lets `act` stand in for the calls that `pattern` finds in "name path". */
const during = (line, pattern, act) => (box) => {
  const paths = new Map();
  const intercept = (made) => {
    const [subject] = made.args;
    const path = paths.get(subject) ?? String(subject);
    const result = pattern.test(`${made.name} ${path}`) ? act(made, box) : made.proceed();
    if (made.name === 'open') paths.set(result, path);
    return result;
  };
  return call(box, line, { intercept });
};

const fail = ({ name }) => {
  throw systemError('EIO', name);
};

/** Lets another program act just before the first call for which `when` holds. */
function intrude(act, when = () => true) {
  let hasActed = false;
  return (made, box) => {
    if (!hasActed && when(made)) {
      hasActed = true;
      act(box);
    }
    return made.proceed();
  };
}

const forWriting = ({ args }) => (args[1] & fs.constants.O_RDWR) !== 0;
const append = (box) => fs.appendFileSync(box.path('f'), 'a');
const killAfter = ({ proceed, kill }) => (kill(), proceed());

callCases(
  t,
  {
    'a backup in the store that no journal knows is no backup': {
      calls: [during('mulch -i --backup store a b f', /^fsync .*\.jsonl$/, fail)],
      code: 2,
      err: /f: .*backup/,
      after: 'unchanged',
    },
    'nor is one whose name could not be synced': {
      calls: [during('mulch -i a b f', /^fsync .*\/work$/, fail)],
      code: 2,
      err: /f: .*backup/,
      after: 'unchanged',
    },
    '--keep-inode sees a change just before it opens the file for writing': {
      calls: [during('mulch -i --keep-inode a b f', /^open .*\/f$/, intrude(append, forWriting))],
      after: { f: 'bb', 'f.bak': 'aa' },
    },
    'an undo leaves a file that changed after it was judged': {
      calls: ['mulch -i a b f', during('restbak', /^open .*work\/\.mulch-lock/, intrude(append))],
      code: 2,
      after: { f: 'ba', 'f.bak': 'a' },
    },
    '--clean keeps the backup of a file that is half written': {
      files: { f: 'aa' },
      calls: [
        endingWith('SIGKILL', during('mulch -i --keep-inode aa b f', /^write .*\/f$/, killAfter)),
        'restbak --clean',
      ],
      code: 2,
      err: /stopped while it wrote the file/,
      after: { f: 'ba', 'f.bak': 'aa' },
    },
    'a new name with a NUL': {
      calls: ['mulch -i --rename -C/f/g@x00/ -C/a/b/ f'],
      code: 2,
      err: /holds a NUL/,
      after: 'unchanged',
    },
    'a chain of renames is not taken back past a move that failed': {
      files: { a: 'A', b: 'B' },
      calls: [
        'mulch -is --rename-only -C/a/b/ -C/b/c/ a b',
        during('restbak --force', /^renameNoReplace .*\/b$/, failOnce()),
      ],
      code: 2,
      err: /a swap or a chain of names, of which another cannot be taken back/,
      after: { b: 'A', c: 'B' },
    },
  },
  { files: { f: 'a' } },
);

function failOnce() {
  let calls = 0;
  return (made) => (++calls === 1 ? fail(made) : made.proceed());
}

t.test('with no backup, a write through the inode that fails keeps the new content', async (t) => {
  const box = new Sandbox({ f: 'aa' });
  const line = 'mulch -i --keep-inode --no-backup aa b f';
  const { code, err } = await during(line, /^ftruncate .*\/f$/, fail)(box);
  t.equal(code, 2);
  t.equal(box.read(/only partly written.*its new content is in (\S+)/.exec(err)[1]), 'b');
});

t.test('a lock that was broken while still empty is taken anew', async (t) => {
  const box = new Sandbox({ f: 'a' });
  const lock = box.path('.mulch-lock-0.tmp');
  const breakLock = intrude(() => fs.unlinkSync(lock));
  let wasLocked;
  const act = (made) => {
    if (made.name === 'flock') return breakLock(made);
    wasLocked = fs.existsSync(lock);
    return made.proceed();
  };
  await during('mulch -i a b f', /^(flock .*work\/\.mulch-lock|rename )/, act)(box);
  t.strictSame([wasLocked, box.read('f')], [true, 'b']);
});

// Fails each file-system call of a command in turn, and stops the command dead after each.
import { call, faulty, setUp } from './in-process.mjs';
import { Sandbox } from './sandbox.mjs';

export const TWO_FILES = {
  old: { 'a.txt': 'one old line\n', 'a.txt.bak': "the user's own", 'd/b.txt': 'old, old' },
  new: { 'a.txt': 'one newer line\n', 'd/b.txt': 'newer, newer' },
  edit: 'mulch -i old newer a.txt d/b.txt',
};

/** In batches of two, one is put in place while the next is synced and a third is written. */
export const THREE_BATCHES = {
  old: { a: 'old a', 'd/b': 'old b', c: 'old c', same: 'same', 'd/e': 'old e', f: 'old f' },
  new: { a: 'newer a', 'd/b': 'newer b', c: 'newer c', 'd/e': 'newer e', f: 'newer f' },
  edit: 'mulch -i old newer a d/b c same d/e f',
  batchFiles: 2,
};

/** A swap, a directory with an edited and renamed file in it, and a plain rename. */
export const RENAMES = {
  old: { x: '1', y: '2', 'old/old.txt': 'an old file', 'old/keep': 'keep' },
  new: { y: '1', x: '2', 'new/new.txt': 'an new file', 'new/keep': 'keep' },
  edit: 'mulch -isw --rename -C/x/y/ -C/y/x/ -C/old/new/ x y old old/old.txt',
  renames: true,
};

/** Two directories that change places, with an edited and renamed file in one of them. */
export const SWAPPED_DIRECTORIES = {
  old: { 'x/old': 'an old file', 'y/f': '2' },
  new: { 'y/new': 'an new file', 'x/f': '2' },
  edit: 'mulch -isw --rename -C/x/y/ -C/y/x/ -C/old/new/ x y x/old',
  renames: true,
};

/** A package that moves: directories are made, merged into and removed. */
export const MOVES = {
  old: { 'com/acme/A': 'in com.acme', 'com/acme/u/B': 'B', 'org/C': 'C' },
  new: { 'org/apex/A': 'in org.apex', 'org/apex/u/B': 'B', 'org/C': 'C' },
  edit: 'mulch -ri --move com.acme org.apex',
  renames: true,
};

const ERRORS = ['ENOSPC', 'EIO', 'EACCES', 'KILL'];

const sorted = (files) => JSON.stringify(Object.entries(files).sort());

/** What is wrong with the files after a command that was to bring them to `goal`. */
export function judgeFiles(site, files, code, { goal, atomic }) {
  const names = Object.keys(site.new);
  // In a rename, a content may be under any name, but it must be there and whole.
  const isWhole = (name, index) =>
    site.renames
      ? Object.values(files).some((content) =>
          [site.new[name], Object.values(site.old)[index]].includes(content),
        )
      : [site.old[name], site.new[name]].includes(files[name]);
  const torn = names.filter((name, index) => !isWhole(name, index));
  const isUntold = code === 0 && names.some((name) => files[name] !== goal[name]);
  return [
    ...(atomic ? torn.map((name) => `${name} is torn`) : []),
    ...(isUntold ? ['exit 0, but not all is done'] : []),
  ];
}

/** Whether `restbak` brings back the first state, and leaves nothing behind. */
export async function judgeUndo(site, box, { atomic }) {
  const { err } = await call(box, 'restbak');
  const files = Object.entries(box.files()).filter(([name]) => atomic || !name.endsWith('.undone'));
  const found = sorted(Object.fromEntries(files));
  return [
    ...(found === sorted(site.old) ? [] : [`restbak left ${found} and said: ${err}`]),
    ...box.stored().map(() => 'a stored backup is left'),
    ...box.journals().map(() => `a journal is left; restbak said: ${err}`),
  ];
}

/** Tries the faults on the site's edit with `flags`, or with `undoing` on the `restbak` after it. */
export function everyFault(t, name, { site = TWO_FILES, flags = '', undoing = false, always }) {
  const edit = `${site.edit} ${flags}`.trim();
  const { batchFiles } = site;
  const tryOut = async (fault) => {
    const box = new Sandbox(site.old, { inMemory: true });
    if (undoing) await setUp(box, edit, { batchFiles, intercept: faulty({ always }) });
    const intercept = faulty({ always, ...fault });
    const { code, err } = await call(box, undoing ? 'restbak' : edit, { intercept, batchFiles });
    // Through the inode, an edit that lives to see its failure takes the write back.
    const atomic = !flags.includes('--keep-inode') || (!undoing && code !== 'SIGKILL');
    const allowed = { KILL: ['SIGKILL'], SHORT: [0], none: [0] }[fault.fault] ?? [0, 2];
    const problems = [
      ...(allowed.includes(code) ? [] : [`exit ${code}`]),
      ...(/internal error/.test(err) ? ['an internal error'] : []),
      ...judgeFiles(site, box.files(), code, { goal: undoing ? site.old : site.new, atomic }),
      ...(await judgeUndo(site, box, { atomic })),
    ];
    box.remove();
    return problems.length > 0 ? `${problems.join('; ')}; it said: ${err}` : undefined;
  };

  t.test(name, async (t) => {
    const calls = [];
    t.equal(await tryOut({ fault: 'none', log: calls }), undefined, 'it works without a fault');
    const wrong = [];
    let tried = 0;
    for (const [index, name] of calls.entries()) {
      for (const fault of ['read', 'write'].includes(name) ? [...ERRORS, 'SHORT'] : ERRORS) {
        const problem = await tryOut({ fault, at: index + 1 });
        if (problem) wrong.push(`${fault} at ${index + 1} (${name}): ${problem}`);
        tried++;
      }
    }
    t.strictSame(wrong, [], `${calls.length} calls, ${tried} faults`);
  });
}

/** Every kind of run, or its undo. Each of the two has a test file, so that they run side by side. */
export function everyKindOfRun(t, undoing) {
  const site = THREE_BATCHES;
  const renaming = { site: RENAMES, undoing };
  everyFault(t, `renames, undoing: ${undoing}`, { ...renaming, flags: '--backup beside' });
  everyFault(t, `a move, undoing: ${undoing}`, { site: MOVES, undoing });
  everyFault(t, `renames with the store, undoing: ${undoing}`, {
    ...renaming,
    flags: '--backup store',
  });
  everyFault(t, `renames without renameat2, undoing: ${undoing}`, {
    ...renaming,
    always: { renameNoReplace: 'EINVAL' },
  });
  for (const flags of ['beside', 'beside --keep-inode', 'store', 'store --keep-inode'].map(
    (rest) => `--backup ${rest}`,
  )) {
    const what = `${undoing ? 'a restore' : 'an edit'} of several batches ${flags}`;
    everyFault(t, what, { site, flags, undoing });
    everyFault(t, `${what}, without hard links`, {
      site,
      flags,
      undoing,
      always: { link: 'EPERM' },
    });
  }
}

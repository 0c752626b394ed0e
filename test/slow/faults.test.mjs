import t from 'tap';
import { everyFault, MOVES, RENAMES, THREE_BATCHES } from '../support/every-fault.mjs';

const site = THREE_BATCHES;
for (const undoing of [false, true]) {
  const renaming = { site: RENAMES, undoing };
  everyFault(t, `renames, undoing: ${undoing}`, renaming);
  everyFault(t, `a move, undoing: ${undoing}`, { site: MOVES, undoing });
  everyFault(t, `renames with the store, undoing: ${undoing}`, {
    ...renaming,
    flags: '--backup store',
  });
  everyFault(t, `renames without renameat2, undoing: ${undoing}`, {
    ...renaming,
    always: { renameNoReplace: 'EINVAL' },
  });
  for (const flags of ['', '--keep-inode', '--backup store', '--backup store --keep-inode']) {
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

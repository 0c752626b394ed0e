import t from 'tap';
import { everyFault, THREE_BATCHES } from '../support/every-fault.mjs';

const site = THREE_BATCHES;
for (const undoing of [false, true]) {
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

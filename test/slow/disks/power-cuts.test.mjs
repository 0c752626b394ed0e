import t from 'tap';
import { everyCut } from '../../support/every-cut.mjs';
import { MOVES, RENAMES, SWAPPED_DIRECTORIES, THREE_BATCHES } from '../../support/every-fault.mjs';

for (const undoing of [false, true]) {
  everyCut(t, `a move, undoing: ${undoing}`, { site: MOVES, undoing });
  for (const flags of ['--backup beside', '--backup store']) {
    const what = `${undoing ? 'an undo' : 'an edit'} ${flags}`;
    everyCut(t, `${what}, in several batches`, { site: THREE_BATCHES, flags, undoing });
    everyCut(t, `${what}, with renames`, { site: RENAMES, flags, undoing });
    everyCut(t, `${what}, with a swap of directories`, {
      site: SWAPPED_DIRECTORIES,
      flags,
      undoing,
    });
    everyCut(t, `${what}, without hard links`, { flags, undoing, always: { link: 'EPERM' } });
  }
}

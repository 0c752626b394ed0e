import t from 'tap';
import { everyCut } from '../support/every-cut.mjs';
import { RENAMED_FILES, THREE_BATCHES } from '../support/every-fault.mjs';

for (const undoing of [false, true]) {
  for (const flags of ['', '--backup store']) {
    const what = `${undoing ? 'an undo' : 'an edit'} ${flags}`;
    everyCut(t, `${what}, in several batches`, { site: THREE_BATCHES, flags, undoing });
    everyCut(t, `${what}, with renames`, { site: RENAMED_FILES, flags, undoing });
    everyCut(t, `${what}, without hard links`, { flags, undoing, always: { link: 'EPERM' } });
  }
}

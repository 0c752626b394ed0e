import t from 'tap';
import { EDIT, everyFault, judgeEdit } from '../support/every-fault.mjs';

everyFault(t, 'an edit with --keep-inode', {
  command: `${EDIT} --keep-inode`,
  judge: judgeEdit({ atomic: false }),
});

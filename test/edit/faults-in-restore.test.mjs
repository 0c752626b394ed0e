import t from 'tap';
import { EDIT, everyFault, judgeRestore } from '../support/every-fault.mjs';

everyFault(t, 'a restore', {
  prepare: EDIT,
  command: 'restbak',
  judge: judgeRestore({ atomic: true }),
});
everyFault(t, 'a restore through the inode', {
  prepare: `${EDIT} --keep-inode`,
  command: 'restbak',
  judge: judgeRestore({ atomic: false }),
});

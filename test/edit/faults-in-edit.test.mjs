import t from 'tap';
import { EDIT, everyFault, judgeEdit } from '../support/every-fault.mjs';

everyFault(t, 'an edit', { command: EDIT, judge: judgeEdit({ atomic: true }) });
everyFault(t, 'an edit where there are no hard links', {
  command: EDIT,
  always: 'link=EPERM',
  judge: judgeEdit({ atomic: true }),
});

import t from 'tap';
import { everyFault, everyKindOfRun } from '../../support/every-fault.mjs';

everyKindOfRun(t, false);
everyFault(t, 'an edit', {});
everyFault(t, 'an edit where there are no hard links', { always: { link: 'EPERM' } });
everyFault(t, 'an edit with --keep-inode', { flags: '--keep-inode' });
everyFault(t, 'a restore', { undoing: true });

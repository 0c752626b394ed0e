import t from 'tap';
import { everyFault } from '../support/every-fault.mjs';

everyFault(t, 'an edit', {});
everyFault(t, 'an edit where there are no hard links', { always: { link: 'EPERM' } });
everyFault(t, 'an edit with --keep-inode', { flags: '--keep-inode' });
everyFault(t, 'a restore', { undoing: true });
everyFault(t, 'a restore through the inode', { flags: '--keep-inode', undoing: true });

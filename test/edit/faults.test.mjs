import t from 'tap';
import { everyFault, THREE_BATCHES } from '../support/every-fault.mjs';

everyFault(t, 'an edit', {});
everyFault(t, 'an edit where there are no hard links', { always: { link: 'EPERM' } });
everyFault(t, 'an edit with --keep-inode', { flags: '--keep-inode' });
everyFault(t, 'an edit of several batches', { site: THREE_BATCHES });
everyFault(t, 'a restore', { undoing: true });
everyFault(t, 'a restore through the inode', { flags: '--keep-inode', undoing: true });

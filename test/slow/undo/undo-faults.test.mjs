import t from 'tap';
import { everyFault, everyKindOfRun } from '../../support/every-fault.mjs';

everyKindOfRun(t, true);
everyFault(t, 'a restore through the inode', { flags: '--keep-inode', undoing: true });

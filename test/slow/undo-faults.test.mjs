import t from 'tap';
import { everyKindOfRun } from '../support/every-fault.mjs';

everyKindOfRun(t, true);

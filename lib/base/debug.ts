// With NODE_DEBUG=mulch, this tells on stderr which ways were chosen.
import { debuglog, type DebugLogger } from 'node:util';

export const debug: DebugLogger = debuglog('mulch');

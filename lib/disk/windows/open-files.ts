// Windows has no `flock`, but its kernel knows whether any process has a file open. A run keeps its journal
// and its locks open, so there that shows whether it is alive.
import { errno, rethrowIfBug } from '../../base/errors.js';
import { native, type BytePath } from '../../base/paths.js';
import { IS_WINDOWS } from '../../base/platform.js';
import { constants, disk } from '../calls.js';

// With this flag of libuv, a file is opened without sharing. Node passes it on, but has no name for it.
const UV_FS_O_EXLOCK = 0x1000_0000;

/** Undefined where the system cannot tell. This process counts too, and a yes takes a moment of retries. */
export function isOpenAnywhere(path: BytePath): boolean | undefined {
  if (!IS_WINDOWS) return undefined;
  try {
    disk.close(disk.open(native(path), constants.O_RDONLY | UV_FS_O_EXLOCK));
    return false;
  } catch (error) {
    rethrowIfBug(error);
    return errno(error) === 'EBUSY' ? true : undefined;
  }
}

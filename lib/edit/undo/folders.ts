// Takes back the directories that a run has made or removed in order to move files.
import { ignoring, MulchError, succeeds } from '../../base/errors.js';
import { native } from '../../base/paths.js';
import { copyAccess } from '../../disk/access.js';
import { disk } from '../../disk/calls.js';
import { withDescriptor } from '../../disk/descriptor.js';
import { isClaim } from '../../disk/rename.js';
import { VANISHED } from '../../tree/entries.js';
import { fromStoredMetadata } from '../journal/format.js';
import type { RecordedFolder } from '../journal/steps.js';

export function undoFolder({ path, metadata }: RecordedFolder): void {
  // A directory that holds something else by now is in use, and stays.
  if (!metadata)
    return ignoring([...VANISHED, 'ENOTEMPTY', 'EEXIST'], () => disk.rmdir(native(path)));
  if (!succeeds(['EEXIST'], () => disk.mkdir(native(path), 0o700))) {
    if (!disk.lstat(native(path)).isDirectory())
      throw new MulchError(
        'CHANGED',
        'this directory cannot be made again, because something else has its name',
      );
    // One that is there already stays as it is, unless an undo that was stopped has only just made it.
    if (!isClaim(path)) return;
  }
  withDescriptor(disk.open(native(path), 'r'), (fd) =>
    copyAccess(fd, fromStoredMetadata(metadata).access),
  );
}

// The moment at which one file takes its new content. The caller holds the lock.
import { attempt, errno, ioError, MulchError, tries } from '../../base/errors.js';
import { pathText, type BytePath } from '../../base/paths.js';
import { IS_WINDOWS } from '../../base/platform.js';
import { renewAccess } from '../../disk/access.js';
import { openRegular, writeThrough, type OpenFile } from '../../disk/content.js';
import { withDescriptor } from '../../disk/descriptor.js';
import {
  copyTimes,
  inodeOf,
  isUnchanged,
  statsAt,
  statsOf,
  type Times,
} from '../../disk/metadata.js';
import { syncBeforeFlush, syncFileNow } from '../../disk/sync.js';
import type { EditContext } from '../draft/context.js';
import type { Draft } from '../draft/draft.js';

// What a rename answers for a bind mount, or in a sticky directory.
const CANNOT_REPLACE = ['EBUSY', 'EXDEV', 'EPERM', 'EACCES'];

/** Thrown while the file is still as someone else left it, so that the edit can start over. */
export function changedMeanwhile(): MulchError {
  return new MulchError(
    'CHANGED',
    'another program keeps changing the file, so it was left as it is',
  );
}

/** `ctimeNs` shows every change, also one that keeps size and time, or that only concerns the ACL. */
export function assertUntouched({ path, stats }: OpenFile, ctimeNs = stats.ctimeNs): void {
  const now = statsAt(path);
  if (!isUnchanged(stats, now) || now?.ctimeNs !== ctimeNs) throw changedMeanwhile();
}

function renameOver(
  { file, temporary, successor }: Draft,
  backup: BytePath | undefined,
): MulchError | undefined {
  try {
    temporary.renameTo(file.path);
  } catch (cause) {
    // An NFS server whose answer was lost does the rename once, and then says that the draft is missing.
    const now = errno(cause) === 'ENOENT' ? attempt(() => statsAt(file.path)) : undefined;
    if (now && inodeOf(now) === inodeOf(successor)) return undefined;
    const isRefused = CANNOT_REPLACE.includes(errno(cause) ?? '');
    throw ioError((reason) => ({ kind: 'cannot-replace', cause: reason, isRefused }), cause);
  }
  // Windows replaces no file that is open, so there nobody can have been writing to it.
  const after = IS_WINDOWS ? undefined : attempt(() => statsOf(file.fd));
  if (after === undefined || isUnchanged(file.stats, after)) return undefined;
  const where = backup ? `look for it in ${pathText(backup)}` : 'that is not in the new file';
  return new MulchError(
    'CHANGED',
    `another program wrote to the file just as it was replaced; ${where}`,
  );
}

function writeThroughInode(
  { file, temporary, access }: Draft,
  backup: BytePath | undefined,
  { sync, keepTimes }: EditContext['options'],
): MulchError | undefined {
  let isOverwritten = false;
  const fillFrom = (
    source: BytePath,
    times: Times | undefined,
    syncer: (fd: number) => void,
  ): void =>
    withDescriptor(openRegular(file.path, 'both'), (to) => {
      if (!isOverwritten && !isUnchanged(file.stats, statsOf(to))) throw changedMeanwhile();
      withDescriptor(openRegular(source), (from) =>
        writeThrough(from, to, false, () => (isOverwritten = true)),
      );
      if (sync) syncer(to);
      // The content is in place, so a failure of these two must not make it look as if it were not.
      attempt(() => renewAccess(to, access));
      if (times) attempt(() => copyTimes(to, times));
    });

  try {
    // The batch flushes the drive once for all its files.
    fillFrom(temporary.path, keepTimes ? file.stats : undefined, syncBeforeFlush);
    return undefined;
  } catch (cause) {
    if (!isOverwritten) throw cause;
    const isTakenBack =
      backup !== undefined && tries(() => fillFrom(backup, file.stats, syncFileNow));
    if (isTakenBack) throw cause;
    if (!backup) temporary.keep();
    const rescue = backup
      ? `its old content is in ${pathText(backup)}`
      : `its new content is in ${pathText(temporary.path)}`;
    return ioError((reason) => `the file may be only partly written (${reason}); ${rescue}`, cause);
  }
}

/** If this throws, the file is as it was. An error that is returned came after the file had changed. */
export function install(
  draft: Draft,
  backup: BytePath | undefined,
  { options }: EditContext,
): MulchError | undefined {
  return options.keepInode ? writeThroughInode(draft, backup, options) : renameOver(draft, backup);
}

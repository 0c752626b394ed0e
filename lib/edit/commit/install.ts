// The moment at which one file takes its new content. The caller holds the lock.
import { attempt, errno, ioError, MulchError, reasonOf } from '../../base/errors.js';
import { native, pathText, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { openRegular, writeThrough } from '../../disk/content.js';
import { withDescriptor } from '../../disk/descriptor.js';
import { copyTimes, isUnchanged, statsAt, statsOf } from '../../disk/metadata.js';
import { saveAs } from '../backup/save.js';
import type { Draft, EditContext } from '../draft/draft.js';

/** Thrown while the file is still as someone else left it, so that the edit can start over. */
export function changedMeanwhile(): MulchError {
  return new MulchError(
    'CHANGED',
    'another program keeps changing the file, so it was left as it is',
  );
}

export function assertUntouched({ file }: Draft): void {
  const now = statsAt(file.path);
  if (!isUnchanged(file.stats, now) || now?.ctimeNs !== file.stats.ctimeNs)
    throw changedMeanwhile();
}

/** Fails with EEXIST if the name is taken. */
export function makeBackup(
  { file, keptOwner }: Draft,
  name: BytePath,
  { options, token }: EditContext,
): { keptTimes: boolean } {
  try {
    // A link to another user's inode would stay in that user's hands.
    return saveAs(file, name, { mayLink: keptOwner, sync: options.sync, token });
  } catch (cause) {
    const advice = errno(cause) === 'ENAMETOOLONG' ? '; use --no-backup' : '';
    throw new MulchError(
      'IO',
      `not changed, because the backup cannot be made (${reasonOf(cause)})${advice}`,
      { cause },
    );
  }
}

function renameOver(
  { file, temporary }: Draft,
  backup: BytePath | undefined,
): MulchError | undefined {
  try {
    temporary.renameTo(file.path);
  } catch (cause) {
    const advice = ['EBUSY', 'EXDEV', 'EPERM', 'EACCES'].includes(errno(cause) ?? '')
      ? '; --keep-inode writes through the existing file instead'
      : '';
    throw ioError((reason) => `cannot replace the file (${reason})${advice}`, cause);
  }
  const after = attempt(() => statsOf(file.fd));
  if (after === undefined || isUnchanged(file.stats, after)) return undefined;
  const where = backup ? `look for it in ${pathText(backup)}` : 'that is not in the new file';
  return new MulchError(
    'CHANGED',
    `another program wrote to the file just as it was replaced; ${where}`,
  );
}

function writeThroughInode(
  draft: Draft,
  backup: BytePath | undefined,
  { options }: EditContext,
): MulchError | undefined {
  const { file, temporary } = draft;
  let overwriting = false;
  const copyFrom = (path: BytePath, keepTimes: boolean): void =>
    withDescriptor(openRegular(file.path, 'write'), (to) => {
      if (!overwriting && !isUnchanged(file.stats, statsOf(to))) throw changedMeanwhile();
      withDescriptor(openRegular(path), (from) =>
        writeThrough(from, to, options.sync, () => (overwriting = true)),
      );
      // A write clears the set-id bits; only the owner can put them, or the times, back.
      if (file.stats.mode & 0o6000n)
        attempt(() => disk.fchmod(to, Number(file.stats.mode) & 0o7777));
      if (keepTimes) attempt(() => copyTimes(to, file.stats));
    });
  try {
    copyFrom(temporary.path, options.keepTimes);
    return undefined;
  } catch (cause) {
    if (!overwriting || (backup && attempt(() => (copyFrom(backup, true), true)))) throw cause;
    if (!backup) temporary.keep();
    const rescue = backup
      ? `its old content is in ${pathText(backup)}`
      : `its new content is in ${pathText(temporary.path)}`;
    return new MulchError(
      'IO',
      `the file may be only partly written (${reasonOf(cause)}); ${rescue}`,
      { cause },
    );
  }
}

/**
 * If this throws, the file is as it was and the backup is gone again. An error that is returned
 * came after the file had changed.
 */
export function install(
  draft: Draft,
  backup: BytePath | undefined,
  context: EditContext,
): MulchError | undefined {
  try {
    // Making the backup took time.
    if (backup && !isUnchanged(draft.file.stats, statsAt(draft.file.path)))
      throw changedMeanwhile();
    return context.options.keepInode
      ? writeThroughInode(draft, backup, context)
      : renameOver(draft, backup);
  } catch (error) {
    if (backup) attempt(() => disk.unlink(native(backup)));
    throw error;
  }
}

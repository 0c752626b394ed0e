// Gives a batch of files their backups back. As in an edit, each step is on disk before the next:
//
//   1. copy out of the store what cannot be renamed out of it, and sync those copies
//   2. under the directories' locks: check each file, and rename its backup over it
//   3. sync the directories; only then delete the backups that were copied or are not needed
import { defined } from '../../base/assert.js';
import {
  attempt,
  errno,
  ignoring,
  MulchError,
  succeeds,
  toMulchError,
  tries,
} from '../../base/errors.js';
import type { Message } from '../../base/findings.js';
import { directoryOf, native, pathText, type BytePath } from '../../base/paths.js';
import { accessOf, copyAccess, renewAccess, type Access } from '../../disk/access.js';
import { constants, disk } from '../../disk/calls.js';
import { hashOf, openRegular, writeThrough } from '../../disk/content.js';
import { withDescriptor } from '../../disk/descriptor.js';
import { copyTimes, inodeOf, isUnchanged, statsAt, type Times } from '../../disk/metadata.js';
import { syncDirectories, syncDirectory, syncFile, syncFileNow } from '../../disk/sync.js';
import { newToken, TemporaryFile } from '../../disk/temporary.js';
import { VANISHED } from '../../tree/entries.js';
import type { BackupNames } from '../../backup/names.js';
import { OldContent } from '../../backup/old-content.js';
import { changedMeanwhile } from '../../edit/commit/install.js';
import { Lock, underLocks } from '../../edit/commit/lock.js';
import { sharedTemporaryDirectory } from '../../edit/draft/draft.js';
import { fromStoredMetadata } from '../../journal/format.js';
import type { FileState } from '../../journal/tree-view.js';
import { goesThroughInode, modeOfDirectory, type RestorePlan } from './executor.js';
import { refuseUnseenAcl } from '../../disk/unseen-acl.js';
import { accessOfBackup, type Backup } from '../verdict.js';

/** One backup on its way back. */
interface Restoration extends RestorePlan {
  /** The old content beside the file, if the backup itself cannot be renamed. */
  copy?: TemporaryFile;
  /** Set if the backup is still there when its work is done. */
  isSpent?: boolean;
}

const SECOND_NS = 1_000_000_000n;

async function orFail(item: Restoration, step: () => Promise<void> | void): Promise<void> {
  try {
    if (!item.error) await step();
  } catch (error) {
    item.error = toMulchError(error, pathText(item.path));
  }
}

/** With its run's token, a file that a kill leaves behind is removed by the next undo. */
function tokenFor({ run }: Backup): string {
  return run?.header?.token ?? newToken();
}

/** A backup beside its file, and a hard link in the store, have all of their metadata themselves. */
function isCompleteFile({ edit, evidence, narrowedAccess }: Restoration): boolean {
  if (narrowedAccess) return false;
  if (!edit?.stored) return true;
  const { ino, mtimeNs, mode, uid, gid } = defined(evidence.saved.stats);
  const { stored } = edit;
  // A copy on another file system can have the same inode number, so the rest must agree too.
  return (
    [ino, mtimeNs, mode & 0o7777n, uid, gid].join() ===
    [stored.inode, stored.mtimeNs, stored.mode, stored.uid, stored.gid].join()
  );
}

function metadataOf(item: Restoration): { access: Access; times: Times } {
  const { edit, evidence, narrowedAccess } = item;
  return {
    access: narrowedAccess ?? defined(accessOfBackup(item, evidence.saved)),
    times: edit?.stored ? fromStoredMetadata(edit.stored).times : defined(evidence.saved.stats),
  };
}

function copyBeside(item: Restoration): TemporaryFile {
  if (item.evidence.present.stats) refuseUnseenAcl(item.path);
  return withDescriptor(openRegular(item.backup), (from) => {
    const { access, times } = metadataOf(item);
    item.copy = TemporaryFile.for(access, directoryOf(item.path), tokenFor(item));
    item.copy.copy(from);
    copyAccess(item.copy.fd, access);
    ignoring(['EPERM'], () => copyTimes(defined(item.copy).fd, times));
    return item.copy;
  });
}

function writeBack(item: Restoration): void {
  withDescriptor(openRegular(item.backup), (from) =>
    withDescriptor(openRegular(item.path, 'both'), (to) => {
      const { access, times } = metadataOf(item);
      // The old content must not show under wider rights that the file has been given since.
      renewAccess(to, access);
      item.run?.recordUnsettled(defined(item.edit));
      writeThrough(from, to, true);
      renewAccess(to, access);
      ignoring(['EPERM'], () => copyTimes(to, times));
    }),
  );
}

function lockFor(item: Restoration): Lock {
  const directory = directoryOf(item.path);
  // As in an edit, a directory that takes no new file takes no lock either.
  const lock =
    goesThroughInode(item) && !tries(() => disk.access(native(directory), constants.W_OK))
      ? new Lock(sharedTemporaryDirectory(), inodeOf(defined(item.evidence.present.stats)))
      : new Lock(directory);
  lock.passesOnFullDisk = true;
  return lock;
}

function renameBack(item: Restoration): void {
  if (!item.copy) {
    // A bind mount refuses a rename even within one file system.
    if (succeeds(['EXDEV'], () => disk.rename(native(item.backup), native(item.path)))) return;
    syncFileNow(copyBeside(item).fd);
  }
  defined(item.copy).renameTo(item.path);
  item.isSpent = true;
}

function hashAt(path: BytePath): string {
  return withDescriptor(openRegular(path), hashOf);
}

/** Where times are whole seconds, a new file can have the inode number, size and time of the old one. */
function isAsExamined(path: BytePath, { stats, hash }: FileState): boolean {
  const now = ignoring(['ENOTDIR'], () => statsAt(path));
  if (!stats) return !now;
  return (
    isUnchanged(stats, now) && (!hash || stats.mtimeNs % SECOND_NS !== 0n || hashAt(path) === hash)
  );
}

function assertAsJudged({ path, backup, evidence }: Restoration): void {
  if (!isAsExamined(path, evidence.present) || !isAsExamined(backup, evidence.saved))
    throw changedMeanwhile();
}

/** A backup is deleted only while its file has the content that makes it needless. */
function deleteSpentBackup(item: Restoration): void {
  if (!item.isSpent) assertAsJudged(item);
  else if (hashAt(item.path) !== item.evidence.saved.hash)
    throw new MulchError('CHANGED', 'changed just after it was restored, so its backup is kept');
  disk.unlink(native(item.backup));
}

export class Restorer {
  constructor(
    private readonly undoneNames: BackupNames,
    private readonly onWarning: (message: Message) => void,
  ) {}

  /** What became of each file is then in its item. */
  async restore(items: readonly Restoration[]): Promise<void> {
    const wanted = items.filter(({ verdict }) => verdict.action === 'restored');
    try {
      await Promise.all(wanted.map((item) => orFail(item, () => this.prepare(item))));
      await underLocks(
        wanted.filter(({ error }) => !error),
        {
          lockFor,
          work: async (locked) => {
            for (const item of locked) await orFail(item, () => this.replace(item));
          },
          onFailure: (item, error) => (item.error = toMulchError(error, pathText(item.path))),
          onWait: this.onWarning,
        },
      );
    } finally {
      for (const { copy } of wanted) copy?.discard();
    }
    // A file that needs nothing may have been restored by an undo that was killed before its sync.
    await syncFor(items, ({ path }) => path);
    const spent = items.filter(
      ({ isSpent, verdict }) => isSpent || (verdict.action === 'unneeded' && verdict.removesBackup),
    );
    for (const item of spent) await orFail(item, () => deleteSpentBackup(item));
    await syncFor(spent, ({ backup }) => backup);
  }

  private async prepare(item: Restoration): Promise<void> {
    const { edit, evidence, path } = item;
    if (edit?.stored && !evidence.present.stats)
      disk.mkdir(native(directoryOf(path)), { recursive: true, mode: modeOfDirectory(edit) });
    if (!goesThroughInode(item) && !isCompleteFile(item)) await syncFile(copyBeside(item).fd);
  }

  private async replace(item: Restoration): Promise<void> {
    assertAsJudged(item);
    if (item.verdict.action === 'restored' && item.verdict.keepsPresent)
      item.kept = this.keepPresent(item);
    try {
      if (item.kept) {
        await syncDirectory(directoryOf(item.path));
        assertAsJudged(item);
      }
      if (!goesThroughInode(item)) return renameBack(item);
    } catch (error) {
      const { kept } = item;
      item.kept = undefined;
      if (kept) attempt(() => disk.unlink(native(kept)));
      throw error;
    }
    // If this fails half way, the content that was kept is all that is left of the present file.
    writeBack(item);
    item.isSpent = true;
  }

  private keepPresent(item: Restoration): BytePath {
    const { path } = item;
    const stats = defined(item.evidence.present.stats);
    if (stats.isSymbolicLink())
      return this.undoneNames.claim(path, (name) =>
        disk.symlink(disk.readlink(native(path), 'buffer'), native(name)),
      );
    if (!stats.isFile())
      return this.undoneNames.claim(path, (name) => disk.link(native(path), native(name)));
    return withDescriptor(openRegular(path), (fd) => {
      const options = { mayLink: !goesThroughInode(item), sync: true, token: tokenFor(item) };
      const content = new OldContent({ path, fd, stats }, accessOf(fd, stats), options);
      try {
        if (content.copy) syncFileNow(content.copy.fd);
        return this.undoneNames.claim(path, (name) => content.saveAs(name));
      } finally {
        content.copy?.discard();
      }
    });
  }
}

/** Syncs the directory of one path for each item that has not failed. One that is gone needs no sync. */
async function syncFor(
  items: readonly Restoration[],
  pathOf: (item: Restoration) => BytePath,
): Promise<void> {
  const sound = items.filter(({ error }) => !error);
  const failures = await syncDirectories(sound.map((item) => directoryOf(pathOf(item))));
  for (const item of sound) {
    const cause = failures.get(directoryOf(pathOf(item)));
    if (cause && !VANISHED.includes(errno(cause) ?? ''))
      item.error = toMulchError(cause, pathText(item.path));
  }
}

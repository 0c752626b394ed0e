import { defined } from '../../base/assert.js';
import { attempt, errno, ignoring, MulchError } from '../../base/errors.js';
import { directoryOf, native, pathText, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { hashAt, openRegular, writeThrough } from '../../disk/content.js';
import { withDescriptor } from '../../disk/descriptor.js';
import { copyTimes, isUnchanged, statsAt, statsOf, type Stats } from '../../disk/metadata.js';
import { newToken } from '../../disk/temporary.js';
import { BackupNames } from '../backup/names.js';
import { saveAs } from '../backup/save.js';
import { changedMeanwhile } from '../commit/install.js';
import { Lock } from '../commit/lock.js';
import type { RecordedEdit } from '../journal/format.js';
import type { Run } from '../journal/runs.js';

export interface RestoreOptions {
  readonly force?: boolean;
  readonly dryRun?: boolean;
}

export interface Restored {
  /** `unneeded`: the file already had its old content. */
  readonly status: 'restored' | 'unneeded';
  /** Where the content that was replaced is kept. */
  readonly kept?: BytePath;
}

/** What is known of a backup. Without `edit` and its `run`, no journal vouches for it or for the file. */
export interface Backup {
  readonly path: BytePath;
  readonly backup: BytePath;
  readonly edit?: RecordedEdit;
  readonly run?: Run;
}

export interface Found {
  readonly stats: Stats | undefined;
  /** Only of a regular file. */
  readonly hash: string | undefined;
}

export function examine(path: BytePath): Found {
  const stats = ignoring(['ENOTDIR', 'ENAMETOOLONG'], () => statsAt(path));
  return { stats, hash: stats?.isFile() ? hashAt(path) : undefined };
}

/** Whether `found` is the very backup that the edit made, and not a later copy of the same content. */
export function isOwnBackup(edit: RecordedEdit, { hash, stats }: Found): boolean {
  // A kill can leave just the empty claim to the name.
  if (!edit.settled) return hash === edit.old || stats?.size === 0n;
  return (
    hash === edit.old && (edit.time === undefined || edit.time === Number(defined(stats).mtimeMs))
  );
}

function refuse(reason: string): never {
  throw new MulchError('CHANGED', reason);
}

/** Gives files their backups back. It never destroys content that this toolkit did not write. */
export class Restorer {
  private readonly undoneNames = new BackupNames('undone');

  constructor(private readonly options: RestoreOptions) {}

  async restore(item: Backup): Promise<Restored> {
    const { edit } = item;
    const { force, dryRun } = this.options;
    const [present, saved] = [examine(item.path), examine(item.backup)];
    const backupName = pathText(item.backup);

    // The edit never took place, or was taken back before.
    if (
      edit &&
      (present.hash === edit.old || (!edit.settled && !saved.stats && present.hash !== edit.new))
    ) {
      if (!dryRun && isOwnBackup(edit, saved)) disk.unlink(native(item.backup));
      return { status: 'unneeded' };
    }
    if (saved.hash === undefined) {
      throw new MulchError(
        'JOURNAL',
        `its backup ${backupName} is gone; --force gives up on this file`,
      );
    }
    if (edit && saved.hash !== edit.old && !force) {
      refuse(
        `its backup ${backupName} has changed since it was made; --force restores it all the same`,
      );
    }
    const isOurs = present.stats === undefined || (edit !== undefined && present.hash === edit.new);
    const mayBeHalfWritten = edit?.keepInode === true && !edit.settled;
    if (edit && !isOurs && !force && !mayBeHalfWritten) {
      const writer = item.run?.writerOf(item.path, present.hash);
      if (writer)
        refuse(
          `changed since by run ${writer}, so it is left; first undo that: restbak --run ${writer}`,
        );
      refuse(
        'edited since the run, so it is left; --force restores it and keeps the present content as .undone',
      );
    }
    if (present.stats?.isDirectory()) refuse('is a directory now, so it is left');
    const mustKeep = present.stats !== undefined && (!isOurs || saved.hash !== edit?.old);
    if (dryRun)
      return { status: 'restored', kept: mustKeep ? this.undoneNames.next(item.path) : undefined };

    return new Lock(directoryOf(item.path)).hold(() => {
      const assertUntouched = (): void => {
        const now = statsAt(item.path);
        if (present.stats ? !isUnchanged(present.stats, now) : now) throw changedMeanwhile();
      };
      const throughInode = edit?.keepInode === true && present.hash !== undefined;
      assertUntouched();
      const kept = mustKeep ? this.keepPresent(item, present.stats, !throughInode) : undefined;
      try {
        if (kept) assertUntouched();
        if (!throughInode) disk.rename(native(item.backup), native(item.path));
      } catch (error) {
        if (kept) attempt(() => disk.unlink(native(kept)));
        throw error;
      }
      if (throughInode) this.writeBack(item);
      return { status: 'restored', kept };
    });
  }

  private keepPresent({ path, run }: Backup, stats: Stats, mayLink: boolean): BytePath {
    // With the run's token, a copy that a kill leaves behind is removed by the next restore.
    const token = run?.record.header?.token ?? newToken();
    for (;;) {
      const name = this.undoneNames.next(path);
      try {
        if (stats.isSymbolicLink())
          disk.symlink(disk.readlink(native(path), 'buffer'), native(name));
        else if (!stats.isFile()) disk.link(native(path), native(name));
        else
          withDescriptor(openRegular(path), (fd) =>
            saveAs({ path, fd, stats }, name, { mayLink, sync: true, token }),
          );
        return name;
      } catch (error) {
        if (errno(error) !== 'EEXIST' || !this.undoneNames.taken(name)) throw error;
      }
    }
  }

  private writeBack({ path, backup, edit, run }: Backup): void {
    withDescriptor(openRegular(backup), (from) =>
      withDescriptor(openRegular(path, 'write'), (to) => {
        const stats = statsOf(from);
        run?.unsettle(defined(edit));
        writeThrough(from, to, true);
        // Only the owner may set these.
        ignoring(['EPERM'], () => disk.fchmod(to, Number(stats.mode) & 0o7777));
        ignoring(['EPERM'], () => copyTimes(to, stats));
      }),
    );
    disk.unlink(native(backup));
  }
}

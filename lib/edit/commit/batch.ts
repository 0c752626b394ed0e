// Puts drafts in place. Syncing many files side by side costs little more than syncing one, so each
// step is done for a whole batch before the next, and each is on disk before the next relies on it:
//
//   1. announce the edits in the journal, and sync it and the drafts
//   2. under the directories' locks: check each file, give its backup a name, and sync those names
//   3. still under the locks: check each file again, and rename its draft over it
//   4. sync the directories, and note in the journal that the batch is settled
import { defined } from '../../base/assert.js';
import { ioError, toMulchError, tries, type MulchError } from '../../base/errors.js';
import { directoryOf, joinPath, nameOf, native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { inodeOf, statsAt, statsOf } from '../../disk/metadata.js';
import { sharesFlushes, syncDirectories, syncFile } from '../../disk/sync.js';
import { unfinished, type Unfinished } from '../../disk/temporary.js';
import type { BackupNames } from '../../backup/names.js';
import type { EditContext } from '../draft/context.js';
import { noBackup, release, type Draft } from '../draft/draft.js';
import { toStoredMetadata } from '../../journal/format.js';
import { assertUntouched, install } from './install.js';
import { Lock, underLocks } from './lock.js';

/** A draft on its way to the file's name. */
export interface Commit {
  readonly draft: Draft;
  /** Its number in the journal. */
  step?: number;
  backup?: BytePath;
  /** Set once the backup exists. A link changes the file's `ctime`, and this is the new one. */
  ctimeAfterBackup?: bigint;
  installed?: boolean;
  error?: MulchError;
}

/** Does a step for each commit that has not failed. A failure concerns that commit alone. */
function forEachSound(commits: readonly Commit[], step: (commit: Commit) => void): void {
  for (const commit of commits) {
    try {
      if (!commit.error) step(commit);
    } catch (error) {
      commit.error = toMulchError(error);
    }
  }
}

function lockFor({ draft: { file, temporary } }: Commit): Lock {
  const directory = directoryOf(file.path);
  // A directory that takes no draft takes no lock either.
  return directory === directoryOf(temporary.path)
    ? new Lock(directory)
    : new Lock(directoryOf(temporary.path), inodeOf(file.stats));
}

export class Batch implements Unfinished {
  constructor(
    private readonly commits: readonly Commit[],
    private readonly context: EditContext,
    private readonly backupNames: BackupNames,
  ) {}

  /** What became of each file is then in its commit. */
  async commit(): Promise<void> {
    const { commits } = this;
    const { journal, onWarning } = this.context;
    unfinished.add(this);
    try {
      await this.announceAndSync();
      await underLocks(
        commits.filter(({ error }) => !error),
        {
          lockFor,
          work: (locked) => this.backUpAndInstall(locked),
          onFailure: (commit, error) => (commit.error = toMulchError(error)),
          onWait: onWarning,
        },
      );
    } finally {
      this.discard();
      for (const { draft } of commits) release(draft);
    }
    await this.syncNewNames();
    for (const { step, installed } of commits)
      if (step !== undefined && !installed) journal?.add({ type: 'void', step });
    if (this.context.options.backup) journal?.add({ type: 'settled' });
    journal?.write();
  }

  /** Removes the backups of the files that have not changed. */
  discard(): void {
    unfinished.delete(this);
    for (const commit of this.commits) this.dropUnusedBackup(commit);
  }

  private dropUnusedBackup(commit: Commit): void {
    const { backup, ctimeAfterBackup, installed } = commit;
    if (!backup || ctimeAfterBackup === undefined || installed) return;
    commit.ctimeAfterBackup = undefined;
    // If the backup stays, so must its line in the journal.
    if (!tries(() => disk.unlink(native(backup)))) commit.step = undefined;
  }

  private async announceAndSync(): Promise<void> {
    const { journal, options } = this.context;
    if (options.backup)
      forEachSound(this.commits, (commit) =>
        this.announce(
          commit,
          commit.draft.store ? undefined : this.backupNames.next(commit.draft.file.path),
        ),
      );
    journal?.write();
    const [isRecorded] = options.sync
      ? await Promise.all([journal?.sync(), ...this.commits.map(syncTemporaries)])
      : [journal?.isComplete];
    forEachSound(this.commits, ({ draft }) => {
      draft.temporary.close();
      // Only the journal knows whose backup a file in the store is.
      if (draft.store && !isRecorded) throw noBackup(journal?.failure, draft.store);
    });
  }

  /** The journal learns of a backup before it exists, so that no kill can hide one. */
  private announce(commit: Commit, beside: BytePath | undefined): void {
    const { journal, options } = this.context;
    const { file, hashes, access, store } = commit.draft;
    commit.step =
      hashes &&
      journal?.announce({
        type: 'edit',
        path: file.path,
        ...hashes,
        backup: beside ? nameOf(beside) : toStoredMetadata(file.stats, access),
        time: beside && Number(file.stats.mtimeMs),
        keepInode: options.keepInode || undefined,
      });
    commit.backup = beside ?? joinPath(defined(store).path, String(commit.step));
  }

  private async backUpAndInstall(commits: readonly Commit[]): Promise<void> {
    const { options } = this.context;
    forEachSound(commits, (commit) => this.backUp(commit));
    if (options.backup && options.sync) {
      const folderOf = ({ backup }: Commit): BytePath => directoryOf(defined(backup));
      const failures = await syncDirectories(commits.filter(({ error }) => !error).map(folderOf));
      forEachSound(commits, (commit) => {
        if (failures.has(folderOf(commit)))
          throw noBackup(failures.get(folderOf(commit)), commit.draft.store);
      });
    }
    forEachSound(commits, (commit) => {
      assertUntouched(commit.draft.file, commit.ctimeAfterBackup);
      commit.error = install(commit.draft, commit.backup, this.context);
      commit.installed = true;
    });
    // A file that was overwritten must be safe before its draft is deleted.
    if (options.keepInode && options.sync && sharesFlushes())
      await Promise.all(
        commits
          .filter(({ installed }) => installed)
          .map((commit) => syncFiles(commit, [commit.draft.file])),
      );
    for (const commit of commits) this.dropUnusedBackup(commit);
  }

  private backUp(commit: Commit): void {
    const { file, oldContent } = commit.draft;
    const { journal } = this.context;
    if (!oldContent) return;
    assertUntouched(file);
    const saveAs = (name: BytePath): void => {
      if (name !== commit.backup) {
        // Someone took the name that was announced.
        if (commit.step !== undefined) journal?.add({ type: 'void', step: commit.step });
        this.announce(commit, name);
        journal?.write();
      }
      oldContent.saveAs(name);
    };
    try {
      this.backupNames.claim(file.path, saveAs, commit.backup);
    } catch (cause) {
      throw noBackup(cause, commit.draft.store);
    }
    commit.ctimeAfterBackup = file.stats.ctimeNs;
    if (!oldContent.copy)
      commit.ctimeAfterBackup =
        (commit.draft.isOriginalClosed ? statsAt(file.path) : statsOf(file.fd))?.ctimeNs ?? 0n;
    if (!oldContent.keptTimes && commit.step !== undefined)
      journal?.add({ type: 'untimed', step: commit.step });
  }

  private async syncNewNames(): Promise<void> {
    if (!this.context.options.sync) return;
    const installed = this.commits.filter((commit) => commit.installed);
    const failures = await syncDirectories(
      installed.map(({ draft }) => directoryOf(draft.file.path)),
    );
    for (const commit of installed) {
      const cause = failures.get(directoryOf(commit.draft.file.path));
      if (cause)
        commit.error ??= ioError(
          (reason) => `changed, but its directory could not be synced (${reason})`,
          cause,
        );
    }
  }
}

function syncTemporaries(commit: Commit): Promise<void> {
  const { temporary, oldContent } = commit.draft;
  return syncFiles(commit, oldContent?.copy ? [temporary, oldContent.copy] : [temporary]);
}

/** Syncs files side by side. A failure becomes the commit's error. */
async function syncFiles(commit: Commit, files: readonly { fd: number }[]): Promise<void> {
  for (const result of await Promise.allSettled(files.map(({ fd }) => syncFile(fd))))
    if (result.status === 'rejected') commit.error ??= toMulchError(result.reason);
}

import { defined } from '../../base/assert.js';
import { attempt, errno, MulchError, reasonOf, toMulchError } from '../../base/errors.js';
import { directoryOf, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { inodeOf } from '../../disk/metadata.js';
import { syncDirectory, syncFile } from '../../disk/sync.js';
import type { BackupNames } from '../backup/names.js';
import { release, sharedTemporaryDirectory, type Draft, type EditContext } from '../draft/draft.js';
import { assertUntouched, install, makeBackup } from './install.js';
import { Lock } from './lock.js';

const BATCH_FILES = 128;
const SPARE_DESCRIPTORS = 12;

/** A draft holds two descriptors, two batches are open at once, and Node cannot ask for the limit. */
export function affordableBatch(): number {
  const taken: number[] = [];
  attempt(() => {
    while (taken.length < 4 * BATCH_FILES + SPARE_DESCRIPTORS)
      taken.push(disk.open('/dev/null', 'r'));
  });
  for (const fd of taken) attempt(() => disk.close(fd));
  return Math.max(1, (taken.length - SPARE_DESCRIPTORS) >> 2);
}

/** A draft on its way to the file's name. */
export interface Commit {
  readonly draft: Draft;
  backup?: BytePath;
  installed?: boolean;
  error?: MulchError;
}

/**
 * Puts drafts in place. Syncing many files side by side costs little more than syncing one, so
 * each step is done for all of them before the next: journal, sync, back up and rename, sync.
 */
export class Batch {
  readonly synced: Promise<unknown>;

  /** Starts the syncs, which go on in the background. */
  constructor(
    private readonly commits: readonly Commit[],
    private readonly context: EditContext,
    private readonly backupNames: BackupNames,
  ) {
    const { journal, options } = context;
    if (options.backup) this.each(commits, (commit) => this.announce(commit));
    journal?.write();
    this.synced = options.sync
      ? Promise.all([journal?.sync(), ...commits.map((commit) => this.syncDraft(commit))])
      : Promise.resolve();
  }

  async complete(): Promise<void> {
    const { journal, options } = this.context;
    await this.synced;
    this.each(this.commits, ({ draft }) => draft.temporary.close());

    const groups = this.groupsByLock();
    for (const group of groups) await this.installGroup(group);
    for (const { draft, installed, backup } of this.commits) {
      release(draft);
      if (backup && !installed) journal?.add({ type: 'void', backup });
    }
    if (options.sync) await Promise.all(groups.map((group) => this.syncNames(group)));
    if (options.backup) journal?.add({ type: 'settled' });
    journal?.write();
  }

  private each(commits: readonly Commit[], step: (commit: Commit) => void): void {
    for (const commit of commits) {
      try {
        if (!commit.error) step(commit);
      } catch (error) {
        commit.error = toMulchError(error);
      }
    }
  }

  /** The journal learns of a backup before it exists, so that no kill can hide one. */
  private announce(commit: Commit): void {
    const { draft } = commit;
    commit.backup = this.backupNames.next(draft.file.path);
    this.record(draft, commit.backup, Number(draft.file.stats.mtimeMs));
  }

  private record({ file: { path }, hashes }: Draft, backup: BytePath, time?: number): void {
    const keepInode = this.context.options.keepInode || undefined;
    if (hashes)
      this.context.journal?.add({ type: 'edit', path, backup, ...hashes, time, keepInode });
  }

  private async syncDraft(commit: Commit): Promise<void> {
    await syncFile(commit.draft.temporary.fd).catch(
      (error) => (commit.error ??= toMulchError(error)),
    );
  }

  private groupsByLock(): Commit[][] {
    const groups = new Map<string, Commit[]>();
    for (const commit of this.commits) {
      const { file, temporary } = commit.draft;
      const directory = directoryOf(file.path);
      const key = directory === directoryOf(temporary.path) ? directory : file.path;
      if (!groups.get(key)?.push(commit)) groups.set(key, [commit]);
    }
    return [...groups.values()];
  }

  private async installGroup(group: Commit[]): Promise<void> {
    const { file, temporary } = defined(group[0]).draft;
    const directory = directoryOf(file.path);
    // A directory that takes no draft takes no lock either.
    const lock =
      directory === directoryOf(temporary.path)
        ? new Lock(directory)
        : new Lock(sharedTemporaryDirectory(), inodeOf(file.stats));
    try {
      await lock.hold(() => this.each(group, (commit) => this.installOne(commit)));
    } catch (error) {
      for (const commit of group) commit.error ??= toMulchError(error);
    }
  }

  private installOne(commit: Commit): void {
    assertUntouched(commit.draft);
    while (commit.backup && !this.backUp(commit.draft, commit.backup)) {
      this.context.journal?.add({ type: 'void', backup: commit.backup });
      this.announce(commit);
      this.context.journal?.write();
    }
    commit.error = install(commit.draft, commit.backup, this.context);
    commit.installed = true;
  }

  private backUp(draft: Draft, name: BytePath): boolean {
    try {
      if (!makeBackup(draft, name, this.context).keptTimes) this.record(draft, name);
      return true;
    } catch (error) {
      if (errno(error) !== 'EEXIST' || !this.backupNames.taken(name)) throw error;
      return false;
    }
  }

  private async syncNames(group: Commit[]): Promise<void> {
    const installed = group.filter((commit) => commit.installed);
    if (installed.length === 0) return;
    await syncDirectory(directoryOf(defined(group[0]).draft.file.path)).catch((cause) => {
      const reason = `changed, but its directory could not be synced (${reasonOf(cause)})`;
      for (const commit of installed) commit.error ??= new MulchError('IO', reason, { cause });
    });
  }
}

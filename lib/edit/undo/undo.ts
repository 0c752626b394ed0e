import { defined } from '../../base/assert.js';
import { attempt, ignoring, MulchError, toMulchError } from '../../base/errors.js';
import { directoryOf, joinPath, native, pathText, type BytePath } from '../../base/paths.js';
import { Yielder } from '../../base/scheduling.js';
import { disk } from '../../disk/calls.js';
import { syncDirectory } from '../../disk/sync.js';
import { isTemporaryOf } from '../../disk/temporary.js';
import { Lock } from '../commit/lock.js';
import type { RecordedEdit } from '../journal/format.js';
import { RunFolder, type Run } from '../journal/runs.js';
import {
  examine,
  isOwnBackup,
  Restorer,
  type Backup,
  type Restored,
  type RestoreOptions,
} from './restore.js';

export interface UndoOutcome {
  readonly path: BytePath;
  readonly backup: BytePath;
  readonly status: Restored['status'] | 'cleaned' | 'failed';
  readonly kept?: BytePath;
  readonly error?: MulchError;
}

/** Takes runs back, or cleans up after them, and keeps their journals in step. */
export class Undo {
  private readonly restorer: Restorer;
  private readonly yielder = new Yielder();
  private readonly touched = new Set<BytePath>();

  constructor(
    private readonly options: RestoreOptions,
    private readonly onOutcome: (outcome: UndoOutcome) => void,
  ) {
    this.restorer = new Restorer(options);
  }

  restoreRun(run: Run): Promise<void> {
    return this.finishRun(run, (item) => this.restorer.restore(item));
  }

  cleanRun(run: Run): Promise<void> {
    return this.finishRun(run, (item) => Promise.resolve(this.clean(defined(item.edit))));
  }

  /** Restores chosen backups, given as real paths, whichever run made them. */
  async restoreBackups(backups: ReadonlyMap<BytePath, BytePath>): Promise<void> {
    const recorded = this.findInJournals(new Set(backups.values()));
    const left = new Map<Run, number>();
    for (const [path, backup] of backups) {
      const { run, edit } = recorded.get(backup) ?? {};
      const item = { path, backup, edit, run };
      const done = await this.handle(item, () => {
        if (run) assertEnded(run);
        return this.restorer.restore(item);
      });
      if (done && run) left.set(run, (left.get(run) ?? run.record.edits.length) - 1);
    }
    await this.syncTouched();
    for (const [run, edits] of left) {
      if (edits > 0 || this.options.dryRun) continue;
      await this.removeTemporaryFiles(run);
      run.remove();
    }
  }

  private findInJournals(
    wanted: ReadonlySet<BytePath>,
  ): Map<BytePath, { run: Run; edit: RecordedEdit }> {
    const found = new Map<BytePath, { run: Run; edit: RecordedEdit }>();
    const startOf = (run: Run | undefined): string => run?.record.header?.started ?? '';
    for (const folder of attempt(() => RunFolder.all()) ?? []) {
      for (const id of attempt(() => folder.ids()) ?? []) {
        // A journal that cannot be read vouches for nothing, which is the safe side.
        const run = attempt(() => folder.read(id));
        for (const edit of run?.record.edits ?? []) {
          const isNewer =
            wanted.has(edit.backup) && startOf(run) > startOf(found.get(edit.backup)?.run);
          if (isNewer) found.set(edit.backup, { run: defined(run), edit });
        }
      }
    }
    return found;
  }

  private async finishRun(
    run: Run,
    act: (item: Backup) => Promise<Pick<UndoOutcome, 'status' | 'kept'>>,
  ): Promise<void> {
    assertEnded(run);
    let complete = true;
    for (const edit of run.record.edits) {
      const item = { path: edit.path, backup: edit.backup, edit, run };
      if (!(await this.handle(item, () => act(item)))) complete = false;
    }
    if (this.options.dryRun) return;
    await this.removeTemporaryFiles(run);
    await this.syncTouched();
    if (complete) run.remove();
  }

  /** Returns whether nothing is left to do about the item. */
  private async handle(
    { path, backup, run }: Backup,
    act: () => Promise<Pick<UndoOutcome, 'status' | 'kept'>>,
  ): Promise<boolean> {
    if (this.yielder.isDue) await this.yielder.yieldToEventLoop();
    let outcome: UndoOutcome;
    try {
      outcome = { path, backup, ...(await act()) };
    } catch (error) {
      outcome = { path, backup, status: 'failed', error: toMulchError(error, pathText(path)) };
    }
    const done =
      !outcome.error || (outcome.error.code === 'JOURNAL' && this.options.force === true);
    if (done && !this.options.dryRun) {
      if (outcome.status === 'restored') this.touched.add(directoryOf(path));
      run?.markDone(backup);
    }
    this.onOutcome(outcome);
    return done;
  }

  private clean(edit: RecordedEdit): Pick<UndoOutcome, 'status'> {
    const saved = examine(edit.backup);
    if (!saved.stats) return { status: 'unneeded' };
    const keep = (why: string): MulchError =>
      new MulchError('CHANGED', `its backup ${pathText(edit.backup)} is kept: ${why}`);
    if (!isOwnBackup(edit, saved)) {
      if (saved.hash !== edit.old) throw keep('it has changed since it was made');
      if (!this.options.force)
        throw keep('it has another time, so it may be a later copy; --force deletes it');
    }
    if (
      edit.keepInode &&
      !edit.settled &&
      ![edit.old, edit.new].includes(examine(edit.path).hash ?? '')
    ) {
      throw keep('the run was stopped while it wrote the file; restbak restores it');
    }
    if (!this.options.dryRun) disk.unlink(native(edit.backup));
    return { status: 'cleaned' };
  }

  private async removeTemporaryFiles({ record }: Run): Promise<void> {
    // A run that came to its end left none, so a directory that cannot be read does not hold it up.
    const ignorable = ['ENOENT', 'ENOTDIR', ...(record.changed === undefined ? [] : ['EACCES'])];
    for (const directory of record.directories) {
      try {
        const names = ignoring(ignorable, () => disk.readdir(native(directory), 'latin1')) ?? [];
        for (const name of names.filter((name) =>
          isTemporaryOf(defined(record.header).token, name),
        )) {
          disk.unlink(native(joinPath(directory, name)));
        }
        if (names.some((name) => isTemporaryOf('lock', name)))
          await new Lock(directory).clearIfAbandoned();
      } catch (error) {
        throw toMulchError(error, pathText(directory));
      }
    }
  }

  private async syncTouched(): Promise<void> {
    for (const directory of this.touched) await syncDirectory(directory);
    this.touched.clear();
  }
}

function assertEnded(run: Run): void {
  if (!run.isLive) return;
  throw new MulchError(
    'CHANGED',
    `run ${run.id} is still at work (process ${run.record.header?.process.pid})`,
  );
}

// Finds a file's newest backup, beside it or in the store, and the journal that vouches for it.
import { attempt } from '../base/errors.js';
import { directoryOf, joinPath, nameOf, type BytePath } from '../base/paths.js';
import { hasTimeOfBirth, identityOf } from '../disk/identity.js';
import { exists, realPath } from '../disk/lookup.js';
import { statsAt } from '../disk/metadata.js';
import { parseBackupName } from '../backup/names.js';
import type { RecordedRun } from '../journal/recorded-run.js';
import type { RecordedEdit } from '../journal/steps.js';
import { allRuns } from '../journal/runs.js';
import { TreeView } from '../journal/tree-view.js';
import type { Backup } from './verdict.js';

interface Recorded {
  readonly run: RecordedRun;
  readonly edit: RecordedEdit;
}

/** It goes by the identity of each directory, so it also serves after a move, and never for a copy. */
export class BackupIndex {
  /** For each directory, by its identity or in version 1 by its path: the edits there. */
  private readonly byDirectory = new Map<string, Recorded[]>();

  constructor() {
    for (const record of attempt(allRuns) ?? []) {
      // A journal that cannot be read vouches for nothing, which is the safe side.
      attempt(() => {
        const run = record.read();
        for (const edit of run.edits()) {
          const key = edit.directory.identity?.id ?? edit.directory.path;
          if (!this.byDirectory.get(key)?.push({ run, edit }))
            this.byDirectory.set(key, [{ run, edit }]);
        }
      }, 'JOURNAL');
    }
  }

  /** By the name of the file, which need not exist. `names` are those of the regular files in the directory. */
  newestIn(directory: BytePath, names: readonly string[]): Map<BytePath, Backup> {
    const real = realPath(directory);
    const recorded = this.editsIn(real);
    const newest = new Map<BytePath, Backup>();
    const byBackup = new Map(recorded.map((entry) => [entry.edit.backup, entry]));
    for (const [name, backupName] of highestBackups(names)) {
      const backup = joinPath(real, backupName);
      newest.set(name, { path: joinPath(real, name), backup, ...byBackup.get(backup) });
    }
    for (const { run, edit } of recorded) {
      const rival = newest.get(nameOf(edit.path));
      if (!edit.stored || (rival && madeAt(rival) > edit.at) || !exists(edit.backup)) continue;
      newest.set(nameOf(edit.path), { path: edit.path, backup: edit.backup, edit, run });
    }
    return newest;
  }

  /** Whether a run that can be undone has made the backup with this real path. */
  isRecorded(backup: BytePath): boolean {
    return this.editsIn(directoryOf(backup)).some(({ edit }) => edit.backup === backup);
  }

  /** Oldest first, and with the paths that they have now. */
  private editsIn(directory: BytePath): Recorded[] {
    if (this.byDirectory.size === 0) return [];
    const { id, device } = identityOf(directory);
    return [id, directory]
      .flatMap((key) => this.byDirectory.get(key) ?? [])
      .filter(({ edit }) => belongsTo(edit, directory, device))
      .sort((a, b) => a.edit.at - b.edit.at)
      .map(({ run, edit }) => {
        const backup = edit.stored ? edit.backup : joinPath(directory, nameOf(edit.backup));
        const located = { ...edit.directory, path: directory, hasIdentity: true };
        return {
          run,
          edit: {
            ...edit,
            directory: located,
            backup,
            path: joinPath(directory, nameOf(edit.path)),
          },
        };
      });
  }
}

/** For an edit in a directory with the `id` of this one. Without a time of birth, the content must agree too. */
function belongsTo(edit: RecordedEdit, directory: BytePath, device: string): boolean {
  const { formerPath, identity } = edit.directory;
  if (formerPath === directory) return true;
  if (identity?.device !== device) return false;
  const hashOf = (path: BytePath): string | undefined =>
    attempt(() => new TreeView().examine(joinPath(directory, nameOf(path))).hash);
  return (
    hasTimeOfBirth(identity) ||
    (edit.stored ? hashOf(edit.path) === edit.new : hashOf(edit.backup) === edit.old)
  );
}

/** For each name that has any, the `.bak` with the highest number. */
function highestBackups(names: readonly string[]): Map<BytePath, string> {
  const highest = new Map<BytePath, string>();
  for (const name of names) {
    const parsed = parseBackupName(name);
    if (parsed?.kind !== 'bak') continue;
    const rival = parseBackupName(highest.get(parsed.original) ?? '');
    if (!rival || parsed.number > rival.number) highest.set(parsed.original, name);
  }
  return highest;
}

/** A backup has the time of its content, so of one that no journal knows only the `ctime` tells. */
function madeAt({ edit, backup }: Backup): number {
  return edit?.at ?? Number(statsAt(backup)?.ctimeMs ?? 0);
}

// Sets up what the editor hands to the steps that draft, commit and rename.
import { MulchError, reasonOf, usageError } from '../../base/errors.js';
import type { Message } from '../../base/findings.js';
import type { BytePath } from '../../base/paths.js';
import type { Yielder } from '../../base/scheduling.js';
import { hasKoffi } from '../../disk/libc.js';
import { newToken } from '../../disk/temporary.js';
import { Store } from '../../backup/store.js';
import { Journal } from '../../journal/writer.js';
import { ignoredByGit } from '../../tree/ignored.js';
import { backupPlace, type EditOptions } from '../edit-options.js';

export interface ContextOptions extends EditOptions {
  /** How the run appears in `restbak --list`. Without it no journal is kept. */
  readonly command?: string;
  /** Count the files that would change, and write nothing. */
  readonly dryRun?: boolean;
  /** The run applies the rules to the last part of each path as well; with `only`, it leaves the contents alone. */
  readonly rename?: boolean | 'only';
  /** Unless `backup` names a place, backups go beside their files, as those of RxMulch do. */
  readonly prefersBeside?: boolean;
  readonly yielder: Yielder;
  /** Warnings of one `kind` differ only in the file that they are about. */
  readonly onWarning: (message: Message, kind?: string) => void;
}

/** What the steps of one in-place run share. */
export interface EditContext {
  readonly options: Required<EditOptions>;
  /** Names the run's temporary files and its store. */
  readonly token: string;
  readonly journal: Journal | undefined;
  /** Whether the journal records backups, for which it needs the hashes of both contents. */
  readonly needsHashes: boolean;
  /** Set if any backups may go there. */
  readonly store: Store | undefined;
  /** Undefined if the backup of this file goes beside it. */
  readonly storeFor: (path: BytePath) => Store | undefined;
  readonly yielder: Yielder;
  readonly onWarning: (message: Message) => void;
  /** Called before each draft is begun. */
  readonly onDraft: () => void;
}

/** Begins the run's journal. */
export function contextFor(options: ContextOptions): EditContext {
  const { backup: given = true, sync = true, keepTimes = false, keepInode = false } = options;
  const { command, dryRun, rename, prefersBeside, onWarning, yielder } = options;
  if (typeof given === 'string') backupPlace(given, 'the option backup');
  if (given === 'store' && command === undefined)
    throw usageError('only the journal can find a backup in the store, so it cannot be turned off');
  const usual = prefersBeside || command === undefined ? 'beside' : 'store';
  const backup = given === true ? usual : given;
  // Who wants no backups does not count on an undo.
  const needsJournal = backup === 'store' || (backup && Boolean(rename));
  const token = newToken();
  let [hasStarted, hasDrafted] = [false, false];
  const onFailure = (reason: string): void => {
    const loses = backup === 'store' ? 'store' : rename ? 'names' : 'undo';
    if (backup && (hasStarted || !needsJournal))
      onWarning({ kind: 'journal-unwritable', cause: reason, loses });
  };
  const journal =
    command === undefined || dryRun ? undefined : new Journal(token, command, onFailure);
  hasStarted = true;
  if (needsJournal && journal && !journal.isComplete) {
    journal.withdraw();
    const cause = reasonOf(journal.failure);
    throw new MulchError('JOURNAL', { kind: 'journal-needed', cause, isForNames: Boolean(rename) });
  }
  // Beside a file that git ignores, such as `.env`, git would stage the backup.
  const isSecret = given === true && backup === 'beside' ? ignoredByGit() : undefined;
  const store =
    journal && (backup === 'store' || isSecret)
      ? new Store(token, (folders) => journal.alsoSync(folders))
      : undefined;
  return {
    options: { backup, sync, keepTimes, keepInode },
    token,
    journal,
    needsHashes: backup !== false && journal !== undefined,
    store,
    storeFor: (path) => (store && isSecret?.(path, false) !== false ? store : undefined),
    yielder,
    onWarning,
    onDraft(): void {
      if (!hasDrafted && !hasKoffi()) onWarning({ kind: 'no-attributes-kept' });
      hasDrafted = true;
    },
  };
}

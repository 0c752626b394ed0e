// Decides what may be done about one backup, from what the journal says and what is in the tree.
// Nothing here changes a file. The rule behind it all: destroy no content that the user still wants.
import { MulchError } from '../base/errors.js';
import type { Message, UndoFacts } from '../base/findings.js';
import { ancestorsOf, nameOf, pathText, type BytePath } from '../base/paths.js';
import type { Access } from '../disk/access.js';
import { hasTimeOfBirth } from '../disk/identity.js';
import { inodeOf } from '../disk/metadata.js';
import { fromStoredMetadata } from '../journal/format.js';
import type { RecordedRun } from '../journal/recorded-run.js';
import type { RecordedEdit } from '../journal/steps.js';
import type { FileState, TreeView } from '../journal/tree-view.js';
import { blockedBy, type LaterStep } from './later-runs.js';

/** What is known of a backup. Without `edit` and its `run`, no journal vouches for it or for the file. */
export interface Backup {
  readonly path: BytePath;
  readonly backup: BytePath;
  readonly edit?: RecordedEdit;
  readonly run?: RecordedRun;
}

/** All that a verdict rests on. */
export interface Evidence {
  readonly present: FileState;
  readonly saved: FileState;
  readonly later: readonly LaterStep[];
  /** This undo has just given the file its old name. */
  readonly isRenamedBack?: boolean;
  /** Earlier edits are being undone too, and this is the file's hash before them. */
  readonly firstState?: string;
}

export type Verdict =
  /** The edit never took place, or was taken back before. */
  | { readonly action: 'unneeded'; readonly removesBackup: boolean }
  | { readonly action: 'abandoned' }
  | { readonly action: 'restored'; readonly keepsPresent: boolean };

/** The access that the file had before its edit. A copy in the store is private, so there the journal has it. */
export function accessOfBackup({ edit }: Backup, saved: FileState): Access | undefined {
  return edit?.stored ? fromStoredMetadata(edit.stored).access : saved.access;
}

/** A name that was free again, and that a later run has taken for its own backup, is no longer this one. */
export function examineBackup(
  { backup, edit }: Backup,
  later: readonly LaterStep[],
  view: TreeView,
): FileState {
  const isTakenOver =
    !edit?.stored && later.some(({ backupName }) => backupName === nameOf(backup));
  return isTakenOver ? {} : view.examine(backup);
}

/** Whether `saved` is the very backup that the edit made, and not a later copy of the same content. */
function isOwnBackup(edit: RecordedEdit, { hash, stats }: FileState): boolean {
  if (!stats) return false;
  // A kill can leave just the empty claim to the name.
  if (!edit.settled) return hash === edit.old || stats.size === 0n;
  return hash === edit.old && (edit.time === undefined || edit.time === Number(stats.mtimeMs));
}

/** A kill between the link and the rename leaves the backup as a second name of the file itself. */
function isLinkToFile({ present, saved }: Evidence): boolean {
  return (
    present.stats !== undefined &&
    saved.stats !== undefined &&
    inodeOf(present.stats) === inodeOf(saved.stats)
  );
}

function neverTookPlace(edit: RecordedEdit, evidence: Evidence): boolean {
  const { present, saved } = evidence;
  if (edit.settled || present.hash === edit.new) return false;
  return (
    !saved.stats || (saved.stats.size === 0n && saved.hash !== edit.old) || isLinkToFile(evidence)
  );
}

function refuse(reason: Message): never {
  throw new MulchError('CHANGED', reason);
}

/**
 * The store lies outside the directory, so nothing but the journal ties a backup there to it. git makes
 * directories anew all the time, so the file's content is proof enough.
 */
function assertSameDirectory(edit: RecordedEdit, present: FileState): void {
  const { identity, hasIdentity } = edit.directory;
  if (!edit.stored || !identity || present.hash === edit.new) return;
  // An inode number alone shows nothing. A file that is there is then judged by its content.
  if (hasTimeOfBirth(identity) ? hasIdentity : present.stats) return;
  refuse({ kind: 'other-directory' });
}

function judgeRecorded(
  item: Backup,
  edit: RecordedEdit,
  evidence: Evidence,
  force: boolean,
): Verdict {
  const { present, saved, later } = evidence;
  const isBack =
    present.hash === edit.old ||
    (present.hash !== edit.new && present.hash === (evidence.firstState ?? edit.old));
  const blocker = later.find(
    (step) =>
      // Undoing that later edit would take the content that comes back for its own, and destroy it.
      step.new === edit.old ||
      step.isRename ||
      (!force &&
        (step.new === present.hash ||
          step.isInDoubt ||
          // Undoing that later edit brings this one's result back, and then this backup is needed after all.
          (isBack && step.old === edit.new))),
  );
  if (blocker) throw blockedBy(later[0] ?? blocker, item.run);
  // After a stash the file is back under the old path, and a second one here would be in git's way.
  const waitsForDirectory = !present.stats && edit.directory.isRenamed && !force;
  if (!force && !isBack && !waitsForDirectory) assertSameDirectory(edit, present);
  if (isBack || neverTookPlace(edit, evidence))
    return {
      action: 'unneeded',
      removesBackup: isOwnBackup(edit, saved) || isLinkToFile(evidence),
    };

  const name = pathText(item.backup);
  if (saved.hash === undefined) {
    if (force) return { action: 'abandoned' };
    throw new MulchError('JOURNAL', { kind: 'backup-gone', backup: name });
  }
  if (saved.hash !== edit.old && !force) refuse({ kind: 'backup-changed', backup: name });
  if (waitsForDirectory)
    refuse('is gone, and is not made again until its directory has its old name back');
  const isOurs = !present.stats || present.hash === edit.new;
  const mayBeHalfWritten = edit.keepInode && !edit.settled;
  if (!isOurs && !force && !mayBeHalfWritten)
    refuse({ kind: 'edited-since', isRenamedBack: Boolean(evidence.isRenamedBack) });
  return {
    action: 'restored',
    keepsPresent: present.stats !== undefined && (!isOurs || saved.hash !== edit.old),
  };
}

/** Throws the reason if the file must be left as it is. */
export function judgeRestore(item: Backup, evidence: Evidence, force: boolean): Verdict {
  const { present, saved } = evidence;
  if (!item.edit && saved.hash === undefined)
    throw new MulchError('JOURNAL', `its backup ${pathText(item.backup)} is gone`);
  const verdict: Verdict = item.edit
    ? judgeRecorded(item, item.edit, evidence, force)
    : { action: 'restored', keepsPresent: present.stats !== undefined };
  if (verdict.action === 'restored' && present.stats?.isDirectory())
    refuse('is a directory now, so it is left');
  return verdict;
}

/** Throws if a file that is gone cannot be made again, because another file has the name of its directory. */
export function assertHasRoom(path: BytePath, view: TreeView): void {
  for (const above of ancestorsOf(path)) {
    const stats = view.statsAt(above);
    if (stats?.isDirectory() || stats?.isSymbolicLink()) return;
    if (stats) refuse(`is gone, and cannot be made again while ${pathText(above)} is no directory`);
  }
}

/** Throws the reason if `--clean` must not delete a backup that is there. */
export function judgeClean(
  edit: RecordedEdit,
  saved: FileState,
  view: TreeView,
  force: boolean,
): void {
  const keep = (because: UndoFacts['backup-kept']['because']): never =>
    refuse({ kind: 'backup-kept', backup: pathText(edit.backup), because });
  if (!isOwnBackup(edit, saved)) {
    if (!edit.settled && isLinkToFile({ present: view.examine(edit.path), saved, later: [] }))
      return;
    // Nobody can be expected to look into the store, so there --force is the way to give such a backup up.
    if (saved.hash !== edit.old && !(edit.stored && force))
      keep(edit.stored ? 'changed-in-store' : 'changed');
    if (!force) keep('time');
  }
  const mayBeHalfWritten = edit.keepInode && !edit.settled;
  if (mayBeHalfWritten && ![edit.old, edit.new].includes(view.examine(edit.path).hash ?? ''))
    keep('stopped');
}

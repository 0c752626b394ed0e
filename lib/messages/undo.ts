// The sentences about what an undo or a cleaning leaves as it is.
import type { UndoFacts } from '../base/findings.js';
import { clauses, type Sentences } from './terms.js';

export const ABOUT_UNDO: Sentences<UndoFacts> = {
  'no-run-here': ({ above, predecessor }, { undo, advice }) =>
    clauses(
      'no run to undo was started in this directory',
      above && `one was started above it: ${undo({ directory: above })}`,
      predecessor !== undefined &&
        `run ${predecessor} belongs to another directory that had this path, and ${undo({ run: predecessor, force: true })} applies it here`,
      advice.restoreByName,
    ),
  'newer-run-below': ({ run, command, newer, newerCommand, directory }, { undo }) =>
    clauses(
      `nothing was undone, because a newer run was started in ${directory}`,
      `for that one (${newerCommand}), call ${undo({ directory, run: newer })}`,
      `for the one here (${command}), call ${undo({ run })}`,
    ),
  'no-such-run': ({ run }, { advice }) => `no run ${run} was started here; see ${advice.listRuns}`,
  'nothing-to-restore': ({ run, what, isDropped }, { undo }) =>
    clauses(
      `nothing restored: run ${run} ${what}`,
      isDropped && `its record is dropped, and ${undo()} once more undoes the run before`,
    ),
  'other-directory': (_, { option }) =>
    `its directory is gone, or is not the one that the run worked in; ${option('force')} restores it here anyway`,
  'backup-gone': ({ backup }, { option }) =>
    `its backup ${backup} is gone; ${option('force')} gives up on this file`,
  'backup-changed': ({ backup }, { option }) =>
    `its backup ${backup} has changed since it was made; ${option('force')} restores it anyway`,
  'edited-since': ({ isRenamedBack }, { option }) =>
    `edited since the run, so ${isRenamedBack ? 'it has its old name back but keeps its present content' : 'it is left'}; ${option('force')} restores it and keeps the present content as .undone`,
  'backup-kept': ({ backup, because }, { option, undo }) =>
    `its backup ${backup} is kept: ${
      {
        changed: 'it has changed since it was made',
        'changed-in-store': `it has changed since it was made; ${option('force')} deletes it`,
        time: `it has another time, so it may be a later copy; ${option('force')} deletes it`,
        stopped: `the run was stopped while it wrote the file; ${undo()} restores it`,
      }[because]
    }`,
  'renamed-entry-differs': ({ name }, { option }) =>
    `is not what the run renamed, or has been changed since, so it is left; ${option('force')} renames it to ${name} anyway`,
  'renamed-entry-gone': ({ stranger }, { option }) =>
    stranger === undefined
      ? `is gone, so it cannot get its old name back; ${option('force')} gives up on it`
      : `is gone, and ${stranger} is not as it was before the run; ${option('force')} leaves that as it is`,
  'old-name-taken': ({ name }, { option }) =>
    `its old name ${name} is taken, so it is left; ${option('force')} keeps the entry with that name, with .undone added`,
  'stopped-in-swap': ({ run, path, name }, { undo }) =>
    `run ${run} is kept: it was stopped while ${path} was called ${name}; ${undo()} gives it its name back`,
  'undo-unrecorded': ({ run }, { undo }) =>
    `the journal of run ${run} cannot be written, so its undo has stopped; call ${undo()} again`,
  'run-out-of-reach': ({ run }, { option, advice }) =>
    `run ${run} is kept, because this directory has moved or is gone; use ${advice.clean} where it is now, or ${option('force')} to drop the record`,
  'renamed-again': ({ run }, { undo }) =>
    `run ${run} has also renamed it, so it is left until ${undo()} has given it its name back`,
  'changed-by-later-run': ({ run, directory }, { undo }) =>
    `changed since by run ${run}, so it is left; first undo that: ${undo({ directory, run })}`,
  'moved-and-copied': ({ run, recorded, moved, hasMoves }, { undo, advice }) =>
    `${recorded} has been moved to ${moved}, and both have what run ${run} wrote, so nothing is restored; choose: ${undo({ run, force: true })} restores ${recorded}, and ${hasMoves ? `for the moved one, first move ${recorded} out of the way` : `${advice.restoreTree(moved)} the moved one`}`,
  'damaged-journal': ({ line }, { advice }) =>
    `line ${line} of this journal is damaged; it is left alone, but ${advice.despiteDamagedJournal} without it`,
};

// The sentences about files that cannot be written or renamed as asked.
import type { EditFacts } from '../base/findings.js';
import { plural, shellQuote } from '../base/wording.js';
import { clauses, type Sentences } from './terms.js';

const protector = (file: string): string => (file === '.gitignore' ? 'git' : file);

export const ABOUT_EDITS: Sentences<EditFacts> = {
  'other-hard-links': ({ links }, { option }) =>
    `${plural(links, 'other hard link keeps', 'other hard links keep')} the old content; ${option('keepInode')} changes all of them`,
  'no-attributes-kept': (_, { option }) =>
    `extended attributes are not kept, because the optional package koffi cannot be loaded here; ${option('keepInode')} leaves them on the file`,
  'unreadable-acl': (_, { option }) =>
    `left as it is, because it or its directory may have an ACL, which cannot be read without the optional package koffi; an edit with ${option('keepInode')} keeps the ACL`,
  'unprotected-by-edit': ({ entry, file, isLeft }) =>
    isLeft
      ? `left as it is, because ${protector(file)} would no longer ignore ${entry}; if that is meant, name this file in a call of its own`
      : `${protector(file)} will no longer ignore ${entry}, which keeps its name while ${file} changes`,
  'unprotected-by-move': ({ from, to, file, more }) =>
    `nothing was changed, because ${protector(file)} ignores ${from}, and would not ignore ${from === to ? 'it afterwards' : to}${more > 0 ? ` (and ${more} more)` : ''}; first add a line for the new path to ${file}`,
  'cannot-replace': ({ cause, isRefused }, { option }) =>
    clauses(
      `cannot replace the file (${cause})`,
      isRefused && `${option('keepInode')} writes through the existing file instead`,
    ),
  'cannot-replace-output': ({ cause, path }, { advice }) =>
    `cannot be replaced atomically (${cause}); it may be a bind mount, or its directory may be protected; to write into it, ${advice.writeInto(path)}`,
  'no-backup-possible': ({ cause, isInStore }, { option }) =>
    `not changed, because the backup cannot be made (${cause}); use ${option('backup', isInStore ? 'beside' : 'store')} or ${option('backup', false)}`,
  'no-room-for-draft': ({ cause }, { option }) =>
    `cannot make a file in its directory (${cause}); ${option('keepInode')} with ${option('backup', 'store')} or ${option('backup', false)} edits the file without one`,
  'journal-needed': ({ cause, isForNames }, { option }) =>
    `nothing was changed, because the undo journal cannot be written (${cause}); set XDG_STATE_HOME to a folder that can be written, or add ${isForNames ? '' : `${option('backup', 'beside')} or `}${option('backup', false)}`,
  'journal-unwritable': ({ cause, loses }, { advice }) =>
    `cannot write the undo journal under $XDG_STATE_HOME (${cause}); ${
      {
        store: 'the store needs it',
        names: 'the new names cannot be taken back',
        undo: advice.withoutJournal,
      }[loses]
    }`,
  'exposed-copy': ({ path, copy, isBackup }, { option }) =>
    `git ignores ${path} but not ${copy}, which git add would stage; ${isBackup ? `${option('backup', 'store')} keeps backups out of the tree` : 'move it away or delete it'}`,
  'output-exists': (_, { option }) =>
    `exists, and is left as it is; ${option('force', true)} overwrites it`,
  'case-of-folder': (_, { option }) =>
    `this disk ignores letter case, so only ${option('rename')} can change the case of a folder name`,
  'folders-spell-old': ({ folders }, { option }) =>
    `the folders of ${folders} spell OLD, and keep their names, because ${option('rename')} changes one name at a time; ${option('move')} changes whole paths`,
  'left-under-other-name': ({ why, name }, { undo }) =>
    `${why}; it is now ${name}, until ${undo()} is called`,
  'submodule-path-edited': ({ file, submodule }, { advice }) =>
    `${file}: the path of the submodule ${submodule} changes here, but not in git's own records; move a submodule with git mv, and leave this file out with ${advice.exclude('.gitmodules')}`,
  'would-break-git': ({ what, path, newPath, from, to, name }, { advice }) => {
    const [kind, command] =
      what === 'submodule'
        ? [what, `git mv ${shellQuote(from)} ${shellQuote(to)}`]
        : what === 'worktree'
          ? [what, `git worktree move ${shellQuote(path)} ${shellQuote(newPath)}`]
          : ['repository with worktrees', 'mv, and then git worktree repair there'];
    return `that would break the ${kind} ${shellQuote(path)}; move it with ${command}, or leave it out with ${advice.exclude(name)}`;
  },
};

// What goes into the editor for one file, and what comes out.
import { usageError, type MulchError } from '../base/errors.js';
import type { BytePath } from '../base/paths.js';
import type { Engine } from '../engine/engine.js';
import type { SpellingCount } from '../engine/match-counts.js';

/** A file to edit. */
export interface Target {
  readonly path: BytePath;
  /** Named by the user one by one, and not met in a list or through a filespec. */
  readonly named: boolean;
  /** Set when the caller already knows that the file is to be left out. */
  readonly skip?: SkipReason;
  /** It has just been seen to be a regular file, and no symlink. */
  readonly isRegular?: boolean;
  /** It has just been seen to be a directory, and no symlink. */
  readonly isDirectory?: boolean;
  /** Set if the file has been read, and there is no more to say about it than this number. */
  readonly matches?: number;
  /** Set if its lines have been counted. */
  readonly cells?: readonly (number | string)[];
  /** It does not agree with the record that a listing has for it. */
  readonly isStale?: boolean;
  /** The file changed under its draft, and comes a second time for that reason. */
  readonly isRedo?: boolean;
}

/**
 * Why a file was left out on purpose. `wide-text` is UTF-16 or UTF-32 under a rule that names bytes. The last
 * two are for a conversion of line ends: the file is declared not to be text, or to have the other kind.
 */
export type SkipReason =
  | 'symlink'
  | 'binary'
  | 'version-control'
  | 'backup'
  | 'temporary'
  | 'special'
  | 'directory'
  | 'declined'
  | 'wide-text'
  | 'declared-binary'
  | 'declared-eol';

/** A spelling that a rename in case styles has left in a file, or in its name. */
export interface Leftover {
  /** `plural`: it was missed, or has come out wrong. `path`: a dotted name that has moved, written as a path. */
  readonly kind: 'spelling' | 'plural' | 'path';
  readonly text: string;
  count: number;
  /** Of its first place; 0 if that is the name. */
  readonly line: number;
  /** The style that would take it too; or else a further OLD and NEW that would. */
  readonly style?: string;
  readonly pair?: readonly [string, string];
}

/** A new name that a file had before the rename. */
export interface ExistingName {
  readonly text: string;
  count: number;
  /** Of its first place; 0 if that is the name of the file. */
  readonly line: number;
}

/** A word of which a match was only a part. */
export interface LongerWord extends ExistingName {
  readonly becomes: string;
}

export interface Outcome {
  /** With case styles: each spelling that was changed, and what is left. */
  readonly spellings?: readonly SpellingCount[];
  readonly left?: readonly Leftover[];
  readonly longerWords?: readonly LongerWord[];
  readonly existing?: readonly ExistingName[];
  readonly path: BytePath;
  /** `renamed` says that only the name has changed. */
  readonly status: 'changed' | 'renamed' | 'unchanged' | 'skipped' | 'failed';
  readonly count: number;
  /** How many of those matches were replaced by themselves. */
  readonly idle?: number;
  readonly reason?: SkipReason;
  readonly backup?: BytePath;
  /** Where the entry is after the run, if it or a directory above it was renamed. */
  readonly newPath?: BytePath;
  /** The matches in its name, if it was renamed itself. */
  readonly nameCount?: number;
  /** Also on a changed file, when something went wrong after it took its new content. */
  readonly error?: MulchError;
  readonly warnings?: readonly string[];
}

/** What the engine knows of the file that it has just read. */
export function factsOf(engine: Engine, path: BytePath, status: 'changed' | 'unchanged'): Outcome {
  const { count, idle, options } = engine;
  const spellings = status === 'changed' && options.caseStyles ? engine.spellings : undefined;
  return { path, status, count, idle, warnings: engine.warnings(), spellings };
}

export function withWarnings(outcome: Outcome, more: readonly string[]): Outcome {
  return more.length === 0
    ? outcome
    : { ...outcome, warnings: [...(outcome.warnings ?? []), ...more] };
}

export type BackupPlace = 'beside' | 'store';

/** `source` is the flag, variable or option that gave the text. */
export function backupPlace(text: string, source: string): BackupPlace {
  if (text === 'beside' || text === 'store') return text;
  throw usageError(`${source} takes beside or store, not '${text}'`);
}

export interface EditOptions {
  /**
   * Where the old content is kept: `beside` the file as `FILE.bak`, which is the default and what
   * `true` means; in a private `store` outside the tree; or, with `false`, nowhere.
   */
  readonly backup?: boolean | BackupPlace;
  /** Put new content on disk before it takes the name. Default: true. */
  readonly sync?: boolean;
  readonly keepTimes?: boolean;
  /** Write through the existing inode. This is not atomic. */
  readonly keepInode?: boolean;
}

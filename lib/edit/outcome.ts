// What has become of one file of a run.
import type { MulchError } from '../base/errors.js';
import type { Message } from '../base/findings.js';
import type { BytePath } from '../base/paths.js';
import type { SpellingCount } from '../engine/match-counts.js';
import type { SkipReason } from './target.js';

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
  /** For a binary file that was skipped: the format in which it is compressed, if any. */
  readonly compression?: string;
  readonly backup?: BytePath;
  /** Where the entry is after the run, if it or a directory above it was renamed. */
  readonly newPath?: BytePath;
  /** The matches in its name, if it was renamed itself. */
  readonly nameCount?: number;
  /** Also on a changed file, when something went wrong after it took its new content. */
  readonly error?: MulchError;
  readonly warnings?: readonly Message[];
}

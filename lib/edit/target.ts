// A file that a run has been given, and the reasons for which it may be left out.
import type { BytePath } from '../base/paths.js';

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
  /** It does not agree with the record that a listing has for it. */
  readonly isStale?: boolean;
  /** The file changed under its draft, and comes a second time for that reason. */
  readonly isRedo?: boolean;
}

/**
 * Why a file was left out on purpose. `wide-text` is UTF-16 or UTF-32 under a rule that names bytes. `link-as-file`
 * is a symlink that git has checked out as a plain file. The last two keep a file from options such as `eol`: it is
 * declared to have the other kind of line end, or to have just the end or the BOM that it has.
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
  | 'link-as-file'
  | 'declared-binary'
  | 'declared-eol'
  | 'declared-so';

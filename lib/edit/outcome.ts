// What goes into the editor for one file, and what comes out.
import type { MulchError } from '../base/errors.js';
import type { BytePath } from '../base/paths.js';

/** A file to edit. */
export interface Target {
  readonly path: BytePath;
  /** Named by the user one by one, and not met in a list or through a filespec. */
  readonly named: boolean;
  /** Set when the caller already knows that the file is to be left out. */
  readonly skip?: SkipReason;
}

/** Why a file was left out on purpose. */
export type SkipReason =
  'symlink' | 'binary' | 'version-control' | 'backup' | 'temporary' | 'special' | 'declined';

export interface Outcome {
  readonly path: BytePath;
  readonly status: 'changed' | 'unchanged' | 'skipped' | 'failed';
  readonly count: number;
  readonly reason?: SkipReason;
  readonly backup?: BytePath;
  /** Also on a changed file, when something went wrong after it took its new content. */
  readonly error?: MulchError;
  readonly warnings?: readonly string[];
}

export interface EditOptions {
  /** Keep the old content as `FILE.bak`. Default: true. */
  readonly backup?: boolean;
  /** Put new content on disk before it takes the name. Default: true. */
  readonly sync?: boolean;
  readonly keepTimes?: boolean;
  /** Write through the existing inode. This is not atomic. */
  readonly keepInode?: boolean;
}

// How carefully a file is written, and where its old content is kept.
import { usageError } from '../base/errors.js';

export type BackupPlace = 'beside' | 'store';

/** `source` is the flag, variable or option that gave the text. */
export function backupPlace(text: string, source: string): BackupPlace {
  if (text === 'beside' || text === 'store') return text;
  throw usageError(`${source} takes beside or store, not '${text}'`);
}

export interface EditOptions {
  /**
   * Where the old content is kept: in a private `store` outside the tree, which is the default and what
   * `true` means; `beside` the file as `FILE.bak`; or, with `false`, nowhere.
   */
  readonly backup?: boolean | BackupPlace;
  /** Put new content on disk before it takes the name. Default: true. */
  readonly sync?: boolean;
  readonly keepTimes?: boolean;
  /** Write through the existing inode. This is not atomic. */
  readonly keepInode?: boolean;
}

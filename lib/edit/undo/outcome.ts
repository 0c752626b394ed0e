// What an undo or a clean reports for each file.
import type { MulchError } from '../../base/errors.js';
import type { BytePath } from '../../base/paths.js';

export interface UndoOutcome {
  readonly path: BytePath;
  /** Set for an edit. */
  readonly backup?: BytePath;
  /** Set for a rename: the name that the run had given the entry. */
  readonly renamedFrom?: BytePath;
  /** `unneeded`: there was nothing to do. `abandoned`: what was needed is gone, and `force` gave the file up. */
  readonly status: 'restored' | 'renamed' | 'cleaned' | 'unneeded' | 'abandoned' | 'failed';
  /** Where what was replaced is kept. */
  readonly kept?: BytePath;
  readonly error?: MulchError;
}

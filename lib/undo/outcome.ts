// What an undo or a clean reports for each file.
import type { MulchError } from '../base/errors.js';
import type { Message } from '../base/findings.js';
import type { BytePath } from '../base/paths.js';
import type { RecordedRun } from '../journal/recorded-run.js';

export interface UndoOutcome {
  /** Missing for a backup that no journal knows. */
  readonly run?: RecordedRun;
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

/** A warning or a note about one file comes just before that file's outcome. */
export interface UndoListener {
  readonly onOutcome: (outcome: UndoOutcome) => void;
  readonly onWarning: (message: Message) => void;
  /** Hears of what went well, but otherwise than the user may expect. */
  readonly onNote: (message: string) => void;
}

// All that a run has to tell. The commands print these events, and the library collects them.
import type { MulchError } from '../base/errors.js';
import type { Message } from '../base/findings.js';
import type { BytePath } from '../base/paths.js';
import type { Outcome } from '../edit/outcome.js';
import type { Change } from '../engine/changes/change.js';
import type { Preview } from './preview/preview.js';

export interface RunEvents {
  /** What became of each file, in the order of the selection. */
  readonly onOutcome: (outcome: Outcome) => Promise<void> | void;
  /** The rules are about to be applied to this file, or to its name. */
  readonly onTurn?: (path: BytePath, isName?: boolean) => void;
  /** Files without a match, for which there is no outcome because `needsEachFile` said no. */
  readonly onUnchanged?: (files: number) => void;
  /** Without it, each file gets an outcome. That costs time in a large tree. */
  readonly needsEachFile?: () => boolean;
  /** At least the first so many files get an outcome in any case. */
  readonly sampleFiles?: number;
  /**
   * Gets the diff of each file that changes or moves, before the outcome of `target`. That is the file
   * itself, or for one that is not selected, the directory that takes it along.
   */
  readonly onPreview?: (path: BytePath, preview: Preview, target: BytePath) => void;
  /** Gets each change in a file, before the outcome of that file. */
  readonly onChange?: (path: BytePath, change: Change) => void;
  /** A part of the selection cannot be read. The run goes on, unless this throws. */
  readonly onError: (error: MulchError) => void;
  /** The selection as a whole has failed. The files so far are finished, unless this throws. */
  readonly onBreak: (error: unknown) => void;
  /** Warnings of one `kind` differ only in the file that they are about. */
  readonly onWarning: (message: Message, kind?: string) => void;
  /** So many paths were kept out by ignore rules. */
  readonly onIgnored?: (paths: number) => void;
  /** For progress: files whose contents need no more work. Their outcomes may come much later. */
  readonly onFiles?: (files: number) => void;
  readonly onBytes?: (size: number) => void;
  /** A list keeps the run waiting, and all its files so far are done. */
  readonly onIdle?: () => Promise<void> | void;
}

// What the editor asks before it changes a file. A preview and the two kinds of confirmation answer it.
import type { BytePath } from '../../base/paths.js';
import type { Inspector } from '../../engine/engine.js';
import type { Rename } from '../rename/plan.js';
import type { SelectedFile } from '../select/selector.js';

/** `all` and `quit` are answers that hold for the rest of the run. */
export type ReviewState = 'asking' | 'all' | 'quit';

/** Sees each change before it is made: to show it, or to ask about it. */
export interface Reviewer {
  /** Gets each file that would change, and says whether to go on, or with which matches. */
  reviewFile(file: SelectedFile, path: BytePath): Promise<boolean | Inspector>;
  reviewRename?(rename: Rename): Promise<boolean>;
  /** While it is `asking`, each file is committed before the next question. */
  readonly state?: ReviewState;
}

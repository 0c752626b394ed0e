// What the editor hands to the steps that draft, commit and rename.
import type { Yielder } from '../../base/scheduling.js';
import type { Engine } from '../../engine/engine.js';
import type { Store } from '../backup/store.js';
import type { Journal } from '../journal/writer.js';
import type { EditOptions } from '../outcome.js';

/** What the steps of one in-place run share. */
export interface EditContext {
  readonly engine: Engine;
  readonly options: Required<EditOptions>;
  /** Names the run's temporary files and its store. */
  readonly token: string;
  readonly journal: Journal | undefined;
  /** Set if backups go there, and not beside their files. */
  readonly store: Store | undefined;
  readonly yielder: Yielder;
  readonly onWarning: (message: string) => void;
  /** Called before each draft is begun. */
  readonly onDraft: () => void;
  readonly onBytes?: (size: number) => void;
}

// What a run finds out about each file beside its edit, for the reports at the end.
import { MIB } from '../base/limits.js';
import { attempt } from '../base/errors.js';
import { extended } from '../base/objects.js';
import type { BytePath } from '../base/paths.js';
import type { Yielder } from '../base/scheduling.js';
import { worded } from '../base/vocabulary.js';
import type { Outcome, Target } from '../edit/outcome.js';
import type { SelectedFile } from '../edit/select/selector.js';
import type { ChangeSink } from '../engine/changes/change.js';
import type { Engine } from '../engine/engine.js';
import { discard, pump } from '../stream/pump.js';
import { fileSource } from '../stream/source.js';
import { Declarations } from '../tree/declarations.js';
import { LeftoverSearch } from './leftovers.js';
import type { RunSettings } from './settings.js';
import { hasPlainRules, SideEffects } from './side-effects.js';

// A larger file is no source text, and a look at each of its matches would cost much more than its edit.
const LARGEST_WATCHED = 64 * MIB;

export class FileReports {
  readonly leftovers: LeftoverSearch | undefined;
  readonly watchesSideEffects: boolean;
  /** It is made for the first file that needs it, since a dry run may leave none to the editor. */
  private sideEffects: SideEffects | undefined;
  private declarations: Declarations | undefined;
  private isWatched = false;

  constructor(
    private readonly engine: Engine,
    private readonly settings: RunSettings,
  ) {
    const hasContents = settings.rename !== 'only';
    this.leftovers = hasContents ? LeftoverSearch.for(engine) : undefined;
    this.watchesSideEffects =
      hasContents && settings.reportsSideEffects === true && hasPlainRules(engine);
  }

  /** Before the edit. Returns what is known already, and the sinks that the engine must have for this file. */
  async before(
    file: SelectedFile,
    yielder: Yielder,
  ): Promise<{ left: Outcome['left']; sinks: ChangeSink[] }> {
    const { leftovers } = this;
    if (leftovers) await pump(fileSource(file.readAt), leftovers, discard, yielder);
    this.isWatched = this.watchesSideEffects && file.stats.size <= LARGEST_WATCHED;
    return {
      left: leftovers?.found.size ? [...leftovers.found.values()] : undefined,
      sinks: this.isWatched ? [(this.sideEffects ??= new SideEffects(this.engine))] : [],
    };
  }

  /** Adds what those sinks have found in a file that changes. */
  after(outcome: Outcome): Outcome {
    return this.isWatched && this.sideEffects ? extended(outcome, this.sideEffects.found) : outcome;
  }

  /** For a file that changes. */
  warningsAbout({ named }: Target, realPath: BytePath): string[] {
    const isBinary =
      !named &&
      !this.settings.binary &&
      attempt(() => (this.declarations ??= new Declarations((real) => real)).isBinary(realPath));
    return isBinary
      ? [
          worded`.gitattributes marks this file as binary, and a replacement can corrupt it; if that is meant, add --binary`,
        ]
      : [];
  }
}

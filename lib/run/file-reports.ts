// What a run finds out about each file beside its edit, for the reports at the end.
import { MIB } from '../base/limits.js';
import { attempt } from '../base/errors.js';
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
  private readonly sideEffects: SideEffects | undefined;
  private declarations: Declarations | undefined;
  private isWatched = false;
  private isNamed = false;

  constructor(
    engine: Engine,
    private readonly settings: RunSettings,
  ) {
    const hasContents = settings.rename !== 'only';
    this.leftovers = hasContents ? LeftoverSearch.for(engine) : undefined;
    const watches = hasContents && settings.reportsSideEffects && hasPlainRules(engine);
    this.sideEffects = watches ? new SideEffects(engine) : undefined;
  }

  /** Before the edit. Returns what is known already, and the sinks that the engine must have for this file. */
  async before(
    file: SelectedFile,
    { named }: Target,
    yielder: Yielder,
  ): Promise<{ facts: Partial<Outcome>; sinks: ChangeSink[] }> {
    const { leftovers, sideEffects } = this;
    if (leftovers) await pump(fileSource(file.readAt), leftovers, discard, yielder);
    this.isWatched = file.stats.size <= LARGEST_WATCHED;
    this.isNamed = named;
    return {
      facts: leftovers?.found.size ? { left: [...leftovers.found.values()] } : {},
      sinks: sideEffects && this.isWatched ? [sideEffects] : [],
    };
  }

  /** For a file that changes. */
  after({ path }: SelectedFile, { warnings = [] }: Outcome): Partial<Outcome> {
    const isBinary =
      !this.isNamed &&
      !this.settings.binary &&
      attempt(() => (this.declarations ??= new Declarations((real) => real)).isBinary(path));
    const warning = (): string =>
      worded`.gitattributes marks this file as binary, and a replacement can corrupt it; if that is meant, add --binary`;
    return {
      ...(this.isWatched && this.sideEffects?.found),
      ...(isBinary && { warnings: [...warnings, warning()] }),
    };
  }
}

// Does a dry run's work on a file that the search ahead has in memory. The file is then read only once, and
// on any thread. It uses the same engine and sinks as the editor, and has no answer where the editor would
// have more to say than they do.
import { MIB } from '../../base/limits.js';
import { native } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { factsOf, type Outcome } from '../../edit/outcome.js';
import type { Engine } from '../../engine/engine.js';
import { addsRules } from '../../engine/options.js';
import { engineFrom, type EngineSpec } from '../engine-spec.js';
import { LeftoverSearch } from '../leftovers.js';
import { DiffSink, type PreviewBody } from '../preview/preview.js';
import { SideEffects } from '../side-effects.js';
import type { FileDetails } from './file-buffer.js';

/** Which sinks the run has. */
export interface EditQuery {
  readonly diffs: boolean;
  readonly sideEffects: boolean;
}

/** All that a dry run has to say about the content of one file. It is plain data. */
export interface Edited {
  readonly outcome: Outcome;
  /** For a file that changes, if diffs are wanted. */
  readonly body: PreviewBody | undefined;
}

// Nothing can interrupt the work here, so a file that grows beyond this is left to the editor.
const MOST_OUTPUT = MIB;
// About what one row of a report takes in memory.
const ROW_BYTES = 200;

/** Roughly the memory that a preview holds. */
export function sizeOfPreview({ outcome, body }: Edited): number {
  const { spellings, left, longerWords, existing } = outcome;
  let rows = 1;
  for (const list of [spellings, left, longerWords, existing]) rows += list?.length ?? 0;
  return ROW_BYTES * rows + (body && 'hunks' in body ? body.hunks.length : 0);
}

/** Whether another engine can write what this one does. It has neither its functions nor its facts about a file. */
export function mayEditAhead({ rules, options }: Engine): boolean {
  return !addsRules(options) && !rules.some(({ replace }) => replace);
}

export class EditAhead {
  private readonly engine: Engine;
  private readonly diffs: DiffSink | undefined;
  private readonly sideEffects: SideEffects | undefined;
  private readonly leftovers: LeftoverSearch | undefined;

  constructor(spec: EngineSpec, wants: EditQuery) {
    const engine = (this.engine = engineFrom(spec));
    this.diffs = wants.diffs ? new DiffSink() : undefined;
    this.sideEffects = wants.sideEffects ? new SideEffects(engine) : undefined;
    this.leftovers = LeftoverSearch.for(engine);
    engine.sinks = [this.diffs, this.sideEffects].filter((sink) => sink !== undefined);
    engine.tracksIdle = true;
  }

  of({ path, named }: FileDetails, content: Buffer): Edited | undefined {
    // The editor has warnings for a file that is named, and for one with other hard links.
    if (named || disk.lstat(native(path)).nlink > 1) return undefined;
    const left = this.leftovers?.inWhole(content);
    const changes = this.changes(content);
    if (changes === undefined) return undefined;
    const outcome = factsOf(this.engine, path, changes ? 'changed' : 'unchanged');
    if (left?.length) Object.assign(outcome, { left });
    if (!changes) return { outcome, body: undefined };
    Object.assign(outcome, this.sideEffects?.found);
    return { outcome, body: this.diffs?.body(outcome.count) };
  }

  /** A count does not prove it: a match can be replaced by itself. */
  private changes(content: Buffer): boolean | undefined {
    let differs = false;
    let size = 0;
    this.engine.reset();
    for (const piece of this.engine.end(content)) {
      const start = size;
      if ((size += piece.length) > MOST_OUTPUT) return undefined;
      differs ||= size > content.length || piece.compare(content, start, size) !== 0;
    }
    return differs || size !== content.length;
  }
}

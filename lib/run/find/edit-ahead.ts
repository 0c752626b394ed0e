// Does the editor's work on the content of a file that the search ahead has in memory, on any thread. For a
// dry run that is all the work. For an edit it makes the new content and its hashes, and the editor writes them.
// It uses the same engine and sinks as the editor, and has no answer where the editor would have more to say.
import { copyBytes } from '../../base/copy-bytes.js';
import { MIB } from '../../base/limits.js';
import { native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { contentOf, newHash, openRegular } from '../../disk/content.js';
import { withDescriptor } from '../../disk/descriptor.js';
import { stampOf, statsOf } from '../../disk/metadata.js';
import type { NewContent } from '../../edit/draft/draft.js';
import { factsOf, type Outcome } from '../../edit/outcome.js';
import type { Engine } from '../../engine/engine.js';
import { addsRules } from '../../engine/options.js';
import { engineFrom, type EngineSpec } from '../engine-spec.js';
import { LeftoverSearch } from '../leftovers.js';
import { DiffSink, type PreviewBody } from '../preview/preview.js';
import { SideEffects } from '../side-effects.js';
import type { FileDetails } from './file-buffer.js';

export interface EditQuery {
  readonly isDryRun: boolean;
  /** Which sinks the run has. */
  readonly diffs: boolean;
  readonly sideEffects: boolean;
  /** The journal needs them for each backup. */
  readonly hashes: boolean;
}

/** All that the rules make of the content of one file. It is plain data. */
export interface Edited {
  readonly outcome: Outcome;
  /** For a file that changes, if diffs are wanted. */
  readonly body: PreviewBody | undefined;
  /** Set unless it is a dry run. */
  readonly content?: NewContent;
}

// Nothing can interrupt the work here, so a file that grows beyond this is left to the editor.
const MOST_OUTPUT = MIB;
// About what one row of a report takes in memory.
const ROW_BYTES = 200;

/** Roughly the memory that it holds. */
export function sizeOfEdited({ outcome, body, content }: Edited): number {
  const { spellings, left, longerWords, existing } = outcome;
  let rows = 1;
  for (const list of [spellings, left, longerWords, existing]) rows += list?.length ?? 0;
  let diffBytes = 0;
  if (body && 'hunks' in body) for (const piece of body.hunks) diffBytes += piece.length;
  return ROW_BYTES * rows + diffBytes + (content?.bytes.length ?? 0);
}

/** Whether another engine can write what this one does. It has neither its functions nor its facts about a file. */
export function mayEditAhead({ rules, options }: Engine): boolean {
  return !addsRules(options) && !rules.some(({ replace }) => replace);
}

/**
 * A stamp under which the file has this content. The file is read again for that, because a stamp that is
 * taken after a read would hide a change in between.
 */
function stampFor(path: BytePath, content: Buffer): string | undefined {
  return withDescriptor(openRegular(path), (fd) => {
    const stats = statsOf(fd);
    const [again] = contentOf(fd);
    const isSame = Number(stats.size) === content.length && again?.equals(content);
    return isSame ? stampOf(stats) : undefined;
  });
}

const hashOf = (bytes: Uint8Array): string => newHash().update(bytes).digest('hex');

export class EditAhead {
  private readonly engine: Engine;
  private readonly diffs: DiffSink | undefined;
  private readonly sideEffects: SideEffects | undefined;
  private readonly leftovers: LeftoverSearch | undefined;

  constructor(
    spec: EngineSpec,
    private readonly wants: EditQuery,
  ) {
    const engine = (this.engine = engineFrom(spec));
    this.diffs = wants.diffs ? new DiffSink() : undefined;
    this.sideEffects = wants.sideEffects ? new SideEffects(engine) : undefined;
    this.leftovers = LeftoverSearch.for(engine);
    engine.sinks = [this.diffs, this.sideEffects].filter((sink) => sink !== undefined);
    engine.tracksIdle = true;
  }

  preview({ path, named }: FileDetails, content: Buffer): Edited | undefined {
    // The editor has warnings for a file that is named, and for one with other hard links.
    return named || disk.lstat(native(path)).nlink > 1 ? undefined : this.apply(path, content);
  }

  /** The new content is put at the start of `output`. There is no answer if it is no different, or does not fit. */
  edit({ path }: FileDetails, content: Buffer, output: Uint8Array): Edited | undefined {
    const stamp = stampFor(path, content);
    const edited = stamp && this.apply(path, content, output);
    if (!edited || edited.outcome.status !== 'changed') return undefined;
    const bytes = output.subarray(0, edited.size);
    const hashes = this.wants.hashes ? { old: hashOf(content), new: hashOf(bytes) } : undefined;
    return { outcome: edited.outcome, body: edited.body, content: { bytes, hashes, stamp } };
  }

  private apply(
    path: BytePath,
    content: Buffer,
    output?: Uint8Array,
  ): (Edited & { size: number }) | undefined {
    const left = this.leftovers?.inWhole(content);
    // A count does not prove a change: a match can be replaced by itself.
    let differs = false;
    let size = 0;
    this.engine.reset();
    for (const piece of this.engine.end(content)) {
      const start = size;
      if ((size += piece.length) > (output?.length ?? MOST_OUTPUT)) return undefined;
      differs ||= size > content.length || piece.compare(content, start, size) !== 0;
      if (output) copyBytes(piece, output, start);
    }
    differs ||= size !== content.length;
    const outcome = factsOf(this.engine, path, differs ? 'changed' : 'unchanged');
    if (left?.length) Object.assign(outcome, { left });
    if (!differs) return { outcome, body: undefined, size };
    Object.assign(outcome, this.sideEffects?.found);
    return { outcome, body: this.diffs?.body(outcome.count), size };
  }
}

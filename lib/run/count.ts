// A run that only counts: matches, or lines and their like.
import { debug } from '../base/debug.js';
import { ignoring, toMulchError, type MulchError } from '../base/errors.js';
import { native, pathText, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';
import { FileSelector } from '../edit/select/selector.js';
import type { Target } from '../edit/target.js';
import { CompressedInput } from '../engine/input-checks/compression.js';
import type { Engine } from '../engine/engine.js';
import { withFile, type Source } from '../stream/source.js';
import { isReproducible, specOf } from './engine-spec.js';
import type { RunEvents } from './events.js';
import type { Examination, LineQuery } from './examine/examination.js';
import { examineTarget, type Scanned } from './examine/examine-target.js';
import { Examiner, type Hooks } from './examine/examiner.js';
import { inputOfStream } from './examine/input.js';
import { scan } from './scan/queue.js';
import { mayRepeat, type Selection } from './selection.js';
import type { RunSettings } from './settings.js';
import { parallelPump } from './threads/parallel-pump.js';
import type { Threads } from './threads/threads.js';

export interface CountEvents extends Pick<
  RunEvents,
  'onError' | 'needsEachFile' | 'onUnchanged' | 'onIgnored' | 'onBytes' | 'onIdle'
> {
  /** For each file, in the order of the selection. */
  readonly onExamined: (path: BytePath, examination: Examination) => void;
  readonly onFailure: (path: BytePath, error: MulchError) => void;
}

/** A list may name directories, FIFOs and links that lead nowhere. None of those has anything to count. */
function isCountable({ path, named, isRegular }: Target): boolean {
  if (named || isRegular) return true;
  const stats = disk.lstat(native(path));
  const follow = (): typeof stats => disk.stat(native(path));
  return (
    (stats.isSymbolicLink() ? ignoring(['ENOENT', 'ELOOP'], follow) : stats)?.isFile() === true
  );
}

export class Count {
  private readonly examiner: Examiner;
  private readonly hooks: Hooks;

  /** With `takesAll`, every regular file is counted. Otherwise those are counted that an edit would take. */
  constructor(
    private readonly subject: readonly Engine[] | LineQuery,
    private readonly settings: Pick<RunSettings, 'binary' | 'follow' | 'scans'> & {
      takesAll: boolean;
    },
    private readonly events: CountEvents,
    private readonly threads: Threads,
  ) {
    this.examiner = new Examiner(subject, settings);
    const [only, second] = this.examiner.engines;
    this.hooks = {
      pump: only && !second ? parallelPump(only, threads) : undefined,
      onChunk: ({ length }): void => events.onBytes?.(length),
    };
  }

  async inStream(source: Source): Promise<Examination> {
    return this.examiner.examine(inputOfStream(source), {}, { pump: this.hooks.pump });
  }

  inFiles(selection: Selection): Promise<void> {
    const { subject, events } = this;
    const { takesAll, binary, follow, scans = true } = this.settings;
    const selector = new FileSelector({ follow });
    // Where no file comes twice, the walk has tested the names.
    const needsSelector = !takesAll && mayRepeat(selection);
    const visit = (target: Scanned): Promise<void> | void =>
      target.examined && !needsSelector
        ? this.tell(target, target.examined)
        : this.count(target, selector);
    const query = {
      subject: 'measures' in subject ? subject : subject.map(specOf),
      taking: { takesAll, binary },
      wants: this.examiner.engines.every(isReproducible) ? ('counts' as const) : undefined,
    };
    // The size of a file is known without reading it.
    const needsContent =
      !('measures' in subject) || subject.measures.join() !== 'bytes' || !takesAll;
    return scan(
      selection,
      scans && needsContent ? query : undefined,
      {
        visit,
        directories: selector.directories,
        onRead(bytes, unlisted): void {
          events.onBytes?.(bytes);
          events.onUnchanged?.(unlisted);
        },
        needsEachFile: () => events.needsEachFile?.() ?? true,
        onError: events.onError,
        onIgnored: events.onIgnored,
        onIdle: () => events.onIdle?.(),
      },
      this.threads,
    );
  }

  private async count(target: Scanned, selector: FileSelector): Promise<void> {
    const { examiner, hooks } = this;
    const { path, named } = target;
    let found: Examination | undefined;
    try {
      if (!this.settings.takesAll) found = await examineTarget(target, selector, examiner, hooks);
      else if (isCountable(target))
        found = await withFile(path, async (source) =>
          examiner.examine(inputOfStream(source, path, named), {}, hooks),
        );
    } catch (error) {
      // Many lists hold some compressed files. Only of one that is named does the user expect a count.
      if (named || !(error instanceof CompressedInput))
        return this.events.onFailure(path, toMulchError(error, pathText(path)));
      found = { skip: 'binary', count: 0, compression: error.format };
    }
    if (found) this.tell(target, found);
  }

  private tell({ path }: Target, found: Examination): void {
    if (found.skip) debug('%s is skipped: %s', pathText(path), found.skip);
    this.events.onExamined(path, found);
  }
}

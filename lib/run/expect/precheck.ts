// Counts the matches in all files of a run before any is written, and sees to it that a file is later
// edited only as it was counted.
import { isDeepStrictEqual } from 'node:util';
import { MulchError, toMulchError } from '../../base/errors.js';
import { pathText, type BytePath } from '../../base/paths.js';
import { FileSelector, type SelectorOptions } from '../../edit/select/selector.js';
import type { Engine } from '../../engine/engine.js';
import { NO_COUNTS, type RuleCounts } from '../../engine/stage.js';
import { isQuiet, NO_MATCH, type Examination } from '../examine/examination.js';
import { examineTarget, type Scanned } from '../examine/examine-target.js';
import type { Examiner, Hooks } from '../examine/examiner.js';
import { Tally } from './tally.js';

export class Precheck {
  readonly tally: Tally;
  /** Without all of the files, the counts prove nothing. */
  failure: MulchError | undefined;
  private readonly selector: FileSelector;
  /** Only the files that have a match. */
  private readonly counted = new Map<BytePath, RuleCounts>();

  constructor(
    engine: Engine,
    private readonly examiner: Examiner,
    options: SelectorOptions,
    private readonly hooks: Hooks,
  ) {
    this.tally = new Tally(engine, engine.options);
    this.selector = new FileSelector(options);
  }

  /** Returns the file as the edit is to get it. Only one that needs nothing is not examined again. */
  async add(target: Scanned): Promise<Scanned> {
    const { path, examined } = target;
    try {
      const found = await examineTarget(target, this.selector, this.examiner, this.hooks);
      const [counts = NO_COUNTS] = found?.byRule ?? [];
      if (found && !found.skip) this.tally.add(path, counts, found.warnings);
      if (counts.size > 0) this.counted.set(path, counts);
    } catch (error) {
      if (error instanceof MulchError && error.code === 'ABORTED') throw error;
      this.failure ??= toMulchError(error, pathText(path));
    }
    return { ...target, examined: examined && isQuiet(examined) ? NO_MATCH : undefined };
  }

  /** Throws if the file no longer has the matches that it was counted with. */
  confirm(path: BytePath, { byRule: [counts = NO_COUNTS] = [] }: Examination): void {
    if (!isDeepStrictEqual(counts, this.counted.get(path) ?? NO_COUNTS))
      throw new MulchError('CHANGED', 'left alone: it has changed since its matches were counted');
  }
}

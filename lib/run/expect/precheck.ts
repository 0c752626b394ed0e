// Counts the matches in all files of a run before any is written, and sees to it that a file is later
// edited only as it was counted.
import { isDeepStrictEqual } from 'node:util';
import { MulchError, toMulchError } from '../../base/errors.js';
import { pathText, type BytePath } from '../../base/paths.js';
import type { Yielder } from '../../base/scheduling.js';
import { disk } from '../../disk/calls.js';
import type { Stats } from '../../disk/metadata.js';
import type { Target } from '../../edit/outcome.js';
import {
  FileSelector,
  type SelectedFile,
  type SelectorOptions,
} from '../../edit/select/selector.js';
import type { Engine } from '../../engine/engine.js';
import { NO_COUNTS, type RuleCounts } from '../../engine/stage.js';
import { discard, pump, watchedBy } from '../../stream/pump.js';
import { fileSource } from '../../stream/source.js';
import type { LineEndChooser } from '../line-ends.js';
import { Tally } from './tally.js';

const stampOf = ({ dev, ino, size, mtimeNs, ctimeNs }: Stats): string =>
  [dev, ino, size, mtimeNs, ctimeNs].join();

export class Precheck {
  readonly tally: Tally;
  /** Without all of the files, the counts prove nothing. */
  failure: MulchError | undefined;
  private readonly selector: FileSelector;
  /** Only the files that have a match. */
  private readonly counted = new Map<BytePath, { stamp: string; counts: RuleCounts }>();

  constructor(
    private readonly engine: Engine,
    options: SelectorOptions,
    private readonly yielder: Yielder,
    private readonly lineEnds: LineEndChooser | undefined,
  ) {
    this.tally = new Tally(engine, engine.options);
    this.selector = new FileSelector(options);
  }

  /** Returns whether the file is known to need nothing. */
  async add(target: Target): Promise<boolean> {
    const { path } = target;
    try {
      if (target.matches === 0) {
        const isNew = this.selector.selectRead(target) === 'new';
        if (isNew) this.tally.add(path, NO_COUNTS);
        return isNew;
      }
      const file = this.selector.select(target);
      if (typeof file !== 'object') return false;
      const counts = await this.count(file, target).finally(() => disk.close(file.fd));
      this.tally.add(path, counts);
      this.tally.addWarnings(path, this.engine.warnings());
      if (counts.size > 0) this.counted.set(file.path, { stamp: stampOf(file.stats), counts });
    } catch (error) {
      if (error instanceof MulchError && error.code === 'ABORTED') throw error;
      this.failure ??= toMulchError(error, pathText(path));
    }
    return false;
  }

  /** Throws if the file no longer has the matches that it was counted with. */
  async confirm(file: SelectedFile, target: Target): Promise<void> {
    const { stamp, counts = NO_COUNTS } = this.counted.get(file.path) ?? {};
    if (stamp === stampOf(file.stats) || isDeepStrictEqual(await this.count(file, target), counts))
      return;
    throw new MulchError('CHANGED', 'left alone: it has changed since its matches were counted');
  }

  private async count({ readAt }: SelectedFile, target: Target): Promise<RuleCounts> {
    this.lineEnds?.prepare(target, readAt);
    await pump(fileSource(readAt), watchedBy(this.engine, []), discard, this.yielder);
    return this.engine.countsByRule;
  }
}

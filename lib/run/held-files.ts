// Holds the files of a run that must know them all before it writes them. Those that need no edit, and whose
// names do not matter, are only counted, so they take no memory.
import { MIB } from '../base/limits.js';
import type { Target } from '../edit/target.js';
import { isQuiet } from './examine/examination.js';
import type { Scanned } from './examine/examine-target.js';
import { sizeOf } from './scan/budget.js';
import { FILES_PER_TASK } from './scan/tasks.js';

// Previews wait in memory until all new names are known. Beyond so many bytes, they are made again.
const MOST_HELD_PREVIEWS = 4 * MIB;

export interface HeldFilesOptions {
  /** The run changes names alone. */
  readonly leavesContents: boolean;
  /** Those of some files without a match that need not be held. */
  quietAmong(targets: readonly Target[]): ReadonlySet<Target>;
  onPassedOver(targets: readonly Target[]): Promise<void> | void;
}

export class HeldFiles {
  private readonly held: Scanned[] = [];
  /** The names of these are searched together. */
  private readonly unsorted: Scanned[] = [];
  private previewBytes = 0;

  constructor(private readonly options: HeldFilesOptions) {}

  add(target: Scanned): Promise<void> | void {
    const { examined } = target;
    const isTooMuch =
      examined?.differs && (this.previewBytes += sizeOf(examined)) > MOST_HELD_PREVIEWS;
    if (
      this.unsorted.push(isTooMuch ? { ...target, examined: undefined } : target) === FILES_PER_TASK
    )
      return this.sortOut();
  }

  /** All the files that may need something, or have to be reported. */
  async end(): Promise<Scanned[]> {
    await this.sortOut();
    return this.held;
  }

  private sortOut(): Promise<void> | void {
    const all = this.unsorted.splice(0);
    const quiet = this.options.quietAmong(all.filter((target) => this.needsNoEdit(target)));
    for (const target of all) if (!quiet.has(target)) this.held.push(target);
    return this.options.onPassedOver([...quiet].filter(({ isDirectory }) => !isDirectory));
  }

  private needsNoEdit({ named, examined, isDirectory, isRegular }: Scanned): boolean | undefined {
    if (named) return false;
    return (
      (examined && isQuiet(examined)) || isDirectory || (this.options.leavesContents && isRegular)
    );
  }
}

// Holds the files of a run that must know them all before it writes anything, as a rename and an expectation
// must. Those that need no edit, and whose names do not matter, are only counted, so they take no memory.
import { MIB } from '../base/limits.js';
import type { Target } from '../edit/outcome.js';
import { sizeOfEdited } from './find/edit-ahead.js';
import type { FoundFile } from './find/scanner.js';
import { FILES_PER_TASK } from './find/tasks.js';
import type { NameFilter } from './name-filter.js';

// Previews wait in memory until all new names are known. Beyond so many bytes, the editor makes them again.
const MOST_HELD_PREVIEWS = 4 * MIB;

export interface HeldFilesOptions {
  /** The run changes names alone. */
  readonly leavesContents: boolean;
  /** The filter for the next files. Without one, they are all held. */
  nameFilter(): NameFilter | undefined;
  /** Whether a file comes for the first time. */
  isNew(target: Target): boolean;
  /** Hears how many files are not held. */
  onPassedOver(files: number): Promise<void> | void;
}

export class HeldFiles {
  private readonly held: Target[] = [];
  /** The names of these are searched together. */
  private readonly unsorted: Target[] = [];
  private previewBytes = 0;

  constructor(private readonly options: HeldFilesOptions) {}

  add(target: FoundFile): Promise<void> | void {
    if (target.edited && (this.previewBytes += sizeOfEdited(target.edited)) > MOST_HELD_PREVIEWS)
      target = { ...target, edited: undefined };
    if (this.unsorted.push(target) === FILES_PER_TASK) return this.sortOut();
  }

  /** All the files that may need something, or have to be reported. */
  async end(): Promise<Target[]> {
    await this.sortOut();
    return this.held;
  }

  private sortOut(): Promise<void> | void {
    const { options } = this;
    const all = this.unsorted.splice(0);
    const unedited = all.filter((target) => this.needsNoEdit(target));
    const quiet = options.nameFilter()?.quietAmong(unedited) ?? new Set<Target>();
    for (const target of all) if (!quiet.has(target)) this.held.push(target);
    return options.onPassedOver(
      [...quiet].filter((target) => !target.isDirectory && options.isNew(target)).length,
    );
  }

  private needsNoEdit({ named, matches, isDirectory, isRegular }: Target): boolean | undefined {
    return !named && (matches === 0 || isDirectory || (this.options.leavesContents && isRegular));
  }
}

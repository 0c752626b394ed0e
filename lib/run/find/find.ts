// Prescans the files of a run ahead of its job, on several threads once the run has proved large.
// The job gets every file, in the order in which they were added.
import { defined } from '../../base/assert.js';
import { YIELD_EVERY_MS, Yielder } from '../../base/scheduling.js';
import type { Target } from '../../edit/outcome.js';
import { Prescanner, type PrescanRecipe } from './scanner.js';
import type { Progress } from '../../cli/terminal/progress.js';
import {
  isDone,
  newParcel,
  resultAt,
  scanIfFree,
  waitBriefly,
  type ParcelMessage,
} from '../../cli/jobs/look-ahead/parcel.js';
import { Workers } from './threads.js';

/** `count` is the number of matches in a file that the prescan has read. Answering false ends the run. */
export type Visit = (target: Target, count: number | undefined) => boolean | Promise<boolean>;

const PARCEL_FILES = 128;
// A second engine is not worth building for fewer.
const FEWEST_FILES = 16;
// A worker takes as long to start as this many files take to scan.
const FILES_BEFORE_WORKERS = 1500;
const PARCELS_AHEAD_PER_WORKER = 16;
// Where most files need the job anyway, only one parcel in so many is scanned, to see if that changes.
const PARCELS_PER_TRIAL = 16;

export interface LookAheadOptions extends PrescanRecipe {
  /** The job has nothing left to do for a file whose matches are counted. */
  readonly onlyCounts?: boolean;
}

export class LookAhead {
  private filling: Target[] = [];
  private readonly queue: { targets: Target[]; parcel: ParcelMessage | undefined }[] = [];
  private scanner: Prescanner | undefined;
  private workers: Workers | undefined;
  private readonly yielder = new Yielder(undefined, YIELD_EVERY_MS);
  private settledFiles = 0;
  private parcelsToSkip = 0;

  /** Without `recipe`, no file is prescanned. */
  constructor(
    private readonly recipe: LookAheadOptions | undefined,
    private readonly visit: Visit,
    private readonly progress: Progress,
  ) {}

  /** Like `flush`, returns false once the job has ended the run. */
  async add(targets: Iterable<Target>): Promise<boolean> {
    for (const target of targets) {
      if (this.filling.push(target) < PARCEL_FILES) continue;
      this.enqueue();
      if (!(await this.deliver(PARCELS_AHEAD_PER_WORKER * (this.workers?.count ?? 0))))
        return false;
    }
    return true;
  }

  flush(): Promise<boolean> {
    this.enqueue();
    return this.deliver(0);
  }

  close(): void {
    this.workers?.stop();
  }

  private enqueue(): void {
    const { recipe, filling: targets } = this;
    if (targets.length === 0) return;
    this.filling = [];
    // A NUL parts the paths of a parcel, and a path that holds one is an error for the job to report.
    const pays =
      recipe &&
      (this.scanner || targets.length >= FEWEST_FILES) &&
      --this.parcelsToSkip < 0 &&
      !targets.some(({ path }) => path.includes('\0'));
    const parcel = pays ? newParcel(targets) : undefined;
    this.queue.push({ targets, parcel });
    if (!parcel || !recipe) return;
    this.scanner ??= new Prescanner(recipe);
    if (this.settledFiles >= FILES_BEFORE_WORKERS)
      (this.workers ??= new Workers(recipe)).offer(parcel);
  }

  /** Hands parcels to the job until no more than `ahead` are left. */
  private async deliver(ahead: number): Promise<boolean> {
    while (this.queue.length > ahead) {
      const { targets, parcel } = defined(this.queue.shift());
      if (parcel) await this.complete(parcel);
      let settled = 0;
      for (let index = 0; index < targets.length; index++) {
        const result = parcel && resultAt(parcel, index);
        const isSettled =
          result && (result.count === 0 || (result.count > 0 && this.recipe?.onlyCounts));
        if (isSettled) {
          settled++;
          this.progress.addBytes(result.size);
        }
        const goesOn = this.visit(defined(targets[index]), isSettled ? result.count : undefined);
        if (goesOn !== true && !(await goesOn)) return false;
      }
      this.settledFiles += settled;
      if (parcel && 4 * settled < targets.length) this.parcelsToSkip = PARCELS_PER_TRIAL;
      if (this.yielder.isDue) await this.yielder.yieldToEventLoop();
    }
    return true;
  }

  private async complete(parcel: ParcelMessage): Promise<void> {
    const scanner = defined(this.scanner);
    scanIfFree(parcel, scanner);
    while (!isDone(parcel) && !this.workers?.hasFailed) {
      // A worker has this one. The last in the queue is the one that workers would come to last.
      const helped = this.queue.findLast(
        (later) => later.parcel && scanIfFree(later.parcel, scanner),
      );
      if (!helped) waitBriefly(parcel);
      if (this.yielder.isDue) await this.yielder.yieldToEventLoop();
    }
  }
}

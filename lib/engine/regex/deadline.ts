// Keeps a backtracking search from running without end. It has a budget of time, which the text that
// it gets through fills up again. So the verdict depends on that text, and not on how it is chunked.
import type { Context, Script } from 'node:vm';
import { succeeds } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { KIB, MIB } from '../../base/limits.js';

const TRY_MS = 2000;
const SLOW_MS = 100;
const MS_PER_MIB_OF_RECORD = 50;
// The clock also runs while the process is suspended, so one missed try proves nothing.
const TRIES_IN_BUDGET = 2;
const MS_EARNED_PER_KIB = 32;

let runner: { script: Script; context: Context } | undefined;

/** Only a vm script can be stopped inside a regular expression. Returns whether `work` came to its end. */
function finishesWithin(milliseconds: number, work: () => void): boolean {
  const vm = load.vm();
  runner ??= { script: new vm.Script('work()'), context: vm.createContext() };
  runner.context.work = work;
  const { script, context } = runner;
  return succeeds(['ERR_SCRIPT_EXECUTION_TIMEOUT'], () =>
    script.runInContext(context, { timeout: Math.ceil(milliseconds) }),
  );
}

export class Deadline {
  private debt = 0;

  reset(): void {
    this.debt = 0;
  }

  /** For text that the search has got through. */
  earn(bytes: number): void {
    this.debt = Math.max(0, this.debt - (bytes / KIB) * MS_EARNED_PER_KIB);
  }

  /**
   * Runs `work`, which must be safe to stop at any point and to call again, for one try. `slow` says that it may
   * not have ended. `progress` tells how many bytes are done, and `size` is that of the text at hand.
   */
  attempt(
    work: () => void,
    progress: () => number,
    size: number,
  ): 'quick' | 'slow' | 'over budget' {
    const allowed = TRY_MS + (size / MIB) * MS_PER_MIB_OF_RECORD;
    const [started, doneBefore] = [Date.now(), progress()];
    const hasEnded = finishesWithin(allowed, work);
    const spent = hasEnded ? Math.min(Date.now() - started, allowed) : allowed;
    this.debt += spent;
    this.earn(progress() - doneBefore);
    if (this.debt >= TRIES_IN_BUDGET * allowed) return 'over budget';
    return spent < SLOW_MS ? 'quick' : 'slow';
  }
}

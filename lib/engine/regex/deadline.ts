import type { Context, Script } from 'node:vm';
import { errno } from '../../base/errors.js';
import * as load from '../../base/lazy.js';

let runner: { script: Script; context: Context } | undefined;

/**
 * Runs `work`, which must be safe to stop and to repeat; gives undefined if it does not finish in
 * time. Only a vm script can be stopped inside a regular expression.
 */
export function withDeadline<T>(milliseconds: number, work: () => T): T | undefined {
  const vm = load.vm();
  runner ??= { script: new vm.Script('work()'), context: vm.createContext() };
  runner.context.work = work;
  // The clock also runs while the process is suspended, so one miss proves nothing.
  for (let tries = 2; tries > 0; tries--) {
    try {
      return runner.script.runInContext(runner.context, { timeout: Math.ceil(milliseconds) }) as T;
    } catch (error) {
      if (errno(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    }
  }
  return undefined;
}

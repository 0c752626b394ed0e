// Lets a command clean up when it is interrupted, and then die by the signal as a shell expects.
import { defined } from '../../base/assert.js';
import { tries } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { IS_WINDOWS } from '../../base/platform.js';
import { Yielder } from '../../base/scheduling.js';
import { disk } from '../../disk/calls.js';
import { discardUnfinished } from '../../disk/temporary.js';
import type { CommandIo } from '../output/command-io.js';

// On Windows, Ctrl-Break raises SIGBREAK, and closing the console raises SIGHUP.
const SIGNALS: readonly NodeJS.Signals[] = [
  'SIGINT',
  'SIGHUP',
  IS_WINDOWS ? 'SIGBREAK' : 'SIGTERM',
];

/**
 * Runs work that makes temporary files. A signal removes them, and then kills the process as it
 * would have. Handlers run only between turns of the event loop, so `work` must not block.
 */
export async function withCleanupOnSignal<T>(
  io: CommandIo,
  work: () => Promise<T>,
  lastWords?: () => string,
): Promise<T> {
  const release = (): void => {
    for (const signal of SIGNALS) process.off(signal, die);
  };
  const die = (signal: NodeJS.Signals): void => {
    discardUnfinished();
    io.progress.clear();
    if (lastWords) io.say(lastWords());
    release();
    // On Windows, `kill` refuses those two signals.
    process.kill(process.pid, IS_WINDOWS ? 'SIGTERM' : signal);
  };
  for (const signal of SIGNALS) process.on(signal, die);
  try {
    return await work();
  } finally {
    // A signal that came during the last synchronous stretch has not been seen yet.
    await new Yielder().yieldToEventLoop();
    release();
  }
}

/**
 * The kernel drops each signal that would kill process 1, as in a container. So that process only
 * stands by: it starts the command again as its child, passes signals on, and ends as a shell would.
 */
export function superviseAsInit(): void {
  const args = [...process.execArgv, '--', ...process.argv.slice(1)];
  const child = load
    .childProcess()
    .spawn(process.execPath, args, { stdio: inheritedDescriptors() });
  for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
  child.on('exit', (code, signal) => {
    process.exitCode = signal ? 128 + load.os().constants.signals[signal] : defined(code);
  });
}

/** An operand such as `/dev/fd/63` needs more than the first three. */
function inheritedDescriptors(): (number | 'ignore')[] {
  const named = process.argv
    .flatMap((word) => /\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(word)?.[1] ?? [])
    .map(Number);
  const open = [0, 1, 2, ...named.filter((fd) => tries(() => disk.fstat(fd)))];
  return Array.from({ length: Math.max(...open) + 1 }, (_, fd) =>
    open.includes(fd) ? fd : 'ignore',
  );
}

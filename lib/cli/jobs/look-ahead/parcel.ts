// A parcel of files to prescan, and its results in memory that all threads share.
import { defined } from '../../../base/assert.js';
import type { BytePath } from '../../../base/paths.js';
import type { Target } from '../../../edit/outcome.js';
import { NEEDS_A_LOOK, type Prescanner } from '../../../run/find/scanner.js';

const STATE = { free: 0, claimed: 1, done: 2 } as const;
const WAIT_MS = 5;

/** What is sent to a worker. */
export interface ParcelMessage {
  /** Each path follows an `f` if it is known to be a regular file, and else a `?`. NULs part them. */
  readonly paths: string;
  /** The state, and then the count and the size of each file. */
  readonly cells: Int32Array;
}

export function newParcel(targets: readonly Target[]): ParcelMessage {
  let paths = '';
  for (const { path, isRegular } of targets) paths += `${isRegular ? 'f' : '?'}${path}\0`;
  const cells = new Int32Array(new SharedArrayBuffer(4 * (1 + 2 * targets.length)));
  return { paths, cells: cells.fill(NEEDS_A_LOOK, 1) };
}

/** Returns false if another thread has taken the parcel. */
export function scanIfFree({ paths, cells }: ParcelMessage, scanner: Prescanner): boolean {
  if (Atomics.compareExchange(cells, 0, STATE.free, STATE.claimed) !== STATE.free) return false;
  for (let start = 0, cell = 1; start < paths.length; cell += 2) {
    const end = paths.indexOf('\0', start);
    cells[cell] = scanner.scan(paths.slice(start + 1, end) as BytePath, paths[start] === 'f');
    cells[cell + 1] = scanner.size;
    start = end + 1;
  }
  Atomics.store(cells, 0, STATE.done);
  Atomics.notify(cells, 0);
  return true;
}

export function isDone({ cells }: ParcelMessage): boolean {
  return Atomics.load(cells, 0) === STATE.done;
}

/** Waits so briefly that signals are not kept waiting. */
export function waitBriefly({ cells }: ParcelMessage): void {
  Atomics.wait(cells, 0, STATE.claimed, WAIT_MS);
}

export function resultAt({ cells }: ParcelMessage, index: number): { count: number; size: number } {
  return { count: defined(cells[1 + 2 * index]), size: defined(cells[2 + 2 * index]) };
}

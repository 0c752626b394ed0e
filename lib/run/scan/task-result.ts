// What has come of a task, in a form that is quick to send from one thread to another.
import { MulchError } from '../../base/errors.js';
import type { BytePath } from '../../base/paths.js';
import { isQuiet, NO_MATCH, type Cells, type Examination } from '../examine/examination.js';
import type { Scanned } from '../examine/examine-target.js';
import type { TaskItem } from './task.js';

export interface TaskResult {
  /** In the order of the selection. Of a bare path there is no more to say than its count and its cells. */
  readonly items: (BytePath | Scanned | MulchError)[];
  readonly counts: number[];
  readonly cells: (Cells | undefined)[];
  /** The files that need nothing and are not among the items. */
  unlisted: number;
  /** How many files have been examined, and their size. */
  done: number;
  readonly bytes: number;
  /** How many items at the end of the task it has not got to. */
  readonly left: number;
}

function isMereCount({ skip, leaves, warnings, idle, byRule, count }: Examination): boolean {
  return !skip && !leaves && !warnings && idle === undefined && !(byRule && count > 0);
}

/** `examined` has an entry for each item that the task has got to. */
export function resultOf(
  items: readonly TaskItem[],
  examined: readonly (Examination | undefined)[],
  listsEach: boolean,
  bytes: number,
): TaskResult {
  const left = items.length - examined.length;
  const result: TaskResult = {
    items: [],
    counts: [],
    cells: [],
    unlisted: 0,
    done: 0,
    bytes,
    left,
  };
  for (
    let place = 0, item;
    place < examined.length && (item = items[place]) !== undefined;
    place++
  ) {
    const found = examined[place];
    if (found) result.done++;
    if (item instanceof MulchError) result.items.push(item);
    else if (typeof item !== 'string')
      result.items.push(found ? { ...item, isRegular: true, examined: found } : item);
    else if (!found || !isMereCount(found))
      result.items.push({ path: item, named: false, isRegular: true, examined: found });
    else if (!listsEach && isQuiet(found)) result.unlisted++;
    else {
      result.items.push(item);
      result.counts.push(found.count);
      result.cells.push(found.cells);
    }
  }
  return result;
}

export function* filesOf({ items, counts, cells }: TaskResult): Generator<Scanned | MulchError> {
  let bare = 0;
  for (const item of items) {
    if (typeof item !== 'string') yield item;
    else {
      const [count = 0, row] = [counts[bare], cells[bare++]];
      const examined = count > 0 || row ? { count, cells: row } : NO_MATCH;
      yield { path: item, named: false, isRegular: true, examined };
    }
  }
}

// A task is some files of a selection, for one thread to read. It is plain data, unless it holds an error.
import { MulchError } from '../../base/errors.js';
import { fromSpelling, pathText, type BytePath } from '../../base/paths.js';
import type { Target } from '../../edit/target.js';
import { differenceFromFile, parseRecord } from '../../tree/record.js';

const SHOWN_OF_BAD_LINE = 80;

/** A listing gives the size of a file, which saves a read. */
export type Listed = Target & { readonly size?: number };

/** A bare path is that of a regular file which is not named. That form costs a tenth as much as an object to send. */
export type TaskItem = BytePath | Listed | MulchError;

export type Task =
  | {
      /** The bare paths, with a NUL behind each, because one string is quick to send and to keep. */
      readonly paths: string;
      /** All other items, each with its place among all. */
      readonly others: readonly (readonly [place: number, item: Listed | MulchError])[];
      /** Otherwise the bare paths that need nothing are only counted. */
      readonly listsEach: boolean;
      /** Nothing is declared for any of its files. */
      readonly isUndeclared?: boolean;
    }
  | { readonly lines: readonly string[]; readonly isChecked: boolean };

export function taskOf(
  items: readonly TaskItem[],
  listsEach: boolean,
  isUndeclared?: boolean,
): Task {
  const paths: BytePath[] = [];
  const others: [number, Listed | MulchError][] = [];
  for (const item of items) {
    if (typeof item === 'string') paths.push(item);
    else others.push([paths.length + others.length, item]);
  }
  return {
    paths: paths.length > 0 ? `${paths.join('\0')}\0` : '',
    others,
    listsEach,
    isUndeclared,
  };
}

function itemOfLine(line: string, isChecked: boolean): TaskItem {
  const record = parseRecord(line);
  if (!isChecked) return { path: record?.path ?? fromSpelling(line), named: false };
  if (!record) {
    const start = pathText(line.slice(0, SHOWN_OF_BAD_LINE) as BytePath);
    return new MulchError('BAD_LIST', `not a listing record: ${start}`);
  }
  const { path, size, mode } = record;
  if (differenceFromFile(record)) return { path, named: false, isStale: true };
  return { path, named: false, isRegular: mode.startsWith('-'), size };
}

export function itemsOf(task: Task): TaskItem[] {
  if ('lines' in task) return task.lines.map((line) => itemOfLine(line, task.isChecked));
  const items: TaskItem[] = task.paths.split('\0').slice(0, -1) as BytePath[];
  for (const [place, item] of task.others) items.splice(place, 0, item);
  return items;
}

/** The last items or lines of a task, as one or two new tasks. With two, the threads can share them. */
export function restOf(task: Task, left: number): Task[] {
  const part = (from: number, to?: number): Task =>
    'lines' in task
      ? { ...task, lines: task.lines.slice(from, to) }
      : taskOf(itemsOf(task).slice(from, to), task.listsEach, task.isUndeclared);
  const half = left >> 1;
  return half > 0 ? [part(-left, -half), part(-half)] : [part(-left)];
}

/** An error would lose its class and its cause on the way to another thread. */
export function holdsError(task: Task): boolean {
  return 'others' in task && task.others.some(([, item]) => item instanceof MulchError);
}

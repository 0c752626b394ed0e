// Does one task of the search for files: it reads the files that a walk has found, or that some lines of a
// list name. Tasks and findings are plain data, unless they hold an error.
import { attempt, MulchError } from '../../base/errors.js';
import { fromSpelling, native, pathText, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import type { Target } from '../../edit/outcome.js';
import { differenceFromFile, parseRecord } from '../../tree/record.js';
import { detailsOf, type FileDetails } from './file-buffer.js';
import type { LineSearch } from './line-search.js';
import type { Edited } from './edit-ahead.js';
import { NO_ANSWER, type Cells, type SearchAhead } from './search-ahead.js';

const SHOWN_OF_BAD_LINE = 80;

export type Search = SearchAhead | LineSearch;

/** A file may come with all that the editor would say about its content. */
export interface FoundFile extends Target {
  readonly edited?: Edited;
}

/** A bare path is that of a regular file. That form costs a tenth as much as an object to send. */
export type Item = BytePath | FoundFile | MulchError;

export type Task =
  | {
      /**
       * Bare paths with NULs between them, because one string is quick to send and to keep. An empty
       * path stands for the next of the `others`.
       */
      readonly paths: string;
      readonly others: readonly Exclude<Item, BytePath>[];
      /** Otherwise the bare paths that need nothing are only counted. */
      readonly listsEach: boolean;
    }
  | { readonly lines: readonly string[]; readonly isChecked: boolean };

export function taskOf(items: readonly Item[], listsEach: boolean): Task {
  const others = items.filter((item) => typeof item !== 'string');
  const paths = items.map((item) => (typeof item === 'string' ? item : ''));
  return { paths: paths.join('\0'), others, listsEach };
}

function itemsOf({ paths, others }: Extract<Task, { paths: string }>): Item[] {
  const items: Item[] =
    paths === '' && others.length === 0 ? [] : (paths.split('\0') as BytePath[]);
  let at = -1;
  for (const other of others) items[(at = items.indexOf('' as BytePath, at + 1))] = other;
  return items;
}

export interface Findings {
  /** In the order of the selection. Here a bare path has been read, and needs nothing more. */
  readonly items: Item[];
  /** For each bare path, its number of matches. */
  readonly counts: number[];
  /** For each bare path, if lines are counted. */
  readonly rows: Cells[];
  /** The files that need nothing and are not among the items. */
  unlisted: number;
  /** The files, listed or not, that need not be searched again; and the size of those that are not opened again. */
  done: number;
  bytes: number;
  /** How many items or lines at the end of the task it has not got to. */
  left: number;
}

/** The last items or lines of a task, as one or two new tasks. With two, the threads can share them. */
export function restOf(task: Task, left: number): Task[] {
  const part = (from: number, to?: number): Task =>
    'lines' in task
      ? { ...task, lines: task.lines.slice(from, to) }
      : taskOf(itemsOf(task).slice(from, to), task.listsEach);
  const half = left >> 1;
  return half > 0 ? [part(-left, -half), part(-half)] : [part(-left)];
}

/** An item that is to be read. */
type Candidate = BytePath | (FileDetails & { readonly isCandidate: true });

const isCandidate = (item: Item | Candidate): item is Candidate =>
  typeof item === 'string' || 'isCandidate' in item;

function fromTarget(target: Target): Target | Candidate {
  const { path, named, skip, isRegular } = target;
  if (skip || isRegular === false) return target;
  const stats = isRegular ? undefined : attempt(() => disk.lstat(native(path)));
  return isRegular || stats?.isFile()
    ? { path, named, size: stats?.size, isCandidate: true }
    : target;
}

function fromLine(line: string, isChecked: boolean): Item | Candidate {
  const record = parseRecord(line);
  if (!isChecked) return { path: record?.path ?? fromSpelling(line), named: false };
  if (!record) {
    const start = pathText(line.slice(0, SHOWN_OF_BAD_LINE) as BytePath);
    return new MulchError('BAD_LIST', `not a listing record: ${start}`);
  }
  const { path, size, mode } = record;
  if (differenceFromFile(record)) return { path, named: false, isStale: true };
  return mode.startsWith('-')
    ? { path, named: false, size, isCandidate: true }
    : { path, named: false, isRegular: false };
}

/**
 * Without a `search`, no file is read. The loops over files are callbacks. With `for`, V8 would compile the
 * whole function, with all that it calls, several times over on each thread.
 */
export function scan(task: Task, search: Search | undefined, output?: Uint8Array): Findings {
  const listsEach = 'lines' in task || task.listsEach;
  const given =
    'lines' in task ? task.lines.map((line) => fromLine(line, task.isChecked)) : itemsOf(task);
  const items = given.map((item) =>
    !search || isCandidate(item) || item instanceof MulchError || item.isStale
      ? item
      : fromTarget(item),
  );
  const answers = search?.search(items.filter(isCandidate), output);
  const findings: Findings = {
    items: [],
    counts: [],
    rows: [],
    unlisted: 0,
    done: 0,
    bytes: answers?.bytes ?? 0,
    left: 0,
  };
  let index = -1;
  const firstLeft = items.findIndex((item) => {
    if (!isCandidate(item)) return void findings.items.push(item);
    if (++index === answers?.matches.length) return true;
    const matches = answers?.matches[index] ?? NO_ANSWER;
    const edited = matches === NO_ANSWER ? answers?.edits?.get(index) : undefined;
    if (matches !== NO_ANSWER || edited) findings.done++;
    if (matches === 0 && !listsEach && typeof item === 'string') findings.unlisted++;
    else if (matches !== NO_ANSWER) list(findings, item, matches, answers?.cells?.[index]);
    else findings.items.push(unanswered(item, edited));
    return false;
  });
  if (firstLeft >= 0) findings.left = items.length - firstLeft;
  return findings;
}

function unanswered(file: Candidate, edited: Edited | undefined): FoundFile {
  const { path, named } = detailsOf(file);
  return { path, named, isRegular: true, edited };
}

function list(
  findings: Findings,
  file: Candidate,
  matches: number,
  cells: Cells | undefined,
): void {
  const { path, named } = detailsOf(file);
  if (named) return void findings.items.push({ path, named, isRegular: true, matches, cells });
  findings.items.push(path);
  findings.counts.push(matches);
  if (cells) findings.rows.push(cells);
}

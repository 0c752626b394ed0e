// Does one task of the search for files: it reads the files that a walk has found, or that some lines of a
// list name. Tasks and findings are plain data, unless they hold an error.
import { attempt, MulchError } from '../../base/errors.js';
import { fromSpelling, native, pathText, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import type { Target } from '../../edit/outcome.js';
import { differenceFromFile, parseRecord } from '../../tree/record.js';
import { detailsOf, type FileDetails } from './file-buffer.js';
import type { LineSearch } from './line-search.js';
import { NO_ANSWER, type Cells, type SearchAhead } from './search-ahead.js';

const SHOWN_OF_BAD_LINE = 80;

export type Search = SearchAhead | LineSearch;

/** A bare path is that of a regular file. That form costs a tenth as much as an object to send. */
export type Item = BytePath | Target | MulchError;

export type Task =
  /** Unless it `listsEach`, the bare paths that need nothing are only counted. */
  | { readonly items: readonly Item[]; readonly listsEach: boolean }
  | { readonly lines: readonly string[]; readonly isChecked: boolean };

export interface Findings {
  /** In the order of the selection. Here a bare path has been read, and needs nothing more. */
  readonly items: Item[];
  /** For each bare path, its number of matches. */
  readonly counts: number[];
  /** For each bare path, if lines are counted. */
  readonly rows: Cells[];
  /** The files that need nothing and are not among the items. */
  unlisted: number;
  /** The files, listed or not, that need nothing; and their size. */
  done: number;
  bytes: number;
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
export function scan(task: Task, search: Search | undefined): Findings {
  const listsEach = 'lines' in task || task.listsEach;
  const given =
    'lines' in task ? task.lines.map((line) => fromLine(line, task.isChecked)) : task.items;
  const items = given.map((item) =>
    !search || isCandidate(item) || item instanceof MulchError || item.isStale
      ? item
      : fromTarget(item),
  );
  const answers = search?.search(items.filter(isCandidate));
  const findings: Findings = {
    items: [],
    counts: [],
    rows: [],
    unlisted: 0,
    done: 0,
    bytes: answers?.bytes ?? 0,
  };
  let index = -1;
  items.forEach((item) => {
    if (!isCandidate(item)) return void findings.items.push(item);
    const matches = answers?.matches[++index] ?? NO_ANSWER;
    if (matches !== NO_ANSWER) findings.done++;
    if (matches === 0 && !listsEach && typeof item === 'string') findings.unlisted++;
    else list(findings, item, matches, answers?.cells?.[index]);
  });
  return findings;
}

function list(
  findings: Findings,
  file: Candidate,
  matches: number,
  cells: Cells | undefined,
): void {
  const { path, named } = detailsOf(file);
  if (matches === NO_ANSWER) return void findings.items.push({ path, named, isRegular: true });
  if (named) return void findings.items.push({ path, named, isRegular: true, matches, cells });
  findings.items.push(path);
  findings.counts.push(matches);
  if (cells) findings.rows.push(cells);
}

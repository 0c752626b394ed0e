// Does one task of the search for files: it reads the files that a walk has found, or that some lines of a
// list name. Each thread has one scanner. Tasks and findings are plain data, unless they hold an error.
import { attempt, MulchError } from '../../base/errors.js';
import { fromSpelling, native, pathText, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import type { Target } from '../../edit/outcome.js';
import { differenceFromFile, parseRecord } from '../../tree/record.js';
import type { LineSearch } from './line-search.js';
import type { Cells, FileToSearch, SearchAhead } from './search-ahead.js';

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

/** A file that has been given to the search, which may not have answered yet. */
interface Candidate extends FileToSearch {
  readonly isListed: boolean;
}

function addTo(findings: Findings, item: MulchError | Target | Candidate): void {
  if (!('isListed' in item)) return void findings.items.push(item);
  const { path, named, isListed, matches, cells } = item;
  if (matches !== undefined) findings.done++;
  if (matches === undefined || named) {
    findings.items.push({ path, named, isRegular: true, matches, cells });
  } else if (isListed || matches > 0) {
    findings.items.push(path);
    findings.counts.push(matches);
    if (cells) findings.rows.push(cells);
  } else {
    findings.unlisted++;
  }
}

/**
 * The loops over files use `forEach`. With `for`, V8 would compile each whole method, with all that
 * it calls, several times over on each thread, and that took a quarter of a search's time.
 */
export class Scanner {
  private readonly taken: (MulchError | Target | Candidate)[] = [];

  /** Without a `search`, no file is read. */
  constructor(private readonly search: Search | undefined) {}

  scan(task: Task): Findings {
    const { search } = this;
    const bytesBefore = search?.bytes ?? 0;
    if ('lines' in task) task.lines.forEach((line) => this.takeLine(line, task.isChecked));
    else task.items.forEach((item) => this.take(item, task.listsEach));
    search?.flush();

    const bytes = (search?.bytes ?? 0) - bytesBefore;
    const findings: Findings = { items: [], counts: [], rows: [], unlisted: 0, done: 0, bytes };
    this.taken.splice(0).forEach((item) => addTo(findings, item));
    return findings;
  }

  private take(item: Item, listsEach: boolean): void {
    if (typeof item !== 'string')
      return item instanceof MulchError ? void this.taken.push(item) : this.takeTarget(item);
    if (this.search?.wantsNext()) this.read(item, false, listsEach);
    else this.taken.push({ path: item, named: false, isRegular: true });
  }

  private takeLine(line: string, isChecked: boolean): void {
    const { taken } = this;
    const record = parseRecord(line);
    if (!isChecked)
      return this.takeTarget({ path: record?.path ?? fromSpelling(line), named: false });
    if (!record) {
      const start = pathText(line.slice(0, SHOWN_OF_BAD_LINE) as BytePath);
      return void taken.push(new MulchError('BAD_LIST', `not a listing record: ${start}`));
    }
    const { path, size } = record;
    const isRegular = record.mode.startsWith('-');
    if (differenceFromFile(record)) taken.push({ path, named: false, isStale: true });
    else if (isRegular && this.search?.wantsNext()) this.read(path, false, true, size);
    else taken.push({ path, named: false, isRegular });
  }

  private takeTarget(target: Target): void {
    const { path, named, skip, isRegular, isDirectory } = target;
    if (skip || isDirectory || !this.search?.wantsNext()) return void this.taken.push(target);
    const stats = isRegular ? undefined : attempt(() => disk.lstat(native(path)));
    if (isRegular || stats?.isFile()) this.read(path, named, true, stats?.size);
    else this.taken.push(target);
  }

  private read(path: BytePath, named: boolean, isListed: boolean, size?: number): void {
    const candidate = { path, named, isListed, size, matches: undefined, cells: undefined };
    this.taken.push(candidate);
    this.search?.add(candidate);
  }
}

// The search ahead reads files before the editor does, to rule out those that need nothing. Such a file
// then costs an open, a read and a close.
//
// It may only ever conclude that there is nothing more to say about a file. That is sound, because it
// asks an engine with the run's own rules and options. For a file that is huge, binary, unreadable or
// worth a warning it has no answer, and that file goes the usual way. A small file that is not ruled out
// may get its preview or its new content here.
//
// For a small file, getting into and out of the engine costs more than the search. So the files that the
// engine allows to be joined are gathered in one buffer. A sieve picks those that could match, if the engine
// has one. Where that leaves most of them, they are searched together, and one by one only if that finds something.
import { defined } from '../../base/assert.js';
import { startsWithBom } from '../../base/bom.js';
import { attempt, rethrowUnless } from '../../base/errors.js';
import { LF } from '../../base/utf8.js';
import { disk } from '../../disk/calls.js';
import { closeAfterReading, openRegular } from '../../disk/content.js';
import { looksBinary } from '../../edit/select/binary.js';
import type { Engine } from '../../engine/engine.js';
import { readerOf } from '../../stream/source.js';
import { specOf, type EngineSpec } from '../engine-spec.js';
import { TaskBudget } from './budget.js';
import { ContentSearch, JOINED_BYTES } from './content-search.js';
import { detailsOf, type FileDetails, type FileToSearch } from './file-buffer.js';
import { EditAhead, sizeOfEdited, type Edited, type EditQuery } from './edit-ahead.js';

/** What to look for. It is plain data, so that it can be sent to another thread. */
export interface Query {
  /** The first is the run's own engine. A file in which one of the others finds something has no answer. */
  readonly engines: readonly [EngineSpec, ...EngineSpec[]];
  readonly skipsBinary: boolean;
  /** The count is all that the run wants, also of a file that has matches. */
  readonly onlyCounts: boolean;
  readonly edit?: EditQuery;
}

export function searchAheadFor(
  engine: Engine,
  wants: Omit<Query, 'engines'>,
  others: readonly EngineSpec[] = [],
): SearchAhead {
  return new SearchAhead({ engines: [specOf(engine), ...others.map(specOf)], ...wants });
}

/** In place of a number of matches: there is more to say about the file. */
export const NO_ANSWER = -1;

/** What a search has found out about some files, in their order. */
export interface Answers {
  /** It may end before the files do. The others have not been looked at. */
  matches: Int32Array;
  /** For a search that counts lines: what it has counted. */
  readonly cells?: readonly (Cells | undefined)[];
  /** By the number of the file. Such a file has `NO_ANSWER` for its matches. */
  edits?: Map<number, Edited>;
  /** The size of the files that need not be opened again. */
  bytes: number;
}

export type Cells = readonly (number | string)[];

// A second engine is not worth building for fewer.
const FEWEST_FILES = 16;
const MOST_UNREAD = 1024;
// After one of these errors, as after a failed system call, the usual way meets it again and reports it.
const REFUSALS = ['LIMIT', 'ENCODING', 'BAD_RULE'] as const;

export class SearchAhead {
  private built: ContentSearch | undefined;
  private editAhead: EditAhead | undefined;
  private files: readonly FileToSearch[] = [];
  /** What is left of the room for new contents. */
  private output: Uint8Array | undefined;
  private answers: Answers = { matches: new Int32Array(0), bytes: 0 };
  /** The numbers of the files in the buffer, and their ends. A line end follows each. */
  private readonly joined: number[] = [];
  private readonly ends: number[] = [];
  private hadMatch = false;
  private budget = new TaskBudget();
  /**
   * A file that goes further is read again there, which is waste where nearly all files do. So the
   * longer the row of such files, the more are passed on unread.
   */
  private goneFurther = 0;
  private toPassUnread = 0;
  private filesGiven = 0;

  constructor(readonly query: Query) {}

  get makesContents(): boolean {
    return this.query.edit?.isDryRun === false;
  }

  /** An edit is done ahead only with an `output`, which gets the new contents. */
  search(files: readonly FileToSearch[], output?: Uint8Array): Answers {
    this.answers = { matches: new Int32Array(files.length).fill(NO_ANSWER), bytes: 0 };
    if ((this.filesGiven += files.length) <= FEWEST_FILES) return this.answers;
    this.files = files;
    this.output = output;
    this.budget = new TaskBudget();
    const last = files.findIndex((file, index) => this.take(file, index));
    this.searchJoined();
    if (last >= 0) this.answers.matches = this.answers.matches.subarray(0, last + 1);
    return this.answers;
  }

  private get content(): ContentSearch {
    return (this.built ??= new ContentSearch(this.query.engines));
  }

  /** Returns true if the task is to end after this file. */
  private take(file: FileToSearch, index: number): boolean {
    if (--this.toPassUnread >= 0) return false;
    let fd: number | undefined;
    let isFull = false;
    try {
      const { buffer, joinsUsualFiles, lineEnds } = this.content;
      const path = typeof file === 'string' ? file : file.path;
      fd = openRegular(path);
      buffer.read(fd, typeof file === 'string' ? undefined : file.size);
      const isUsual =
        buffer.isUsual &&
        joinsUsualFiles &&
        (!lineEnds || (!buffer.hasCr && lineEnds.wantsLfIn(path)));
      if (isUsual || this.examine(detailsOf(file), index, fd)) {
        this.joined.push(index);
        this.ends.push(buffer.end);
        buffer.bytes[buffer.end] = LF;
        buffer.start = buffer.end + 1;
        isFull = buffer.start >= JOINED_BYTES;
      }
    } catch (error) {
      rethrowUnless(error, ...REFUSALS);
    } finally {
      if (fd !== undefined) closeAfterReading(fd);
    }
    if (isFull || this.goneFurther > 0) this.searchJoined();
    return this.budget.isSpent;
  }

  /** Returns true if the file that has just been read may be joined. Otherwise it is dealt with here. */
  private examine(file: FileDetails, index: number, fd: number): boolean {
    const { own, buffer, lineEnds } = this.content;
    const { content, isPartial, isUsual } = buffer;
    if (this.query.skipsBinary && !isUsual)
      if (looksBinary(content, own.options.encoding) || (own.ignoresBom && startsWithBom(content)))
        return false;
    if (isPartial) this.searchLarge(file, index, fd);
    if (isPartial || lineEnds?.prepare(file, content)) return false;
    if (this.content.mayJoin(content)) return true;
    this.searchAlone(index, content);
    return false;
  }

  private searchJoined(): void {
    const { joined, ends } = this;
    if (joined.length === 0) return;
    const { buffer, sieve, lineEnds } = this.content;
    lineEnds?.prepareJoined();
    const suspects = sieve?.suspectsAmong(0, ends) ?? [...joined.keys()];
    // Where the last files had matches, these likely have too, and would be searched twice.
    const areAllClear =
      suspects.length > Math.max(1, joined.length / 2) &&
      !this.hadMatch &&
      attempt(() => this.content.countIn(buffer.bytes.subarray(0, buffer.start)), ...REFUSALS) ===
        0;
    this.hadMatch = false;
    let suspect = areAllClear ? suspects.length : 0;
    let start = 0;
    ends.forEach((end, at) => {
      const index = defined(joined[at]);
      if (suspects[suspect] === at) {
        suspect++;
        this.searchAlone(index, buffer.bytes.subarray(start, end));
      } else this.judge(index, 0, end - start);
      start = end + 1;
    });
    joined.length = ends.length = buffer.start = 0;
  }

  private searchLarge(file: FileDetails, index: number, fd: number): void {
    const { content, query } = this;
    const { size } = disk.fstat(fd);
    this.budget.forLargeFile(size, () => {
      if (!content.lineEnds?.prepare(file, readerOf(fd)))
        this.judge(index, content.countInLarge(fd, query.onlyCounts), size);
    });
  }

  private searchAlone(index: number, content: Buffer): void {
    try {
      const count = this.content.countIn(content);
      if (count === 0 || !this.edit(index, content)) this.judge(index, count, content.length);
    } catch (error) {
      rethrowUnless(error, ...REFUSALS);
      this.judge(index, undefined, content.length);
    }
  }

  /** Returns whether the editor's work on the content has been done. */
  private edit(index: number, content: Buffer): boolean {
    const { query, answers, budget, output } = this;
    if (!query.edit || !(query.edit.isDryRun ? budget.allowsPreview : output)) return false;
    this.editAhead ??= new EditAhead(query.engines[0], query.edit);
    const file = detailsOf(defined(this.files[index]));
    const edited = output
      ? this.editAhead.edit(file, content, output)
      : this.editAhead.preview(file, content);
    if (!edited) return false;
    (answers.edits ??= new Map()).set(index, edited);
    if (edited.content) this.output = output?.subarray(edited.content.bytes.length);
    else answers.bytes += content.length;
    budget.addResult(sizeOfEdited(edited));
    this.hadMatch = true;
    this.goneFurther = 0;
    return true;
  }

  private judge(index: number, count: number | undefined, size: number): void {
    this.hadMatch ||= count !== 0;
    if (count === 0 || (count !== undefined && this.query.onlyCounts)) {
      this.answers.matches[index] = count;
      this.answers.bytes += size;
      this.goneFurther = 0;
    } else {
      this.toPassUnread = Math.min(MOST_UNREAD, Math.floor(2 ** (++this.goneFurther - 4)));
    }
  }
}

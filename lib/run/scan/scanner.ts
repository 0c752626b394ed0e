// Does one task: it reads the files, rules out those in which the rules cannot match, and hands the others
// to the examiner. A file that is ruled out costs an open, a read and a close.
//
// For a small file, getting into and out of the engine costs more than the search. So the files that may be
// joined are gathered in one buffer. A sieve picks those that could match, if the engines have one. Where that
// leaves most of them, they are searched together, and one by one only if that finds something.
import { assert, defined } from '../../base/assert.js';
import { attempt, MulchError, rethrowUnless } from '../../base/errors.js';
import { CHUNK_BYTES, MIB } from '../../base/limits.js';
import { native, type BytePath } from '../../base/paths.js';
import { milliseconds } from '../../base/platform.js';
import type { Yielder } from '../../base/scheduling.js';
import { EMPTY, LF } from '../../base/utf8.js';
import { disk } from '../../disk/calls.js';
import { closeAfterReading, openRegular } from '../../disk/content.js';
import { NEEDLE_REACH, Sieve } from '../../engine/sieve.js';
import { engineFrom, type EngineSpec } from '../engine-spec.js';
import {
  isQuiet,
  NO_MATCH,
  type Examination,
  type LineQuery,
  type Wants,
} from '../examine/examination.js';
import { Examiner, type Hooks } from '../examine/examiner.js';
import type { Input } from '../examine/input.js';
import type { Reading, Taking } from '../examine/reading.js';
import { sizeOf, TaskBudget } from './budget.js';
import { FileBuffer } from './file-buffer.js';
import { resultOf, type TaskResult } from './task-result.js';
import { itemsOf, type Listed, type Task } from './task.js';

/** What to look for. It is plain data, so that it can be sent to another thread. */
export interface ScanQuery {
  /** A file in which none of these engines matches needs nothing. The first is the job's own. */
  readonly subject: readonly EngineSpec[] | LineQuery;
  readonly taking: Taking;
  /** What to find out about the other files: their counts, a preview, or nothing. */
  readonly wants: 'counts' | Wants | undefined;
}

/** A larger file is left to the main thread, which can share it among the others. */
export const LARGEST_SCANNED = 64 * MIB;
/** With the next file, so many bytes still fit the processor's cache. */
const JOINED_BYTES = CHUNK_BYTES;
const BOM_BYTES = 4;
const BUFFER_BYTES = JOINED_BYTES + CHUNK_BYTES + 1;
// After one of these errors, as after a failed system call, the main thread meets it again and reports it.
const REFUSALS = ['LIMIT', 'ENCODING', 'BAD_RULE', 'IO'] as const;

type Candidate = BytePath | Listed;

/** To open a device can do harm, so a file is read only if it has been seen to be a regular one. */
function isRegular({ path, skip, isRegular, isStale }: Listed): boolean {
  return (
    !skip && !isStale && (isRegular ?? attempt(() => disk.lstat(native(path)).isFile()) === true)
  );
}

export class Scanner {
  private readonly counter: Examiner;
  private previewer: Examiner | undefined;
  private readonly sieve: Sieve | undefined;
  private readonly buffer: FileBuffer;
  private readonly joinsUsualFiles: boolean;
  private readonly hooks: Hooks;
  /** What follows is of the present task. A file that has no examination is left to the main thread. */
  private files: readonly (Candidate | MulchError)[] = [];
  private examined: (Examination | undefined)[] = [];
  private bytes = 0;
  private budget = new TaskBudget();
  /** The places of the files in the buffer, and their ends. A line end follows each. */
  private readonly joined: number[] = [];
  private readonly ends: number[] = [];
  private hadMatch = false;

  constructor(
    private readonly query: ScanQuery,
    yielder?: Yielder,
  ) {
    const { subject, taking, wants } = query;
    const counter = (this.counter = new Examiner(
      'measures' in subject
        ? subject
        : subject.map((spec) => engineFrom(spec, { countOnly: true })),
      taking,
    ));
    const { engines, lines } = counter;
    this.hooks = { yielder, stopsAtMatch: wants !== 'counts' };
    // Whether a file has a CR matters only to a conversion of line ends.
    this.joinsUsualFiles = this.mayJoin(EMPTY) && !engines.some(({ options }) => options.eol);
    this.sieve = Sieve.for(engines, BUFFER_BYTES);
    this.buffer = new FileBuffer(
      lines?.counter.room ?? this.sieve?.room ?? Buffer.allocUnsafeSlow(BUFFER_BYTES),
    );
  }

  async scan(task: Task): Promise<TaskResult> {
    const files = (this.files = itemsOf(task));
    this.buffer.isUndeclared = 'paths' in task && task.isUndeclared === true;
    this.examined = [];
    this.bytes = 0;
    this.budget = new TaskBudget();
    for (
      let place = 0, file;
      !this.budget.isSpent && (file = files[place]) !== undefined;
      place++
    ) {
      this.examined.push(undefined);
      if (typeof file !== 'string' && (file instanceof MulchError || !isRegular(file))) continue;
      const work = this.take(file, place);
      if (work) await work;
    }
    await this.searchJoined();
    return resultOf(files, this.examined, 'lines' in task || task.listsEach, this.bytes);
  }

  private mayJoin(content: Buffer): boolean {
    const { engines } = this.counter;
    return engines.length > 0 && engines.every((engine) => engine.mayJoin(content));
  }

  /** For most files there is no promise to wait for. */
  private take(file: Candidate, place: number): Promise<void> | undefined {
    const { buffer, counter } = this;
    const isBare = typeof file === 'string';
    buffer.path = isBare ? file : file.path;
    buffer.named = !isBare && file.named;
    let fd: number | undefined;
    let reading: Reading;
    try {
      fd = openRegular(buffer.path);
      buffer.read(fd, isBare ? undefined : file.size);
      reading = counter.reader.readingOf(buffer);
    } catch (error) {
      if (fd !== undefined) closeAfterReading(fd);
      return void rethrowUnless(error, ...REFUSALS);
    }
    if (buffer.isPartial && !reading.skip) return this.takeLarge(fd, place, reading);
    closeAfterReading(fd);
    if (counter.lines) return this.measure(place, reading);
    const joins =
      reading === counter.reader.plain &&
      ((buffer.isUsual && this.joinsUsualFiles) || this.mayJoin(buffer.head));
    if (!joins) return this.examine(buffer, place, reading, buffer.end - buffer.start);
    this.joined.push(place);
    this.ends.push(buffer.end);
    buffer.bytes[buffer.end] = LF;
    buffer.start = buffer.end + 1;
    return buffer.start >= JOINED_BYTES ? this.searchJoined() : undefined;
  }

  private measure(place: number, reading: Reading): undefined {
    const { buffer, counter, hooks } = this;
    const found = attempt(() => counter.examine(buffer, undefined, hooks, reading), ...REFUSALS);
    assert(!(found instanceof Promise), 'lines in memory are counted at once');
    if (found) this.note(place, found, buffer.end - buffer.start);
  }

  private async takeLarge(fd: number, place: number, reading: Reading): Promise<void> {
    const { buffer, sieve, counter } = this;
    const started = milliseconds();
    try {
      const { size } = disk.fstat(fd);
      // A file whose size is made up, as in /proc, may never end.
      if (size > LARGEST_SCANNED || size < CHUNK_BYTES) return;
      const { path, named, content, isUndeclared } = buffer;
      const head = Buffer.from(buffer.head.subarray(0, BOM_BYTES));
      const sieves = sieve && reading === counter.reader.plain && this.mayJoin(buffer.head);
      if (sieves && !this.hasNeedle(fd, sieve)) this.note(place, NO_MATCH, size);
      else await this.examine({ path, named, content, head, isUndeclared }, place, reading, size);
    } catch (error) {
      rethrowUnless(error);
    } finally {
      closeAfterReading(fd);
      this.budget.largeFilesMs += milliseconds() - started;
    }
  }

  /** The chunks overlap, so that each needle lies wholly within one. */
  private hasNeedle(fd: number, sieve: Sieve): boolean {
    const { buffer } = this;
    for (let at = 0; at <= LARGEST_SCANNED;) {
      if (sieve.suspectsAmong(buffer.start, [buffer.end]).length > 0) break;
      if (!buffer.isPartial) return false;
      buffer.read(fd, undefined, (at += CHUNK_BYTES - NEEDLE_REACH));
    }
    return true;
  }

  private async searchJoined(): Promise<void> {
    const { joined, ends, buffer } = this;
    if (joined.length === 0) return;
    const suspects = this.sieve?.suspectsAmong(0, ends) ?? [...joined.keys()];
    // Where the last files had matches, these likely have too, and would be searched twice.
    const areAllClear =
      suspects.length > Math.max(1, joined.length / 2) &&
      !this.hadMatch &&
      (await this.isClear(buffer.bytes.subarray(0, buffer.start)));
    this.hadMatch = false;
    let suspect = areAllClear ? suspects.length : 0;
    for (let at = 0, start = 0; at < joined.length; start = defined(ends[at++]) + 1) {
      const [place, end] = [defined(joined[at]), defined(ends[at])];
      if (suspects[suspect] !== at) {
        this.note(place, NO_MATCH, end - start);
        continue;
      }
      suspect++;
      const file = this.files[place] as Candidate;
      const { path, named } = typeof file === 'string' ? { path: file, named: false } : file;
      const content = buffer.bytes.subarray(start, end);
      const input = { path, named, content, head: content, isUndeclared: buffer.isUndeclared };
      await this.examine(input, place, this.counter.reader.plain, end - start);
    }
    joined.length = ends.length = buffer.start = 0;
  }

  private async isClear(content: Buffer): Promise<boolean> {
    const { counter } = this;
    const all = { path: undefined, named: false, head: EMPTY, content };
    try {
      return isQuiet(await counter.examine(all, undefined, this.hooks, counter.reader.plain));
    } catch (error) {
      rethrowUnless(error, ...REFUSALS);
      return false;
    }
  }

  /** A count is the cheapest way to see that a file needs nothing, so it comes before a preview. */
  private async examine(
    input: Input,
    place: number,
    reading: Reading,
    size: number,
  ): Promise<void> {
    const { subject, taking, wants } = this.query;
    const { budget, hooks } = this;
    try {
      const counted = await this.counter.examine(input, undefined, hooks, reading);
      this.hadMatch ||= counted.count > 0;
      if (wants === 'counts') return this.note(place, counted, size);
      if (counted.count === 0 && !counted.warnings)
        return this.note(place, isQuiet(counted) ? NO_MATCH : counted, size);
      if (!wants || 'measures' in subject || size >= CHUNK_BYTES || !budget.allowsPreview) return;
      this.previewer ??= new Examiner([engineFrom(defined(subject[0]))], taking);
      const preview = await this.previewer.examine(input, wants, hooks, reading);
      // A diff that has outgrown the memory cannot be sent.
      if (preview.diff && 'spool' in preview.diff) return preview.diff.spool.discard();
      budget.resultBytes += sizeOf(preview);
      this.note(place, preview, size);
    } catch (error) {
      rethrowUnless(error, ...REFUSALS);
    }
  }

  private note(place: number, examination: Examination, size: number): void {
    this.examined[place] = examination;
    this.bytes += size;
  }
}

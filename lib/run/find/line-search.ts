// Counts the lines of files ahead, on any thread. Like the search ahead, it has no answer for a file that is
// huge, binary, unreadable or worth a warning, and that file goes the usual way.
import { rethrowUnless } from '../../base/errors.js';
import { CHUNK_BYTES } from '../../base/limits.js';
import { disk } from '../../disk/calls.js';
import { closeAfterReading, contentOf, openRegular } from '../../disk/content.js';
import { newReadBuffer } from '../../disk/read-buffer.js';
import { looksBinary } from '../../edit/select/binary.js';
import { LineCounter, type Measure } from '../../stream/line-counter.js';
import { TaskBudget } from './budget.js';
import { FileBuffer, type FileToSearch } from './file-buffer.js';
import { NO_ANSWER, type Answers, type Cells } from './search-ahead.js';

export interface LineQuery {
  readonly measures: readonly Measure[];
  readonly encoding: string | undefined;
}

export class LineSearch {
  readonly makesContents = false;
  private readonly counter: LineCounter;
  private readonly buffer: FileBuffer;
  private readonly spare = newReadBuffer(CHUNK_BYTES);

  constructor(readonly query: LineQuery) {
    this.counter = new LineCounter(query.measures, query);
    this.buffer = new FileBuffer(this.counter.room);
  }

  search(files: readonly FileToSearch[]): Answers {
    const { counter, buffer, query } = this;
    const budget = new TaskBudget();
    const matches = new Int32Array(files.length).fill(NO_ANSWER);
    let bytes = 0;
    const cells: (Cells | undefined)[] = [];
    const cellsOf = (file: FileToSearch): Cells | undefined => {
      let fd: number | undefined;
      try {
        fd = openRegular(typeof file === 'string' ? file : file.path);
        buffer.read(fd, typeof file === 'string' ? undefined : file.size);
        if (buffer.isUsual && query.encoding === undefined) counter.countPlain(buffer.end);
        else if (!this.count(fd, budget)) return undefined;
        const { counts } = counter;
        matches[cells.length] = 0;
        bytes += counts.bytes;
        return query.measures.map((measure) => counts[measure]);
      } catch (error) {
        rethrowUnless(error);
        return undefined;
      } finally {
        if (fd !== undefined) closeAfterReading(fd);
      }
    };
    files.some((file) => {
      cells.push(cellsOf(file));
      return budget.isSpent;
    });
    return { matches: matches.subarray(0, cells.length), cells, bytes };
  }

  /** For the file whose start has just been read. Returns false if there is more to say about it than its counts. */
  private count(fd: number, budget: TaskBudget): boolean {
    const { counter, spare } = this;
    const { content, isPartial } = this.buffer;
    if (looksBinary(content, this.query.encoding)) return false;
    const countAll = (): boolean => {
      counter.reset();
      // The counter may write to its own room, in which the content lies.
      counter.push(spare.subarray(0, content.copy(spare)));
      if (isPartial) for (const chunk of contentOf(fd, CHUNK_BYTES)) counter.push(chunk);
      counter.end();
      return counter.warnings.length === 0;
    };
    return isPartial ? budget.forLargeFile(disk.fstat(fd).size, countAll) === true : countAll();
  }
}

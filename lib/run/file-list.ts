// A list of files that is being read, from a pipe or from a file.
import { toMulchError } from '../base/errors.js';
import { fromSpelling, pathText } from '../base/paths.js';
import { sleep } from '../base/scheduling.js';
import { exists } from '../disk/lookup.js';
import { readFileList } from '../stream/list-entries.js';
import type { StreamSource } from '../stream/source.js';
import { differenceFromFile, parseRecord } from '../tree/record.js';

const IDLE_MS = 50;

export class FileList {
  private first: readonly string[] = [];

  /** In a list that `isChecked`, each line must be a record of `filetree` that agrees with its file. */
  private constructor(
    private readonly source: AsyncGenerator<string[]>,
    readonly name: string,
    readonly isChecked: boolean,
  ) {}

  /** Reads up to the first entry, so that a list that is no good is refused before any work. */
  static async open(
    source: StreamSource,
    name: string,
    { nulDelimited = false, isChecked = false },
  ): Promise<FileList> {
    source.interruptible = true;
    const isPath = (entry: string): boolean =>
      exists(parseRecord(entry)?.path ?? fromSpelling(entry));
    const list = new FileList(readFileList(source, nulDelimited, isPath), name, isChecked);
    let first: string[] | undefined = [];
    while (first?.length === 0) first = await list.next();
    list.first = first ?? [];
    return list;
  }

  /** How the first record fails to agree with its file, if it does. */
  staleStart(): string | undefined {
    const record = parseRecord(this.first[0] ?? '');
    if (!record) return 'it is cut short';
    const difference = differenceFromFile(record);
    return difference && `${pathText(record.path)} ${difference}`;
  }

  /** The lines as they arrive. `idle` says that the next ones keep the reader waiting. */
  async *groups(): AsyncGenerator<readonly string[] | 'idle'> {
    for (let lines: readonly string[] | undefined = this.first; lines;) {
      yield lines;
      const next = this.next();
      const hasArrived = (): boolean => true;
      if (
        !(await Promise.race([
          next.then(hasArrived, hasArrived),
          sleep(IDLE_MS, { holdsProcess: false }),
        ]))
      )
        yield 'idle';
      lines = await next;
    }
  }

  private async next(): Promise<string[] | undefined> {
    try {
      const step = await this.source.next();
      return step.done ? undefined : step.value;
    } catch (error) {
      throw toMulchError(error, this.name);
    }
  }
}

import { MulchError, toMulchError } from '../base/errors.js';
import { pathText, type BytePath } from '../base/paths.js';
import { sleep } from '../base/scheduling.js';
import { exists } from '../disk/lookup.js';
import type { Target } from '../edit/outcome.js';
import { readFileList } from '../stream/list-entries.js';
import type { StreamSource } from '../stream/source.js';
import { differenceFromFile, parseRecord } from '../tree/record.js';
import type { CommandIo } from '../cli/output/command-io.js';

const IDLE_MS = 50;
const SHOWN_OF_BAD_LINE = 80;

export interface ListVisitor {
  /** Returns false to stop. */
  visit(targets: Iterable<Target>): Promise<boolean>;
  /** Called when the list keeps the work waiting. */
  onIdle(): Promise<unknown>;
  /** A file that this run has itself changed or made cannot be expected to agree with its record. */
  isExcused?(path: BytePath): boolean;
}

/** A list of files that is being read. In a `checked` one, each record must agree with its file. */
export class FileList {
  private constructor(
    private readonly batches: AsyncGenerator<string[]>,
    private readonly first: readonly string[],
    private readonly name: string,
    private readonly checked: boolean,
  ) {}

  /** Reads up to the first entry, so that a list that is no good is refused before any work. */
  static async open(
    source: StreamSource,
    name: string,
    { nulDelimited = false, checked = false },
  ): Promise<FileList> {
    source.interruptible = true;
    const batches = readFileList(source, nulDelimited, (entry) =>
      exists(parseRecord(entry)?.path ?? (entry as BytePath)),
    );
    let first: string[] | undefined = [];
    while (first?.length === 0) first = await nextOf(batches, name);
    return new FileList(batches, first ?? [], name, checked);
  }

  /** How the first record fails to agree with its file, if it does. */
  staleStart(): string | undefined {
    const record = parseRecord(this.first[0] ?? '');
    if (!record) return 'it is cut short';
    const difference = differenceFromFile(record);
    return difference && `${pathText(record.path)} ${difference}`;
  }

  async forEach(visitor: ListVisitor, io: CommandIo): Promise<void> {
    for (
      let batch: readonly string[] | undefined = this.first;
      batch;
      batch = await this.more(visitor)
    ) {
      if (!(await visitor.visit(this.targetsOf(batch, visitor, io)))) return;
    }
  }

  private *targetsOf(
    entries: readonly string[],
    visitor: ListVisitor,
    io: CommandIo,
  ): Generator<Target> {
    for (const entry of entries) {
      const target = this.targetOf(entry, visitor, io);
      if (target) yield target;
    }
  }

  private async more(visitor: ListVisitor): Promise<string[] | undefined> {
    const next = nextOf(this.batches, this.name);
    const arrived = next.then(
      () => true,
      () => true,
    );
    if (!(await Promise.race([arrived, sleep(IDLE_MS, { holdsProcess: false })])))
      await visitor.onIdle();
    return next;
  }

  private targetOf(entry: string, visitor: ListVisitor, io: CommandIo): Target | undefined {
    const record = parseRecord(entry);
    if (!this.checked) return { path: record?.path ?? (entry as BytePath), named: false };
    if (record && !differenceFromFile(record))
      return { path: record.path, named: false, isRegular: record.mode.startsWith('-') };
    if (record && visitor.isExcused?.(record.path)) return { path: record.path, named: false };
    const error = record
      ? new MulchError('BAD_LIST', 'left alone: it is no longer as the listing describes it', {
          path: pathText(record.path),
        })
      : new MulchError(
          'BAD_LIST',
          `not a listing record: ${pathText(entry.slice(0, SHOWN_OF_BAD_LINE) as BytePath)}`,
        );
    io.fail(error, this.name);
    return undefined;
  }
}

async function nextOf(
  batches: AsyncGenerator<string[]>,
  name: string,
): Promise<string[] | undefined> {
  try {
    const step = await batches.next();
    return step.done ? undefined : step.value;
  } catch (error) {
    throw toMulchError(error, name);
  }
}

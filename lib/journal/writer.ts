// Writes the journal of the run in progress.
import { defined } from '../base/assert.js';
import { attempt, reasonOf, rethrowIfBug } from '../base/errors.js';
import { thisProcess } from '../base/host.js';
import { ancestorsOf, directoryOf, isAtOrInside, nameOf, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';
import { tryFlock, writeAllSync } from '../disk/descriptor.js';
import { describeDirectory } from '../disk/identity.js';
import { currentDirectory } from '../disk/lookup.js';
import { syncDirectories, syncFile } from '../disk/sync.js';
import {
  formatLine,
  JOURNAL_VERSION,
  type EditLine,
  type JournalHeader,
  type JournalLine,
  type FolderLine,
  type MoveLine,
} from './format.js';
import { createJournal, runsIn, type RunRecord } from './runs.js';

const MOST_FAILURES = 8;
// Each run that changed nothing stops one bare `restbak`. So many in a row are enough for that.
const MOST_IDLE_RUNS = 20;
const LONGEST_COMMAND = 500;

type Unplaced<Line> = Omit<Line, 'in' | 'name' | 'at' | 'into'> & { readonly path: BytePath };

/** A step as the editor knows it, with whole paths. The journal works out its directories' numbers and its time. */
export type NewStep = Unplaced<EditLine> | Unplaced<MoveLine> | Unplaced<FolderLine>;

/** A command line without its arguments. */
export function programOf(command: string): string {
  return command.replace(/ .*/s, '');
}

function commonAncestor(a: BytePath, b: BytePath): BytePath {
  return defined([...ancestorsOf(a)].find((above) => isAtOrInside(above, b)));
}

/** It never throws for a failure of its own: it warns once, and the caller may ask `isComplete`. */
export class Journal {
  /** Why the last write or sync failed. */
  failure: unknown;
  private file: { record: RunRecord; fd: number; directory: BytePath } | undefined;
  private header: JournalHeader | undefined;
  private size = 0;
  /** Lines stay here until they are written, so a passing failure loses none. */
  private unwritten = '';
  private unsyncedFolders: BytePath[] = [];
  private failures = 0;
  private steps = 0;
  private readonly directories = new Map<BytePath, number>();
  private readonly trees: BytePath[] = [];

  constructor(
    private readonly token: string,
    private readonly command: string,
    private readonly onFailure: (reason: string) => void,
  ) {
    this.write();
  }

  /** Whether `restbak` will know all that has been added. */
  get isComplete(): boolean {
    return this.size > 0 && this.unwritten === '';
  }

  add(line: JournalLine): void {
    if (this.failures < MOST_FAILURES || this.unwritten === '') this.unwritten += formatLine(line);
  }

  /** Returns the step's number. Its directories must have been entered. */
  announce({ path, ...step }: NewStep): number {
    const place = { in: this.numberOf(path), name: nameOf(path), at: Date.now() };
    this.add(
      step.type === 'move'
        ? { ...step, ...place, into: this.numberOf(step.to), to: nameOf(step.to) }
        : { ...step, ...place },
    );
    return this.steps++;
  }

  /** Notes, on disk, that a directory is about to be moved entry by entry, or without paths that this is done. */
  async markSplit(paths?: { from: BytePath; to: BytePath }): Promise<boolean> {
    const { from, to } = paths ?? {};
    this.add(
      from && to
        ? {
            type: 'split',
            in: this.numberOf(from),
            name: nameOf(from),
            into: this.numberOf(to),
            to: nameOf(to),
          }
        : { type: 'joined' },
    );
    this.write();
    return this.sync();
  }

  /**
   * To be called before the first temporary file is made in `directory`. A sync for each directory
   * would cost too much, so only a `tree` above it is synced: after a power cut, that is searched.
   */
  async enter(directory: BytePath, sync: boolean): Promise<void> {
    if (this.directories.has(directory)) return;
    this.add({ type: 'directory', path: directory, ...describeDirectory(directory) });
    if (this.directories.size === 0 && this.file) tryFlock(this.file.fd, 'exclusive');
    this.directories.set(directory, this.directories.size);
    const isNewTree = sync && !this.trees.some((tree) => isAtOrInside(tree, directory));
    if (isNewTree) {
      const wider = commonAncestor(this.trees.at(-1) ?? directory, directory);
      const path = wider === '/' ? directory : wider;
      this.trees.push(path);
      this.add({ type: 'tree', path });
    }
    this.write();
    if (isNewTree) await this.sync();
  }

  /** Directories whose new names the journal relies on, and which its next sync is to include. */
  alsoSync(folders: readonly BytePath[]): void {
    this.unsyncedFolders.push(...folders);
  }

  write(): void {
    if (this.failures >= MOST_FAILURES) return;
    try {
      const bytes = Buffer.from(this.size === 0 ? this.begin() + this.unwritten : this.unwritten);
      writeAllSync(defined(this.file).fd, bytes, this.size);
      this.size += bytes.length;
      this.unwritten = '';
    } catch (error) {
      this.fail(error);
    }
  }

  /** Returns whether all that has been added is on disk. */
  async sync(): Promise<boolean> {
    if (!this.file) return false;
    const wasComplete = this.isComplete;
    const folders = this.unsyncedFolders.splice(0);
    const [failure, failures] = await Promise.all([
      syncFile(this.file.fd).catch((error: unknown) => error),
      syncDirectories(folders),
    ]);
    this.alsoSync([...failures.keys()]);
    const [error = failure] = failures.values();
    if (error) this.fail(error);
    return wasComplete && !error;
  }

  end(changed: number): void {
    this.add({ type: 'end', changed });
    this.write();
    const { file } = this;
    if (!file) return;
    if (this.steps === 0) attempt(() => this.eraseArguments(file.fd));
    attempt(() => disk.close(file.fd));
    if (this.steps === 0) attempt(() => dropIfOneOfMany(file.record, file.directory), 'JOURNAL');
  }

  /** For a run that was refused as a whole: it must not stand between `restbak` and the run before. */
  withdraw(): void {
    if (this.steps === 0) attempt(() => this.file?.record.file.remove());
  }

  /** A run without steps is never listed, so its user could not know that the journal has its strings. */
  private eraseArguments(fd: number): void {
    const { header } = this;
    if (!header || this.size === 0 || header.command === programOf(header.command)) return;
    const line = Buffer.alloc(Buffer.byteLength(formatLine(header)) - 1, ' ');
    line.write(JSON.stringify({ ...header, command: programOf(header.command) }));
    writeAllSync(fd, line, 0);
  }

  private numberOf(entry: BytePath): number {
    return defined(this.directories.get(directoryOf(entry)));
  }

  private begin(): string {
    const directory = currentDirectory();
    const { identity } = describeDirectory(directory);
    if (!this.file) {
      const { record, fd, unsynced } = createJournal(directory, identity);
      this.file = { record, fd, directory };
      this.alsoSync(unsynced);
    }
    const mark = thisProcess();
    // Without /proc, only the lock shows that this run is alive. Elsewhere it can wait for the first change.
    const flock = mark.started === '' ? tryFlock(this.file.fd, 'exclusive') === 'taken' : undefined;
    this.header = {
      mulchJournal: JOURNAL_VERSION,
      directory,
      identity,
      started: new Date().toISOString(),
      command: this.command.slice(0, LONGEST_COMMAND),
      token: this.token,
      process: { ...mark, flock },
    };
    return formatLine(this.header);
  }

  private fail(error: unknown): void {
    rethrowIfBug(error);
    this.failure = error;
    if (this.failures++ === 0) this.onFailure(reasonOf(error));
  }
}

function dropIfOneOfMany(record: RunRecord, directory: BytePath): void {
  const before = runsIn(directory)
    .filter(({ id }) => id < record.id)
    .slice(0, MOST_IDLE_RUNS);
  if (before.length === MOST_IDLE_RUNS && before.every((other) => other.read().steps === 0))
    record.file.remove();
}

import { defined } from '../../base/assert.js';
import { attempt, reasonOf } from '../../base/errors.js';
import { thisProcess } from '../../base/host.js';
import { directoryOf, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { writeAllSync } from '../../disk/descriptor.js';
import { currentDirectory } from '../../disk/lookup.js';
import { syncDirectory, syncFile } from '../../disk/sync.js';
import { formatLine, JOURNAL_VERSION, type JournalLine } from './format.js';
import { RunFolder } from './runs.js';

const MOST_FAILURES = 8;
// Each run that changed nothing stops one bare `restbak`. So many in a row are enough for that.
const MOST_IDLE_RUNS = 20;
const LONGEST_COMMAND = 500;

/** The journal of the run in progress. It never fails: it warns once, and the run goes on. */
export class Journal {
  private file: { folder: RunFolder; id: number; fd: number } | undefined;
  private size = 0;
  /** Lines stay here until they are written, so a passing failure loses none. */
  private unwritten: JournalLine[] = [];
  private failures = 0;
  private nameIsSynced = false;
  private hasEdits = false;
  private readonly directories = new Set<BytePath>();

  constructor(
    private readonly token: string,
    private readonly command: string,
    private readonly onWarning: (message: string) => void,
  ) {
    this.write();
  }

  /** Whether `restbak` will know all that has been added. */
  get isComplete(): boolean {
    return this.size > 0 && this.unwritten.length === 0;
  }

  add(line: JournalLine): void {
    this.hasEdits ||= line.type === 'edit';
    this.unwritten.push(line);
  }

  /** To be called before the first temporary file is made in `directory`. */
  enter(directory: BytePath): void {
    if (this.directories.has(directory)) return;
    this.directories.add(directory);
    this.add({ type: 'directory', path: directory });
    this.write();
  }

  write(): void {
    if (this.failures >= MOST_FAILURES) {
      this.unwritten.length = Math.min(this.unwritten.length, 1);
      return;
    }
    try {
      const lines = this.unwritten.map(formatLine).join('');
      const bytes = Buffer.from(this.size === 0 ? this.begin() + lines : lines);
      writeAllSync(defined(this.file).fd, bytes, this.size);
      this.size += bytes.length;
      this.unwritten = [];
    } catch (error) {
      this.fail(error);
    }
  }

  async sync(): Promise<void> {
    if (!this.file) return;
    const { fd, folder } = this.file;
    const folders = this.nameIsSynced ? [] : [folder.path, directoryOf(folder.path)];
    this.nameIsSynced = true;
    await Promise.all([syncFile(fd), ...folders.map(syncDirectory)]).catch((error) =>
      this.fail(error),
    );
  }

  end(changed: number): void {
    this.add({ type: 'end', changed });
    this.write();
    const { file } = this;
    if (!file) return;
    attempt(() => disk.close(file.fd));
    if (!this.hasEdits) attempt(() => this.dropIfOneOfMany(file.folder, file.id));
  }

  private begin(): string {
    const directory = currentDirectory();
    const folder = RunFolder.of(directory);
    this.file ??= { folder, ...folder.create() };
    return formatLine({
      mulchJournal: JOURNAL_VERSION,
      directory,
      started: new Date().toISOString(),
      command: this.command.slice(0, LONGEST_COMMAND),
      token: this.token,
      process: thisProcess(),
    });
  }

  private dropIfOneOfMany(folder: RunFolder, id: number): void {
    const before = folder
      .ids()
      .filter((other) => other < id)
      .slice(0, MOST_IDLE_RUNS);
    const isIdle = (other: number): boolean => folder.read(other).record.edits.length === 0;
    if (before.length === MOST_IDLE_RUNS && before.every(isIdle)) folder.remove(id);
  }

  private fail(error: unknown): void {
    if (this.failures++ > 0) return;
    const advice = 'to undo this run, name its files: restbak FILESPEC';
    this.onWarning(
      `cannot write the undo journal under $XDG_STATE_HOME (${reasonOf(error)}); ${advice}`,
    );
  }
}

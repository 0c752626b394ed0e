// Where journals are kept: a folder for each directory that runs were started in, a file for each run.
import { attempt, ignoring, toMulchError } from '../../base/errors.js';
import { isRunning, xdgDirectory } from '../../base/host.js';
import { joinPath, native, pathText, type BytePath } from '../../base/paths.js';
import { LF } from '../../base/utf8.js';
import { disk } from '../../disk/calls.js';
import { newHash } from '../../disk/content.js';
import { withDescriptor, writeAllSync } from '../../disk/descriptor.js';
import {
  formatLine,
  parseJournal,
  type JournalEdit,
  type JournalLine,
  type RunRecord,
} from './format.js';

export function stateFolder(): BytePath {
  return joinPath(xdgDirectory('XDG_STATE_HOME', '.local/state'), 'mulch');
}

function namesIn(folder: BytePath): string[] {
  try {
    return ignoring(['ENOENT', 'ENOTDIR'], () => disk.readdir(native(folder), 'latin1')) ?? [];
  } catch (error) {
    throw toMulchError(error, pathText(folder));
  }
}

export class RunFolder {
  private constructor(readonly path: BytePath) {}

  static of(directory: BytePath): RunFolder {
    const key = newHash().update(directory, 'latin1').digest('hex').slice(0, 32);
    return new RunFolder(joinPath(stateFolder(), `runs/${key}`));
  }

  static all(): RunFolder[] {
    const runs = joinPath(stateFolder(), 'runs');
    return namesIn(runs).map((name) => new RunFolder(joinPath(runs, name)));
  }

  /** Newest first. */
  ids(): number[] {
    const ids = namesIn(this.path).flatMap((name) => /^[1-9]\d*(?=\.jsonl$)/.exec(name) ?? []);
    return ids.map(Number).sort((a, b) => b - a);
  }

  fileOf(id: number): BytePath {
    return joinPath(this.path, `${id}.jsonl`);
  }

  /** Makes the journal of a new run, and returns it open. */
  create(): { id: number; fd: number } {
    for (let id = (this.ids()[0] ?? 0) + 1, tries = 0; ; id++, tries++) {
      disk.mkdir(native(this.path), { recursive: true, mode: 0o700 });
      // Another run may take the number, or a restore remove the empty folder.
      const raced = tries < 1000 ? ['EEXIST', 'ENOENT'] : [];
      const fd = ignoring(raced, () => disk.open(native(this.fileOf(id)), 'wx', 0o600));
      if (fd !== undefined) return { id, fd };
    }
  }

  read(id: number): Run {
    try {
      return new Run(this, id, disk.readFile(native(this.fileOf(id))));
    } catch (error) {
      throw toMulchError(error, pathText(this.fileOf(id)));
    }
  }

  remove(id: number): void {
    ignoring(['ENOENT'], () => disk.unlink(native(this.fileOf(id))));
    ignoring(['ENOTEMPTY', 'EEXIST', 'ENOENT'], () => disk.rmdir(native(this.path)));
  }
}

/** A stored run. */
export class Run {
  readonly record: RunRecord;
  private size: number;
  private writers: Map<string, number> | undefined;

  constructor(
    private readonly folder: RunFolder,
    readonly id: number,
    content: Buffer,
  ) {
    this.record = parseJournal(content.toString());
    this.size = content.lastIndexOf(LF) + 1;
  }

  get isLive(): boolean {
    const { header, changed } = this.record;
    return changed === undefined && header !== undefined && isRunning(header.process) === true;
  }

  /** The other run from the same directory that gave `path` the content with this hash. */
  writerOf(path: BytePath, hash: string | undefined): number | undefined {
    const editsOf = (id: number): [string, number][] =>
      this.folder.read(id).record.edits.map((edit) => [edit.new + edit.path, id]);
    this.writers ??= new Map(
      (attempt(() => this.folder.ids()) ?? [])
        .filter((id) => id !== this.id)
        .flatMap((id) => attempt(() => editsOf(id)) ?? []),
    );
    return this.writers.get(`${hash}${path}`);
  }

  /** Notes that nothing is left to do about the edit that made `backup`. */
  markDone(backup: BytePath): void {
    this.append({ type: 'void', backup });
  }

  /** Notes that the file is about to be written through its inode again, which a kill could tear. */
  unsettle({ path, backup, old, new: written }: JournalEdit): void {
    this.append({ type: 'edit', path, backup, old, new: written, keepInode: true });
  }

  private append(line: JournalLine): void {
    const bytes = Buffer.from(formatLine(line));
    // If this fails, the next restore still finds out from the content, or refuses.
    attempt(() =>
      withDescriptor(disk.open(native(this.folder.fileOf(this.id)), 'r+'), (fd) => {
        // Over a last line that was cut short, if there is one.
        writeAllSync(fd, bytes, this.size);
        this.size += bytes.length;
      }),
    );
  }

  remove(): void {
    this.folder.remove(this.id);
  }
}

// A run as its journal tells it. After `relocate`, the paths of its steps are those of today.
import { defined } from '../base/assert.js';
import {
  directoryOf,
  isAtOrInside,
  joinPath,
  nameOf,
  relativePath,
  resolvePath,
  type BytePath,
} from '../base/paths.js';
import { isSameDirectory } from '../disk/identity.js';
import { waitingName } from '../disk/temporary.js';
import { storeOf } from '../backup/state-folder.js';
import { DirectoryLocator } from './directory-locator.js';
import {
  isStepLine,
  JOURNAL_VERSION,
  parseHeader,
  parseLines,
  type DirectoryLine,
  type EditLine,
  type FolderLine,
  type JournalHeader,
  type JournalLine,
  type RenameLine,
  type StepLine,
} from './format.js';
import type { JournalFile } from './journal-file.js';
import { JournalState } from './journal-state.js';
import type {
  NumberedLine,
  RecordedEdit,
  RecordedFolder,
  RecordedMove,
  RunDirectory,
  Step,
} from './steps.js';
import type { TreeView } from './tree-view.js';
import { parseVersion1Lines, version1Line } from './version-1.js';
import { movesOfVersion2, type AnyMoveLine } from './version-2.js';

export type RecordedStep = RecordedEdit | RecordedMove | RecordedFolder;

/** A step that changes names. */
type NameLine = NumberedLine<AnyMoveLine | FolderLine>;

export class RecordedRun {
  /** Missing if the run was stopped before its first line was whole. */
  readonly header: JournalHeader | undefined;
  readonly state = new JournalState((line) => this.expectedPathOf(line));
  private locator: DirectoryLocator | undefined;
  private nameLines: NameLine[] | undefined;

  /** `movedTo` is where the directory that the run was started in is now, if that is known. */
  constructor(
    readonly file: JournalFile,
    readonly id: number,
    private readonly movedTo?: BytePath,
  ) {
    const [first] = file.texts();
    this.header = first === undefined ? undefined : parseHeader(first);
    for (const line of this.lines()) this.state.add(line);
  }

  /** Where the run was started. */
  get directory(): BytePath | undefined {
    return this.movedTo ?? this.header?.directory;
  }

  /** How many steps are still to be undone. */
  get steps(): number {
    return this.state.openSteps;
  }

  /** The folder of the run's stored backups. The journal lies in `runs/KEY` of the same state folder. */
  get store(): BytePath {
    const state = directoryOf(directoryOf(directoryOf(this.file.path)));
    return storeOf(defined(this.header).token, state);
  }

  get isLive(): boolean {
    const { header, file, state } = this;
    if (state.changed !== undefined || !header) return false;
    return file.isInUseBy(header.process, state.directories.length > 0);
  }

  /** A directory that was being moved entry by entry when the run, or its undo, was stopped. */
  get split(): { from: BytePath; to: BytePath } | undefined {
    const line = this.state.split;
    return line && { from: this.pathIn(line.in, line.name), to: this.pathIn(line.into, line.to) };
  }

  get directories(): RunDirectory[] {
    return this.state.directories.map((_, number) => this.directoryAt(number));
  }

  /** Looks where all of the run's directories are now. The answers hold until the next call. */
  relocate(view: TreeView): DirectoryLocator {
    const locator = (this.locator ??= this.newLocator(view));
    locator.refresh();
    const { directories } = this.state;
    for (const directory of directories.toSorted(
      (a, b) => a.expectedPath.length - b.expectedPath.length,
    ))
      locator.locate(directory);
    return locator;
  }

  /** The edits that are still to be undone, oldest first. They are read anew, and not kept. */
  *edits(): Generator<RecordedEdit> {
    const store = this.header && this.store;
    for (const { line, step, settled } of this.state.hasEdits ? this.openLines() : []) {
      if (line.type !== 'edit') continue;
      const directory = this.directoryAt(line.in);
      yield {
        step,
        directory,
        path: joinPath(directory.path, line.name),
        at: line.at,
        settled,
        backup:
          typeof line.backup === 'string'
            ? joinPath(directory.path, line.backup)
            : joinPath(defined(store), String(step)),
        stored: typeof line.backup === 'string' ? undefined : line.backup,
        old: line.old,
        new: line.new,
        time: this.state.has(step, 'untimed') ? undefined : line.time,
        keepInode: line.keepInode === true,
      };
    }
  }

  /** The moves that are still to be undone, oldest first. */
  moves(lines = this.openNameLines()): RecordedMove[] {
    return lines.flatMap((numbered) => {
      const { line, step } = numbered;
      if (line.type !== 'move') return [];
      const hiddenName = line.hiddenName ?? waitingName(defined(this.header).token, step);
      return {
        ...line,
        ...this.stepOf(numbered),
        into: this.directoryAt(line.into),
        to: this.pathIn(line.into, line.to),
        via: this.pathIn(line.in, hiddenName),
      };
    });
  }

  /** The directories that the run has made or removed, and that are still to be undone, oldest first. */
  folders(lines = this.openNameLines()): RecordedFolder[] {
    return lines.flatMap((numbered) =>
      numbered.line.type === 'move'
        ? []
        : { ...this.stepOf(numbered), metadata: numbered.line.metadata },
    );
  }

  /** The same steps by round, the newest first. Each round has the paths of the moment when it is asked for. */
  *rounds(): Generator<{ folders: RecordedFolder[]; moves: RecordedMove[] }> {
    const byRound: NameLine[][] = [];
    for (const line of this.openNameLines()) (byRound[line.round] ??= []).push(line);
    for (const lines of Object.values(byRound).reverse()) {
      this.locator?.refresh();
      yield { folders: this.folders(lines), moves: this.moves(lines) };
    }
  }

  /** Notes in memory that nothing is left to do about these steps. Returns the lines that say so. */
  markDone(steps: readonly RecordedStep[]): object[] {
    const secondSteps = steps.flatMap((step) => ('via' in step ? (step.secondStep ?? []) : []));
    const all = [...secondSteps.map((step) => ({ step })), ...steps];
    for (const { step } of all) this.state.add({ type: 'void', step });
    return all.map((step) => this.lineAbout('void', step));
  }

  /** Writes down that a directory is about to be moved entry by entry, or without paths that it is whole again. */
  recordSplit(paths?: { from: BytePath; to: BytePath }): boolean {
    const numberOf = (path: BytePath): number =>
      this.state.directories.findIndex(
        (directory) => this.locator?.located.get(directory)?.path === directoryOf(path),
      );
    const line: JournalLine = paths
      ? {
          type: 'split',
          in: numberOf(paths.from),
          name: nameOf(paths.from),
          into: numberOf(paths.to),
          to: nameOf(paths.to),
        }
      : { type: 'joined' };
    const isWritten =
      this.header?.mulchJournal === JOURNAL_VERSION && this.file.append([line], { sync: true });
    if (isWritten) this.state.add(line);
    return isWritten;
  }

  /** Writes down that the file is about to be written through its inode again, which a kill could tear. */
  recordUnsettled(edit: RecordedEdit): void {
    this.file.append([this.lineAbout('unsettled', edit)]);
  }

  isDone(step: number): boolean {
    return this.state.has(step, 'void');
  }

  private directoryAt(number: number): RunDirectory {
    const directory = defined(this.state.directories[number]);
    return this.locator?.locate(directory) ?? { ...directory, path: directory.expectedPath };
  }

  private pathIn(directory: number, name: string): BytePath {
    return joinPath(this.directoryAt(directory).path, name);
  }

  private stepOf({ line, step, settled }: NameLine): Step {
    const directory = this.directoryAt(line.in);
    return { step, directory, path: joinPath(directory.path, line.name), at: line.at, settled };
  }

  private newLocator(view: TreeView): DirectoryLocator {
    return new DirectoryLocator(
      {
        start: this.directory ?? ('/' as BytePath),
        directories: this.state.directories,
        removedDirectories: this.folders().flatMap(({ path, metadata }) => (metadata ? path : [])),
        renamedDirectories: this.moves().filter(({ isDirectory }) => isDirectory),
        isDone: (step) => this.isDone(step),
        results: () => this.results(),
      },
      view,
    );
  }

  private *results(): Generator<[BytePath, hash: string]> {
    const expected = (directory: number, name: string): BytePath =>
      joinPath(defined(this.state.directories[directory]).expectedPath, name);
    for (const { line } of this.openLines()) {
      if (line.type === 'move' && line.after) yield [expected(line.into, line.to), line.after];
      if (line.type !== 'edit') continue;
      yield [expected(line.in, line.name), line.new];
      if (typeof line.backup === 'string') yield [expected(line.in, line.backup), line.old];
    }
  }

  private lineAbout(type: 'void' | 'unsettled', step: RecordedEdit | Pick<Step, 'step'>): object {
    return this.header?.mulchJournal === 1 && 'backup' in step
      ? version1Line(type, step)
      : { type, step: step.step };
  }

  private *lines(): Generator<JournalLine> {
    const texts = this.file.texts();
    if (texts.next().done || !this.header) return;
    yield* this.header.mulchJournal === 1
      ? parseVersion1Lines(this.header, texts)
      : parseLines(texts);
  }

  private *openLines(): Generator<NumberedLine<StepLine>> {
    let step = -1;
    let round = 0;
    for (const line of this.lines()) {
      if (line.type === 'settled') round++;
      if (isStepLine(line) && !this.isDone(++step))
        yield { line, step, round, settled: this.state.isSettled(step) };
    }
  }

  private openNameLines(): NameLine[] {
    this.nameLines ??= this.state.hasRenames ? this.readNameLines() : [];
    return this.nameLines.filter(({ step }) => !this.isDone(step));
  }

  private readNameLines(): NameLine[] {
    const { mulchJournal: version, token } = defined(this.header);
    const lines: NameLine[] = [];
    const hops: NumberedLine<RenameLine>[] = [];
    const edits: EditLine[] = [];
    for (const { line, ...position } of this.openLines()) {
      if (line.type === 'rename') hops.push({ line, ...position });
      else if (line.type !== 'edit') lines.push({ line, ...position });
      else if (version === 2) edits.push(line);
    }
    return [...lines, ...movesOfVersion2(hops, edits, token)];
  }

  /** A directory inside the run's own has moved with it. One outside may have, if a parent of both did. */
  private expectedPathOf({ path, identity }: Omit<DirectoryLine, 'type'>): BytePath {
    const { directory } = defined(this.header);
    if (!this.movedTo || this.movedTo === directory) return path;
    const moved = resolvePath(this.movedTo, relativePath(directory, path));
    return isAtOrInside(directory, path) || (identity && isSameDirectory(identity, path, moved))
      ? moved
      : path;
  }
}

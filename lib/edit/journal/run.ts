// A run as its journal tells it, with each path as it is today, after any move of the run's directory.
import { defined } from '../../base/assert.js';
import { isRunning } from '../../base/host.js';
import {
  directoryOf,
  isAtOrInside,
  joinPath,
  relativePath,
  resolvePath,
  type BytePath,
} from '../../base/paths.js';
import { isSameDirectory, isUnmistakable, type DirectoryIdentity } from '../../disk/identity.js';
import { storeOf } from '../state-folder.js';
import {
  parseHeader,
  parseLines,
  type DirectoryLine,
  type EditLine,
  type JournalHeader,
  type JournalLine,
  type RenameLine,
  type StoredMetadata,
} from './format.js';
import type { JournalFile } from './journal-file.js';
import { MovedDirectories } from './moved-directories.js';
import { parseVersion1Lines, version1Line } from './version-1.js';

/** A directory in which the run worked. */
export interface Place {
  readonly path: BytePath;
  /** Version 1 recorded none. */
  readonly identity?: DirectoryIdentity;
  /** The path under which the run knew it. */
  readonly formerPath: BytePath;
}

interface Step {
  readonly step: number;
  readonly place: Place;
  readonly path: BytePath;
  readonly at: number;
  /** False if the run was stopped before it could say whether the step took place. */
  readonly settled: boolean;
}

export interface RecordedEdit extends Step {
  readonly backup: BytePath;
  /** Set for a backup in the store. */
  readonly stored?: StoredMetadata;
  readonly old: string;
  readonly new: string;
  /** The modification time that a backup beside the file must have, if that could be set. */
  readonly time?: number;
  readonly keepInode: boolean;
}

export interface RecordedRename extends Step {
  readonly to: BytePath;
  readonly inode: string;
  readonly isDirectory: boolean;
  /** Renames of one round do not depend on each other. Later rounds have higher numbers. */
  readonly round: number;
}

const FLAG = { void: 1, untimed: 2, unsettled: 4 } as const;

export class Run {
  /** Missing if the run was stopped before its first line was whole. */
  readonly header: JournalHeader | undefined;
  /** How many files were changed, if the run came to its end. */
  changed: number | undefined;
  /** How many edits and renames are still to be undone. */
  steps = 0;
  readonly places: Place[] = [];
  /** Directories below which a power cut may have left temporary files that `places` do not show. */
  readonly trees: BytePath[] = [];
  /** For each step, its FLAGs. */
  private readonly flags: number[] = [];
  private settledSteps = 0;
  private hasRenames = false;
  private hasEdits = false;

  /** `movedTo` is where the directory that the run was started in is now, if that is known. */
  constructor(
    readonly file: JournalFile,
    readonly id: number,
    private readonly movedTo?: BytePath,
  ) {
    const [first] = file.texts();
    this.header = first === undefined ? undefined : parseHeader(first);
    for (const line of this.lines()) this.note(line);
  }

  get directory(): BytePath | undefined {
    return this.movedTo ?? this.header?.directory;
  }

  /** The folder of the run's stored backups. The journal lies in `runs/KEY` of the same state folder. */
  get store(): BytePath {
    const state = directoryOf(directoryOf(directoryOf(this.file.path)));
    return storeOf(defined(this.header).token, state);
  }

  get isLive(): boolean {
    if (this.changed !== undefined || !this.header) return false;
    return isRunning(this.header.process) ?? this.file.isLocked;
  }

  /** Whether the run changed contents of which it kept no backups. */
  get lacksBackups(): boolean {
    return Boolean(this.changed) && !this.hasEdits;
  }

  /** Looks where the run's directories are now. This run or another may have renamed them. */
  relocate(): void {
    const moved = new MovedDirectories();
    this.places.forEach((place, index) => {
      const { path, identity } = place;
      // Without a time of birth, an inode number that is used again would lead to a stranger.
      if (!identity || !(this.hasRenames || isUnmistakable(identity)) || isStillThere(place))
        return;
      this.places[index] = {
        ...place,
        path: moved.find(path, identity, defined(this.directory)) ?? path,
      };
    });
  }

  /** The edits that are still to be undone, oldest first. They are read anew, and not kept. */
  *edits(): Generator<RecordedEdit> {
    const store = this.header && this.store;
    for (const { line, base } of this.openSteps()) {
      if (line.type !== 'edit') continue;
      const { step, place, path, at, settled } = base;
      const stored = typeof line.backup === 'string' ? undefined : line.backup;
      const backup =
        typeof line.backup === 'string'
          ? joinPath(place.path, line.backup)
          : joinPath(defined(store), String(step));
      const time = this.has(step, 'untimed') ? undefined : line.time;
      const keepInode = line.keepInode === true;
      yield {
        step,
        place,
        path,
        at,
        settled,
        backup,
        stored,
        old: line.old,
        new: line.new,
        time,
        keepInode,
      };
    }
  }

  /** The renames that are still to be undone, oldest first. */
  *renames(): Generator<RecordedRename> {
    if (!this.hasRenames) return;
    for (const { line, base, round } of this.openSteps()) {
      if (line.type !== 'rename') continue;
      const to = joinPath(base.place.path, line.to);
      yield { ...base, to, inode: line.inode, isDirectory: line.isDirectory === true, round };
    }
  }

  /** Notes that nothing is left to do about these steps. Returns whether the journal has taken that. */
  markDone(steps: readonly (RecordedEdit | RecordedRename)[], { sync = false } = {}): boolean {
    const isWritten = this.file.append(
      steps.map((step) => this.lineAbout('void', step)),
      { sync },
    );
    for (const { step } of steps) this.note({ type: 'void', step });
    return isWritten;
  }

  /** Notes that the file is about to be written through its inode again, which a kill could tear. */
  markUnsettled(edit: RecordedEdit): void {
    this.file.append([this.lineAbout('unsettled', edit)]);
  }

  private lineAbout(type: 'void' | 'unsettled', step: RecordedEdit | RecordedRename): object {
    return this.header?.mulchJournal === 1 && 'backup' in step
      ? version1Line(type, step)
      : { type, step: step.step };
  }

  private has(step: number, flag: keyof typeof FLAG): boolean {
    return ((this.flags[step] ?? FLAG.void) & FLAG[flag]) !== 0;
  }

  private *lines(): Generator<JournalLine> {
    const texts = this.file.texts();
    if (texts.next().done || !this.header) return;
    yield* this.header.mulchJournal === 1
      ? parseVersion1Lines(this.header, texts)
      : parseLines(texts);
  }

  private *openSteps(): Generator<{ line: EditLine | RenameLine; base: Step; round: number }> {
    let step = -1;
    let round = 0;
    for (const line of this.lines()) {
      if (line.type === 'settled') round++;
      if ((line.type !== 'edit' && line.type !== 'rename') || this.has(++step, 'void')) continue;
      const place = defined(this.places[line.in]);
      const settled = step < this.settledSteps && !this.has(step, 'unsettled');
      yield {
        line,
        round,
        base: { step, place, path: joinPath(place.path, line.name), at: line.at, settled },
      };
    }
  }

  private note(line: JournalLine): void {
    switch (line.type) {
      case 'directory':
        this.places.push({
          path: this.locate(line),
          identity: line.identity,
          formerPath: line.path,
        });
        break;
      case 'tree':
        this.trees.push(this.locate(line));
        break;
      case 'edit':
      case 'rename':
        this.hasRenames ||= line.type === 'rename';
        this.hasEdits ||= line.type === 'edit';
        this.flags.push(0);
        this.steps++;
        break;
      case 'settled':
        this.settledSteps = this.flags.length;
        break;
      case 'end':
        this.changed = line.changed;
        break;
      default:
        if (this.has(line.step, 'void')) break;
        this.flags[line.step] = defined(this.flags[line.step]) | FLAG[line.type];
        if (line.type === 'void') this.steps--;
    }
  }

  /** A directory inside the run's own has moved with it. One outside may have, if a parent of both did. */
  private locate({ path, identity }: Omit<DirectoryLine, 'type'>): BytePath {
    const { directory } = defined(this.header);
    if (!this.movedTo || this.movedTo === directory) return path;
    const moved = resolvePath(this.movedTo, relativePath(directory, path));
    return isAtOrInside(directory, path) || (identity && isSameDirectory(identity, path, moved))
      ? moved
      : path;
  }
}

/** Whether the directory at the place's path is the one that the run worked in, as far as can be known. */
export function isStillThere({ identity, formerPath, path }: Place): boolean {
  return !identity || isSameDirectory(identity, formerPath, path);
}

// Writes each file of one folder below another, as the rules make it. Every file is examined, and every new
// name is checked, before the first is written.
import { attempt, MulchError, succeeds, toMulchError, usageError } from '../base/errors.js';
import type { Message } from '../base/findings.js';
import {
  ancestorsOf,
  directoryOf,
  isAtOrInside,
  joinPath,
  native,
  pathText,
  resolvePath,
  type BytePath,
} from '../base/paths.js';
import { Yielder } from '../base/scheduling.js';
import { disk } from '../disk/calls.js';
import { currentDirectory, exists, leadsSomewhere, realPath } from '../disk/lookup.js';
import { changedMeanwhile } from '../edit/commit/install.js';
import { openOutput } from '../edit/output-file.js';
import { Namer } from '../edit/rename/namer.js';
import { faultInName } from '../edit/rename/plan.js';
import type { Engine } from '../engine/engine.js';
import { NO_COUNTS } from '../engine/stage.js';
import { chunksOf, withFile } from '../stream/source.js';
import { readDirectory } from '../tree/entries.js';
import { Walker, type ProjectOptions } from '../tree/walk.js';
import { NO_MATCH, type Examination } from './examine/examination.js';
import { Examiner, type Hooks } from './examine/examiner.js';
import { inputOfStream } from './examine/input.js';
import { Tally } from './expect/tally.js';
import { projectOf } from './selection.js';
import type { RunSettings } from './settings.js';

export interface CopiedEntry {
  readonly from: BytePath;
  readonly to: BytePath;
  /** Missing for a directory that is empty. */
  readonly examined?: Examination;
}

export interface CopyEvents {
  readonly onWarning: (message: Message, path: BytePath) => void;
  readonly onIgnored: () => void;
}

const PERMISSIONS = 0o777;
const OWNER = 0o700;

const absolute = (path: BytePath): BytePath =>
  path.startsWith('/') ? path : joinPath(currentDirectory(), path);

/** The real path of an entry that may not exist yet. */
function realPathToCome(path: BytePath): BytePath {
  const whole = absolute(path);
  const known = [...ancestorsOf(whole)].find(exists) ?? whole;
  return resolvePath(realPath(known), whole.slice(known.length).replace(/^\/+/, '') as BytePath);
}

const modeOf = (path: BytePath): number => disk.stat(native(path)).mode & PERMISSIONS;

export class FolderCopy {
  readonly tally: Tally;
  private readonly examiner: Examiner;
  private readonly namer: Namer | undefined;
  private readonly yielder = new Yielder();
  private readonly real: { readonly input: BytePath; readonly output: BytePath };

  constructor(
    private readonly input: BytePath,
    private readonly output: BytePath,
    engine: Engine,
    private readonly settings: Pick<RunSettings, 'rename' | 'move' | 'binary' | 'sync'>,
    private readonly events: CopyEvents,
  ) {
    if (!attempt(() => disk.stat(native(input)).isDirectory()))
      throw usageError(`${pathText(input)} is not a folder, so it cannot be written to one`);
    this.real = { input: realPath(input), output: realPathToCome(output) };
    if (isAtOrInside(this.real.input, this.real.output))
      throw usageError(`the output ${pathText(output)} lies in the input ${pathText(input)}`);
    this.tally = new Tally(engine, engine.options);
    this.examiner = new Examiner([engine], settings);
    this.namer = settings.rename ? new Namer(engine) : undefined;
  }

  /** Throws if any entry cannot be written as it should. The caller must look at `tally` too. */
  async plan(options: ProjectOptions): Promise<CopiedEntry[]> {
    const entries: CopiedEntry[] = [];
    for (const { path: from, isDirectory } of this.walk(options)) {
      try {
        const examined = isDirectory ? undefined : await this.count(from);
        const to = this.destinationOf(from);
        if (to) entries.push({ from, to, examined });
      } catch (error) {
        throw toMulchError(error, pathText(from));
      }
    }
    if (!this.tally.missed) refuseClashes(entries);
    return entries;
  }

  examine(path: BytePath, wants: { diff?: boolean }, hooks: Hooks = {}): Promise<Examination> {
    return withFile(path, async (source) =>
      this.examiner.examine(inputOfStream(source, path, false), wants, {
        ...hooks,
        yielder: this.yielder,
      }),
    );
  }

  async write({ from, to, examined }: CopiedEntry): Promise<void> {
    this.makeDirectory(examined ? directoryOf(to) : to, examined ? directoryOf(from) : from);
    if (!examined) return;
    const onWarning = (message: Message): void => this.events.onWarning(message, to);
    const file = openOutput(to, this.settings.sync === true, onWarning, modeOf(from));
    try {
      const output = (piece: Buffer): void => file.write(piece);
      if (examined.count > 0) {
        // A file that has turned binary since the plan gives no output, or a damaged one.
        if ((await this.examine(from, {}, { output })).skip) throw changedMeanwhile();
      } else
        await withFile(from, async (source) => {
          for await (const chunk of chunksOf(source)) {
            output(chunk);
            if (this.yielder.isDue) await this.yielder.yieldToEventLoop();
          }
        });
      await file.finish();
    } finally {
      file.abandon();
    }
  }

  /** The files, and the directories that are empty. */
  private *walk(given: ProjectOptions): Generator<{ path: BytePath; isDirectory: boolean }> {
    const selection = projectOf([this.input], { ...given, only: undefined });
    if (selection.kind !== 'project') return;
    const walker = new Walker(selection.options, {
      onError(error): void {
        throw error;
      },
      onIgnored: this.events.onIgnored,
    });
    const stack = selection.parts.filter((part) => 'steps' in part);
    while (stack.length > 0)
      for (const { path, type } of walker.advance(stack)) {
        const follows = type === 'symlink' && given.follow;
        const target = follows ? attempt(() => disk.stat(native(path))) : undefined;
        if (type === 'file' || target?.isFile()) yield { path, isDirectory: false };
        else if (type !== 'directory' && !target?.isDirectory())
          this.events.onWarning(
            { kind: 'not-copied', isLink: type === 'symlink' && !follows },
            path,
          );
        else if (readDirectory(path).length === 0) yield { path, isDirectory: true };
      }
  }

  private async count(path: BytePath): Promise<Examination> {
    const found = this.settings.rename === 'only' ? NO_MATCH : await this.examine(path, {});
    if (!found.skip) this.tally.add(path, found.byRule?.[0] ?? NO_COUNTS);
    return found;
  }

  /** Undefined if a placeholder in its name has no value. */
  private destinationOf(from: BytePath): BytePath | undefined {
    const { namer, real, input } = this;
    const path = from.slice(input.length).replace(/^\/+/, '') as BytePath;
    if (namer && this.tally.addName(from, namer.unfilledIn(path))) return undefined;
    const oldNames = path.split('/') as BytePath[];
    const names = this.settings.move
      ? ((namer?.move(path)?.newName ?? path).split('/') as BytePath[])
      : oldNames.map((name) => namer?.rename(name)?.newName ?? name);
    // The new name is not shown, because it may hold a value.
    const fault = names
      .filter((name) => !oldNames.includes(name))
      .map(faultInName)
      .find(Boolean);
    if (fault) throw new MulchError('RENAME', `cannot be written under its new name: ${fault}`);
    const to = joinPath(this.output, names.join('/'));
    const isDangling = [...ancestorsOf(absolute(to))].some(
      (each) => exists(each) && !leadsSomewhere(each),
    );
    const realTo = isDangling ? undefined : realPathToCome(to);
    if (!realTo || !isAtOrInside(real.output, realTo) || isAtOrInside(real.input, realTo))
      throw new MulchError(
        'RENAME',
        'its new path leads out of the output folder, or into the input',
      );
    return to;
  }

  /** A new directory gets the mode of its `model` in the input. */
  private makeDirectory(path: BytePath, model: BytePath): void {
    if (leadsSomewhere(path)) return;
    const isTop = realPathToCome(path) === this.real.output;
    const isModelTop = realPath(model) === this.real.input;
    if (isTop) disk.mkdir(native(directoryOf(path)), { recursive: true });
    else this.makeDirectory(directoryOf(path), isModelTop ? model : directoryOf(model));
    const mode = modeOf(isTop ? this.input : model) | OWNER;
    if (succeeds(['EEXIST'], () => disk.mkdir(native(path), mode & OWNER)))
      disk.chmod(native(path), mode);
  }
}

/** Two entries must not get one path, nor a file that of a directory. */
function refuseClashes(entries: readonly CopiedEntry[]): void {
  const files = new Map<BytePath, BytePath>();
  const refuse = (from: BytePath, other: string): never => {
    throw new MulchError('RENAME', `its new path is taken by ${other}`, { path: pathText(from) });
  };
  for (const { from, to, examined } of entries) {
    const rival = files.get(absolute(to));
    if (rival) refuse(from, pathText(rival));
    if (examined) files.set(absolute(to), from);
  }
  for (const { from, to, examined } of entries)
    for (const path of ancestorsOf(absolute(to))) {
      const isFile = path === absolute(to) && examined !== undefined;
      const rival = isFile ? undefined : files.get(path);
      if (rival) refuse(from, pathText(rival));
      const stats = attempt(() => disk.stat(native(path), { throwIfNoEntry: false }));
      if (stats && !(isFile ? stats.isFile() : stats.isDirectory()))
        refuse(from, 'an entry of another kind');
    }
}

// A run that edits files in place. The commands and the library all come here:
//
//   selection -> scan -> examine -> plan -> check -> commit -> events
//
// If only contents change, no file depends on another, so each goes straight to the editor. New names do
// depend on each other, and an expectation depends on all files, so such a run holds its files until it has
// them all. A preview is the same run with an editor that writes nothing.
import { debug } from '../base/debug.js';
import { attempt, MulchError, toMulchError } from '../base/errors.js';
import { nameOf, pathText, type BytePath } from '../base/paths.js';
import { Editor } from '../edit/editor.js';
import type { Outcome } from '../edit/outcome.js';
import { ownFileKind } from '../edit/select/directories.js';
import type { Target } from '../edit/target.js';
import type { Engine } from '../engine/engine.js';
import { hasExpectations } from '../options/options.js';
import { isDeclaringFile } from '../tree/declarations/declarations.js';
import { Contents, EventFailed } from './contents.js';
import type { RunEvents } from './events.js';
import { isQuiet } from './examine/examination.js';
import type { Scanned } from './examine/examine-target.js';
import type { Precheck } from './expect/precheck.js';
import type { Tally } from './expect/tally.js';
import { warningAboutSubmodules } from './git/submodules.js';
import { isIgnoreFile, protectionIn, type Protection } from './git/protection.js';
import { HeldFiles } from './held-files.js';
import { Renames } from './rename/renames.js';
import { scan } from './scan/queue.js';
import { mayRepeat, type Selection } from './selection.js';
import { checkSettings, type RunSettings } from './settings.js';
import { Threads } from './threads/threads.js';

export class Run {
  readonly threads: Threads;
  private readonly contents: Contents;
  private readonly editor: Editor;
  private readonly renames: Renames | undefined;
  private readonly precheck: Precheck | undefined;
  /** Set once no further file may be written before the selection has ended. */
  private isHolding: boolean;
  private visited = 0;
  private left: Protection['left'] = new Map();

  constructor(
    private readonly engine: Engine,
    private readonly options: RunSettings,
    private readonly events: RunEvents,
  ) {
    checkSettings(options, engine);
    this.threads = new Threads(options.threads);
    this.contents = new Contents(engine, options, events, this.threads);
    this.editor = new Editor({
      ...options,
      // A backup beside its file would keep the old directory from being emptied.
      prefersBeside: options.prefersBeside && !options.move,
      yielder: this.contents.yielder,
      apply: (file, target, draft) => this.contents.apply(file, target, draft),
      onWarning: events.onWarning,
      onOutcome: (outcome) => this.deliver(outcome),
    });
    this.renames = options.rename ? new Renames(engine, this.editor, options, events) : undefined;
    this.precheck = this.contents.precheck;
    this.isHolding = this.renames !== undefined || hasExpectations(engine.options);
  }

  /** Whether a bare `restbak` can take the run back. */
  get isRecorded(): boolean {
    return this.editor.isRecorded;
  }

  get usesStore(): boolean {
    return this.editor.context.store !== undefined;
  }

  /** What has been done so far, for a run that is interrupted. */
  get progress(): { changed: number; renamed: number } {
    return { changed: this.editor.changed, renamed: this.renames?.done ?? 0 };
  }

  /** If an expectation is not met, nothing is done, and the counts are returned. */
  async execute(selection: Selection): Promise<Tally | undefined> {
    const { editor, renames, precheck, contents } = this;
    try {
      const held = await this.scan(selection);
      if (precheck?.failure || precheck?.tally.missed) {
        editor.context.journal?.withdraw();
        if (!precheck.failure) return precheck.tally;
        const { code, message, cause } = precheck.failure;
        throw new MulchError(
          code,
          `nothing was changed, because not all matches can be counted: ${message}`,
          { cause },
        );
      }
      const moves = await renames?.plan(held);
      this.protect(moves ?? new Map(), held);
      await renames?.prepare();
      if (contents.diffs) contents.diffs.moves = moves;
      if (held.some((target) => this.mayChangeDeclarations(target)))
        contents.rememberDeclarations(held);
      for (const target of renames?.withContents(held) ?? held) await this.take(target);
      await editor.flush();
      await renames?.apply(held, contents.diffs?.shown ?? new Set());
      return undefined;
    } catch (error) {
      throw error instanceof EventFailed ? error.cause : error;
    } finally {
      this.threads.stop();
      await editor.close();
    }
  }

  /** Takes each file at once if it can, and returns the others. */
  private async scan(selection: Selection): Promise<Scanned[]> {
    const { editor, events, precheck, renames, options } = this;
    const nameFilter =
      options.scans === false || this.engine.options.env ? undefined : renames?.filter;
    const isNew = (target: Target): boolean =>
      !mayRepeat(selection) || typeof attempt(() => editor.selector.admit(target)) === 'object';
    const held = new HeldFiles({
      leavesContents: options.rename === 'only',
      quietAmong: (targets) =>
        this.needsEachFile()
          ? new Set()
          : (nameFilter?.quietAmong(targets) ??
            new Set(renames ? [] : targets.filter(({ isRegular }) => isRegular))),
      onPassedOver: (targets) => this.passOver(targets.filter(isNew).length),
    });
    const check = async (target: Scanned): Promise<void> => {
      events.onTurn?.(target.path);
      if (renames) precheck?.tally.addName(target.path, renames.unfilledIn(target));
      const hasContent = renames?.hasContent(target) ?? true;
      await held.add(hasContent && precheck ? await precheck.add(target) : target);
    };
    const onTrouble = (error: MulchError, otherwise: (error: MulchError) => void): void => {
      if (precheck) precheck.failure ??= toMulchError(error);
      else otherwise(error);
    };
    const visit = (target: Scanned): Promise<void> | void => {
      this.visited++;
      this.isHolding ||= this.mayChangeDeclarations(target) || this.mayExpose(target);
      return precheck ? check(target) : this.isHolding ? held.add(target) : this.take(target);
    };
    await scan(
      selection,
      this.contents.scanQuery,
      {
        visit,
        signal: options.signal,
        directories: editor.selector.directories,
        onRead: (bytes, unlisted) => {
          events.onBytes?.(bytes);
          return this.passOver(unlisted);
        },
        needsEachFile: (files) =>
          precheck !== undefined ||
          this.needsEachFile() ||
          (renames !== undefined && (nameFilter?.anyMatters(files) ?? true)),
        onError: (error) => onTrouble(error, events.onError),
        onIgnored: events.onIgnored,
        onIdle: () => editor.flush().then(events.onIdle),
        isExcused: (path) =>
          ownFileKind(nameOf(path)) !== undefined || editor.selector.hasSeen(path),
        hasQuit: () => this.hasQuit(),
      },
      this.threads,
    ).catch((error: MulchError) => {
      if (error instanceof EventFailed) throw error;
      onTrouble(error, events.onBreak);
    });
    return held.end();
  }

  /** A run goes by the ignore files and declarations as they were at its start, so it holds back an edit of those. */
  private mayChangeDeclarations({ path, examined }: Scanned): boolean {
    return !examined && !this.options.dryRun && isDeclaringFile(path);
  }

  private mayExpose({ path, examined }: Scanned): boolean {
    return isIgnoreFile(path) && examined?.count !== 0;
  }

  /** Keeps the run from exposing what an ignore file protects. */
  private protect(moves: ReadonlyMap<BytePath, BytePath>, held: Scanned[]): void {
    const edited = this.options.rename === 'only' ? [] : held;
    try {
      const { left, warnings } = protectionIn(moves, edited, this.engine);
      this.left = left;
      for (const warning of warnings) this.events.onWarning(warning);
    } catch (error) {
      this.editor.context.journal?.withdraw();
      throw error;
    }
  }

  /** Mostly there is no promise to wait for. */
  private take(target: Scanned): Promise<void> | void {
    const { editor } = this;
    const { examined } = target;
    if (this.hasQuit()) return;
    const { path } = target;
    const refusal = this.left.get(path);
    if (refusal) {
      const error = new MulchError('IO', refusal, { path: pathText(path) });
      return editor.report({ path, status: 'failed', count: 0, error });
    }
    const warning = examined?.count !== 0 && warningAboutSubmodules(path, this.engine);
    if (warning) this.events.onWarning(warning);
    const verdict = examined && attempt(() => editor.selector.admit(target) ?? 'seen');
    if (verdict === 'seen') return;
    if (!examined || typeof verdict !== 'object')
      return editor.add(typeof verdict === 'string' ? { ...target, skip: verdict } : target);
    return isQuiet(examined) && !this.renames && !this.needsEachFile()
      ? this.passOver(1)
      : editor.report(this.contents.conclude(target, verdict.path, examined));
  }

  private deliver(outcome: Outcome): Promise<void> | void {
    if (outcome.reason) debug('%s is skipped: %s', pathText(outcome.path), outcome.reason);
    this.events.onFiles?.(1);
    return this.renames ? this.renames.hold(outcome) : this.events.onOutcome(outcome);
  }

  private needsEachFile(): boolean {
    const { sampleFiles = 0, needsEachFile } = this.events;
    return this.visited < sampleFiles || (needsEachFile?.() ?? true);
  }

  private hasQuit(): boolean {
    return this.options.reviewer?.state === 'quit';
  }

  private passOver(files: number): Promise<void> | void {
    this.events.onUnchanged?.(files);
    this.events.onFiles?.(files);
    return this.editor.passOver(files);
  }
}

// Examines a file: it decides how the file is read, runs it through the rules, and returns what it has found.
// Edits, previews, counts, checks, filters and `lines` all come here, on any thread.
import { defined } from '../../base/assert.js';
import { MulchError } from '../../base/errors.js';
import { MIB } from '../../base/limits.js';
import { native } from '../../base/paths.js';
import type { Yielder } from '../../base/scheduling.js';
import { EMPTY } from '../../base/utf8.js';
import { disk } from '../../disk/calls.js';
import type { DraftSink } from '../../edit/draft/draft.js';
import type { ChangeSink } from '../../engine/changes/change.js';
import { compressionOf } from '../../engine/input-checks/compression.js';
import type { Engine, Inspector } from '../../engine/engine.js';
import { hasExpectations } from '../../options/options.js';
import { Comparison } from '../../stream/comparison.js';
import { discard, pour, pump, sideBySide, type EnginePump, type Sink } from '../../stream/pump.js';
import { observed } from '../../stream/source.js';
import { LeftoverSearch } from '../advice/leftovers.js';
import { DiffSink } from '../preview/preview.js';
import { SideEffects } from '../advice/side-effects.js';
import type { Examination, LineQuery, Wants } from './examination.js';
import { again, chunksOfInput, readerOfInput, type Input } from './input.js';
import { LineMeasures } from './line-measures.js';
import { Reader, type Reading, type Taking } from './reading.js';
import type { Survey } from './survey.js';

// A larger file is no source text, and a look at each of its matches would cost much more than its edit.
const LARGEST_WATCHED = 64 * MIB;

/** What only the caller's own thread can give. */
export interface Hooks {
  /** Gets the whole output. */
  readonly output?: Sink;
  /** With `compares`: gets the new content, if it differs. */
  readonly draft?: DraftSink;
  readonly sinks?: readonly ChangeSink[];
  readonly inspector?: Inspector;
  readonly onChunk?: (chunk: Buffer) => void;
  /** Read no further once something has matched. */
  readonly stopsAtMatch?: boolean;
  readonly yielder?: Yielder;
  /** The pump for a single engine, which may share a large input among threads. */
  readonly pump?: EnginePump;
}

type OpenExamination = { -readonly [Name in keyof Examination]: Examination[Name] };

const NO_WANTS: Wants = {};
const NO_HOOKS: Hooks = {};

async function addAll(survey: Survey, input: Input, { yielder }: Hooks): Promise<void> {
  for (const chunk of chunksOfInput(input)) {
    survey.add(chunk);
    if (yielder?.isDue) await yielder.yieldToEventLoop();
  }
}

export class Examiner {
  readonly reader: Reader;
  /** Each sees the whole input. Only the first may write. */
  readonly engines: readonly Engine[];
  readonly lines: LineMeasures | undefined;
  /** Those that the first engine has for every input. */
  private readonly ownSinks: readonly ChangeSink[];
  private diffs: DiffSink | undefined;
  private sideEffects: SideEffects | undefined;
  private leftovers: LeftoverSearch | null | undefined;

  constructor(subject: readonly Engine[] | LineQuery, taking: Taking) {
    const isLines = 'measures' in subject;
    this.engines = isLines ? [] : subject;
    this.lines = isLines ? new LineMeasures(subject) : undefined;
    const [engine] = this.engines;
    this.ownSinks = engine?.sinks ?? [];
    const options = isLines ? subject : defined(engine).options;
    this.reader = new Reader(taking, options, engine);
  }

  /**
   * It throws if the file cannot be read, or if the rules cannot do right by it. There is no promise to wait
   * for if the file is skipped, or if its lines are counted in memory.
   */
  examine(
    input: Input,
    wants = NO_WANTS,
    hooks = NO_HOOKS,
    reading: Reading = this.reader.readingOf(input),
  ): Promise<Examination> | Examination {
    const { skip, encoding } = reading;
    if (skip) return { skip, count: 0, compression: compressionOf(input.head) };
    return this.lines
      ? this.lines.measure(input, encoding, hooks)
      : this.judge(input, wants, hooks, reading);
  }

  private async judge(
    input: Input,
    wants: Wants,
    hooks: Hooks,
    reading: Reading,
  ): Promise<Examination> {
    const { refusal } = reading;
    const onlyLooks = hooks.stopsAtMatch && !wants.compares;
    const survey = onlyLooks ? undefined : this.reader.surveyFor(input, reading);
    // What these are given cannot be taken back, so for them the content is judged beforehand.
    const isShown = (hooks.sinks ?? hooks.inspector) !== undefined;
    if (survey && isShown) await addAll(survey, input, hooks);
    const isTrial = refusal !== undefined || (isShown && survey?.isBinary === true);
    // A file that is written may be too large to read twice.
    const onTheWay = !isShown && hooks.draft ? survey : undefined;
    if (isTrial) {
      const trial = { yielder: hooks.yielder, stopsAtMatch: true };
      const { count } = await this.apply(again(input), NO_WANTS, trial, reading);
      if (count > 0 && refusal) throw new MulchError('ENCODING', refusal);
      const reason = count > 0 && survey && this.reader.reasonAfter(survey, input);
      if (reason) return { skip: reason, count: 0 };
    }
    const found = await this.apply(input, wants, hooks, reading, onTheWay);
    if (!survey || (found.count === 0 && !found.byRule?.[0]?.unfilled) || input.path === undefined)
      return found;
    if (!isShown && !onTheWay) await addAll(survey, input, hooks);
    const reason = this.reader.reasonAfter(survey, input);
    if (reason && found.diff && 'spool' in found.diff) found.diff.spool.discard();
    return reason ? { skip: reason, count: 0 } : found;
  }

  private async apply(
    input: Input,
    wants: Wants,
    hooks: Hooks,
    reading: Reading,
    survey?: Survey,
  ): Promise<Examination> {
    const engine = defined(this.engines[0]);
    const { content } = input;
    const size = Buffer.isBuffer(content) ? content.length : (content.size ?? 0);
    const diffs = wants.diff ? (this.diffs ??= new DiffSink()) : undefined;
    const sideEffects =
      wants.sideEffects && size <= LARGEST_WATCHED
        ? (this.sideEffects ??= new SideEffects(engine))
        : undefined;
    if (wants.leftoversIn) this.leftovers ??= LeftoverSearch.for(engine) ?? null;
    const leftovers = (wants.leftoversIn && this.leftovers) || undefined;
    for (const { facts } of this.engines) {
      facts.lineEnd = reading.lineEnd;
      facts.encoding = reading.encoding;
      facts.keepsEnd = reading.keepsEnd;
      facts.keepsBom = reading.keepsBom;
    }
    engine.tracksIdle ||= wants.compares === true;
    engine.inspector = hooks.inspector;
    engine.sinks = this.ownSinks.concat(hooks.sinks ?? [], diffs ?? [], sideEffects ?? []);

    const differs = await this.feed(input, wants, hooks, leftovers, survey);

    const found = this.counts();
    if (reading.leaves) found.leaves = reading.leaves;
    if (leftovers?.found.size) found.left = [...leftovers.found.values()];
    if (wants.compares) found.idle = engine.idle;
    if (diffs && differs !== false) found.diff = diffs.body(found.count);
    if (!differs) return found;
    found.differs = true;
    if (engine.options.caseStyles) found.spellings = engine.spellings;
    const links = wants.keepInode
      ? 1
      : (input.links ?? disk.stat(native(defined(input.path))).nlink);
    if (links > 1)
      found.warnings = [...(found.warnings ?? []), { kind: 'other-hard-links', links: links - 1 }];
    return Object.assign(found, sideEffects?.found);
  }

  /** Runs the content through the engines. Returns whether the output differs from it, if that is wanted. */
  private async feed(
    input: Input,
    { compares, leftoversIn = 0 }: Wants,
    { output = discard, draft, onChunk, stopsAtMatch, yielder, pump: ownPump }: Hooks,
    leftovers: LeftoverSearch | undefined,
    survey: Survey | undefined,
  ): Promise<boolean | undefined> {
    const { engines } = this;
    const { content } = input;
    const engine = defined(engines[0]);
    const comparison = compares ? new Comparison(defined(readerOfInput(input))) : undefined;
    let [read, differs] = [0, false];
    const observe = (chunk: Buffer): void => {
      onChunk?.(chunk);
      draft?.noteOld(chunk);
      survey?.add(chunk);
      if (read < leftoversIn) leftovers?.push(chunk);
      read += chunk.length;
      if (comparison) comparison.read = read;
    };
    const onDifference = (piece: Buffer): Promise<void> | undefined => {
      differs = true;
      return draft?.begin(defined(comparison), piece);
    };
    const compare: Sink = (piece) =>
      differs
        ? draft?.write(piece)
        : comparison?.agreesWith(piece, engine.count > 0) || onDifference(piece);
    const sink = comparison ? compare : output;

    leftovers?.reset();
    if (Buffer.isBuffer(content)) {
      observe(content);
      for (const each of engines) {
        each.reset();
        await pour(each.end(content), sink, yielder);
      }
    } else if (ownPump) {
      await ownPump(observed(content, observe), sink, yielder);
    } else {
      const stop = (): Promise<'stop'> | undefined =>
        stopsAtMatch && engines.some(({ count }) => count > 0)
          ? Promise.resolve('stop')
          : undefined;
      await pump(observed(content, observe), sideBySide(engines), sink, yielder, stop);
    }
    leftovers?.end();
    if (comparison && !differs && comparison.agreed !== read) await onDifference(EMPTY);
    return comparison && differs;
  }

  private counts(): OpenExamination {
    const { engines } = this;
    const found: OpenExamination = { count: 0 };
    for (const engine of engines) {
      found.count += engine.count;
      for (const warning of engine.warnings())
        if (!found.warnings?.some(({ kind }) => kind === warning.kind))
          found.warnings = [...(found.warnings ?? []), warning];
    }
    if (engines.length > 1) found.cells = engines.map(({ count }) => count);
    if (engines.some(({ options }) => hasExpectations(options)))
      found.byRule = engines.map(({ countsByRule }) => countsByRule);
    return found;
  }
}

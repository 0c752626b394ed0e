// Rules and bytes to bytes, for one input after another. It is synchronous, and free of I/O.
//
// The engine finds out an input's encoding, and sends it down a route of stages: a decoder if it needs
// one, a pass for each rule or group of rules, and an encoder. Each stage holds back only what could still
// become a match, so memory does not depend on the input.
import { isAscii } from 'node:buffer';
import { assert, defined } from '../base/assert.js';
import { startsWithBom } from '../base/bom.js';
import { usageError, type MulchError } from '../base/errors.js';
import type { Finding } from '../base/findings.js';
import { CR, EMPTY, LF } from '../base/utf8.js';
import { checkRules, isTextRule, type Rule } from '../rules/rule.js';
import { builtInRules } from './built-in/rules.js';
import type { ChangeSink } from './changes/change.js';
import { ChangeTracker } from './changes/tracker.js';
import { BomSniffer } from './encodings/bom-sniffer.js';
import type { Charset } from './encodings/charset.js';
import { AS_BYTES, BY_BOM, chooseEncoding, type EncodingChoice } from './encodings/choice.js';
import type { SpellingCount } from './match-counts.js';
import { areWithinLines } from './lines/cuts.js';
import { CodePageWatch } from './input-checks/code-page-watch.js';
import { hasTellingStart, MismatchDetector } from './input-checks/mismatch.js';
import { addsRules, allows, hasExpectations, resolveOptions } from '../options/options.js';
import { addPartCounts, takePartCounts, type PartCounts } from './parts.js';
import type { EngineOptions } from './passes.js';
import { RegexStage } from './regex/regex-stage.js';
import type { Pattern } from './regex/syntax/parse.js';
import { errorAboutAngles } from './regex/syntax/unclear-pattern.js';
import { callReplacer } from './replacer.js';
import { Router, type Route } from './router.js';
import {
  drain,
  flushAll,
  pastWatchers,
  pushThrough,
  type InputFacts,
  type Match,
  type Needles,
  type Pieces,
  NO_COUNTS,
  type RuleCounts,
} from './stage.js';

/** Decides on single matches. Passes are numbered in the order in which they run. */
export interface Inspector {
  /** False leaves the match as it is, and bytes take the place of its replacement. */
  accepts(match: Match, pass: number): boolean | Buffer;
}

export function autoNeedsFiles(): MulchError {
  return usageError({ kind: 'auto-without-file' });
}

/** Who looks at the single matches of an input. With nobody, the passes take their fastest form. */
type Audience = 'nobody' | 'sinks' | 'inspector';

/** All of an engine but the names of encodings. A program that needs none can be bundled without their tables. */
export class CoreEngine {
  /** These two serve each input for which `reset` is given no others. */
  sinks: readonly ChangeSink[] = [];
  inspector: Inspector | undefined;
  /** Whether `idle` is counted, from the next input on. */
  tracksIdle = false;
  readonly options: EngineOptions;
  /** The caller's rules, and those that the options add. */
  readonly allRules: readonly Rule[];
  /** A caller that knows the file sets these before each input. */
  readonly facts: InputFacts;
  /** It takes even UTF-16 with a BOM for bytes, because a rule names bytes. */
  readonly ignoresBom: boolean;
  private readonly patterns: readonly Pattern[];
  private readonly encoding: EncodingChoice;
  private readonly detector: MismatchDetector | undefined;
  private readonly sniffer: BomSniffer;
  private readonly joinsInputs: boolean;
  private cutsInputs: boolean | undefined;
  private readonly routers: Partial<Record<Audience, Router>> = {};
  /** The same for each encoding that has been declared. */
  private readonly declared = new Map<
    string,
    { charset: Charset | undefined; routers: CoreEngine['routers'] }
  >();
  private readonly tracker = new ChangeTracker();
  /** What follows is of the present input. It has a route once its encoding is known. */
  private current: Pick<CoreEngine, 'sinks' | 'inspector'> = { sinks: [], inspector: undefined };
  private route: Route | undefined;
  private isPart = false;
  private declined = 0;
  /** The matches that other engines have found in parts of it, unless the passes keep them. */
  private inParts = 0;

  constructor(
    readonly rules: readonly Rule[],
    given: EngineOptions = {},
  ) {
    checkRules(rules);
    const options = (this.options = resolveOptions(given));
    const hasRegExps = rules.some(({ regExp }) => regExp);
    const byDefault = (): EncodingChoice =>
      !options.isUtf8 && rules.every(isTextRule) ? BY_BOM : AS_BYTES;
    this.encoding =
      options.encoding === undefined ? byDefault() : this.encodingNamed(options.encoding);
    this.ignoresBom = options.encoding === undefined && this.encoding === AS_BYTES;
    this.allRules = addsRules(options) ? [...rules, ...builtInRules(options)] : rules;
    this.facts = { isBytes: true, lineEnd: options.eol };
    this.joinsInputs = this.encoding === BY_BOM && !hasRegExps && allows(options, 'mayJoin');
    this.sniffer = new BomSniffer(this.encoding);
    const { passes } = this.routerFor('nobody').plan;
    const regexStages = passes.filter((pass) => pass instanceof RegexStage);
    this.patterns = regexStages.flatMap(({ patterns }) => patterns);
    if (options.encoding === undefined && !hasRegExps)
      this.detector = new MismatchDetector(rules, this.patterns, options, this.codePageWatch());
  }

  /** Matches so far in this input, summed over the rules. */
  get count(): number {
    let sum = this.inParts - this.declined;
    for (const pass of this.route?.passes ?? []) sum += pass.count;
    return sum;
  }

  /** In this input, and only if something is expected of them. */
  get countsByRule(): RuleCounts {
    const passes = this.route?.passes ?? [];
    const unfilled = passes.find((pass) => pass.unfilled?.size)?.unfilled;
    if (!hasExpectations(this.options) || (this.count === 0 && !unfilled)) return NO_COUNTS;
    const all = passes.flatMap(({ rules = [], counts }) =>
      rules.map((_, rule) => counts?.of(rule) ?? 0),
    );
    const counts = new Map(all.flatMap((count, rule) => (count > 0 ? [[rule, count]] : [])));
    return unfilled ? Object.assign(counts, { unfilled }) : counts;
  }

  /** The matches in this input that were replaced by the very same bytes. */
  get idle(): number {
    return (this.route?.passes ?? []).reduce((sum, { counts }) => sum + (counts?.idle ?? 0), 0);
  }

  /** With `tracksIdle` and case styles: each spelling that has been changed in this input. */
  get spellings(): SpellingCount[] {
    const all = (this.route?.passes ?? []).flatMap(({ counts }) => [
      ...(counts?.spellings.values() ?? []),
    ]);
    return all.filter(({ count }) => count > 0);
  }

  /**
   * Whether a whole input may be searched along with others, with a line end after each. If that finds no
   * match and gives no warning, this input would not either. So it must read the same in any place: a BOM
   * and the signs behind some warnings count only at the start, a last CR would become half of a line end, and
   * other CRs end lines only where there is no LF.
   */
  mayJoin(input: Buffer): boolean {
    if (!this.joinsInputs || startsWithBom(input) || hasTellingStart(input)) return false;
    if (this.options.eol) return !input.includes(CR);
    return input[input.length - 1] !== CR && (input.includes(LF) || !input.includes(CR));
  }

  /** Those of each pass, if an input that may be joined and holds none of them has no match and no warning. */
  get needles(): readonly Needles[] | undefined {
    if (!this.joinsInputs || this.detector?.watchesWholeInput) return undefined;
    const all = this.routerFor('nobody').plan.passes.map(({ needles }) => needles);
    return all.every((needles) => needles !== undefined) ? all : undefined;
  }

  /** Whether the rest of this input may be cut at its line ends, and other engines be given some of the parts. */
  get mayCut(): boolean {
    const { rules, options, current, route, facts } = this;
    this.cutsInputs ??=
      allows(options, 'mayCut') &&
      !rules.some(({ regExp, replace }) => regExp ?? replace) &&
      areWithinLines(rules, options);
    const isPlain = facts.isBytes && facts.lineEnd === options.eol && !facts.keepsBom;
    const isWatched = current.inspector !== undefined || current.sinks.length > 0;
    const stagesAllowIt = route?.stages.every(({ forbidsCut }) => !forbidsCut) === true;
    return this.cutsInputs && stagesAllowIt && isPlain && !isWatched;
  }

  /** Starts on lines from the middle of an input, where a BOM is a character like any other. */
  resetToMiddle(): void {
    this.reset([]);
    this.isPart = true;
    for (const stage of this.enter(undefined).stages) stage.skip?.(Buffer.of(LF));
  }

  /** After `end`, for the engine that is to pass over these lines. */
  takePartCounts(): PartCounts {
    return takePartCounts(defined(this.route).passes);
  }

  /** Ends the output for the lines so far, and takes the next ones as done by another engine. */
  *passOver(lines: Buffer, part: PartCounts): Pieces {
    const { stages, passes } = defined(this.route);
    yield* flushAll(stages);
    for (const stage of stages) stage.skip?.(lines);
    this.inParts += addPartCounts(part, passes);
  }

  /** Starts on another input. */
  reset(sinks = this.sinks, inspector = this.inspector): void {
    for (const stage of this.route?.stages ?? []) stage.reset();
    this.route = undefined;
    this.declined = this.inParts = 0;
    this.isPart = false;
    this.sniffer.reset();
    this.current = { sinks, inspector };
    for (const sink of sinks) sink.reset?.();
  }

  /** Room to read the next chunk into, which saves `push` a copy. `push` may then overwrite it. */
  inputBuffer(): Buffer | undefined {
    const stages = this.route?.stages ?? [];
    return stages[pastWatchers(stages, 0, EMPTY)]?.inputBuffer?.();
  }

  push(chunk: Buffer): Pieces {
    return this.current.sinks.length > 0 ? this.tracked(chunk, false) : this.process(chunk, false);
  }

  /** To give the last chunk here saves a round through the stages, which counts for a small input. */
  end(chunk = EMPTY): Pieces {
    return this.current.sinks.length > 0 ? this.tracked(chunk, true) : this.process(chunk, true);
  }

  /** The count for a whole input. */
  countIn(input: Buffer): number {
    this.reset([]);
    drain(flushAll(this.enter(defined(this.sniffer.add(input, true)).charset).stages, input));
    return this.count;
  }

  /** After `end`: signs that the input is not in the form that the rules expect. */
  warnings(): Finding[] {
    const { stages = [], passes = [], detector } = this.route ?? {};
    const warnings = detector?.warnings(this.count, passes) ?? [];
    if (this.count > 0) for (const stage of stages) warnings.push(...(stage.warnings?.() ?? []));
    return warnings;
  }

  /** Whether no output can come before the whole input has been read. */
  get holdsWholeInput(): boolean {
    return this.options.multiline === true && this.patterns.some(({ needsV8For }) => needsV8For);
  }

  /** For a caller that has found no match in any of its inputs. Set if that may be a wrong result. */
  get errorWithoutMatch(): MulchError | undefined {
    return errorAboutAngles(this.patterns);
  }

  /** An engine of the same kind. */
  another(rules: readonly Rule[], options: EngineOptions): CoreEngine {
    return new (this.constructor as typeof CoreEngine)(rules, options);
  }

  protected encodingNamed(name: string, isDeclared = false): EncodingChoice {
    assert(name === 'bytes' && !isDeclared, 'only a full engine is given the name of an encoding');
    return AS_BYTES;
  }

  protected codePageWatch(): CodePageWatch | undefined {
    return undefined;
  }

  private *process(chunk: Buffer, last: boolean): Pieces {
    const start = this.route ? undefined : this.sniffer.add(chunk, last);
    const route = start ? this.enter(start.charset) : this.route;
    if (route) yield* (last ? flushAll : pushThrough)(route.stages, start?.head ?? chunk);
    if (last && !this.isPart) route?.detector?.end(route.passes);
  }

  private *tracked(chunk: Buffer, last: boolean): Pieces {
    const { sinks } = this.current;
    if (chunk.length > 0) for (const sink of sinks) sink.onInput?.(chunk);
    let pieces = 0;
    for (const piece of this.process(chunk, last)) {
      for (const sink of sinks) sink.onOutput?.(piece);
      // A chunk that gives many pieces must not keep all its changes waiting.
      if (++pieces > 1) this.tracker.deliver();
      yield piece;
    }
    if (this.route) this.tracker.deliver(last);
    if (last) for (const sink of sinks) sink.onEnd?.();
  }

  private replacementFor(match: Match, pass: number): Buffer {
    const { sinks, inspector } = this.current;
    const { replace } = match.rule;
    const proposed = replace
      ? callReplacer(replace, match, this.route?.aliases)
      : match.replacement;
    const answer = inspector?.accepts({ ...match, replacement: proposed }, pass) ?? true;
    const replacement = answer === true ? proposed : answer || match.bytes;
    if (!answer) this.declined++;
    if (answer !== true && this.tracksIdle && this.options.caseStyles) {
      const counts = this.route?.passes[pass]?.counts;
      counts?.addSpelling(match.bytes, proposed, -1);
      if (answer) counts?.addSpelling(match.bytes, answer);
    }
    if (sinks.length > 0) this.tracker.addMatch(match, pass, proposed, replacement);
    return replacement;
  }

  /** `known` is the charset that the call or a BOM gives. */
  private enter(known: Charset | undefined): Route {
    const { sinks, inspector } = this.current;
    const audience = inspector ? 'inspector' : sinks.length > 0 ? 'sinks' : 'nobody';
    const declared =
      known || !this.facts.encoding ? undefined : this.declaredAs(this.facts.encoding);
    const charset = known ?? declared?.charset;
    const router = declared
      ? (declared.routers[audience] ??= this.newRouter(audience, charset, true))
      : this.routerFor(audience);
    this.route = router.routeFor(charset, this.detector);
    if (this.facts.lineEnd === 'auto') throw autoNeedsFiles();
    this.facts.isBytes = !charset;
    if (sinks.length > 0) this.tracker.start(sinks, this.route.passes.length, this.route.inputEol);
    if (this.tracksIdle)
      for (const { counts } of this.route.passes) if (counts) counts.tracksIdle = true;
    return this.route;
  }

  private routerFor(audience: Audience): Router {
    return (this.routers[audience] ??= this.newRouter(audience, this.encoding.named, false));
  }

  private declaredAs(name: string): {
    charset: Charset | undefined;
    routers: CoreEngine['routers'];
  } {
    if (!this.declared.has(name))
      this.declared.set(name, { charset: this.encodingNamed(name, true).named, routers: {} });
    return defined(this.declared.get(name));
  }

  private newRouter(audience: Audience, charset: Charset | undefined, isDeclared: boolean): Router {
    const { rules, options, tracker } = this;
    const altersReplacements = audience === 'inspector' || rules.some(({ replace }) => replace);
    const isWatched = audience !== 'nobody';
    const onInput = (text: Buffer, pass: number): void => {
      if (this.current.sinks.length > 0) tracker.addText(text, pass);
    };
    return new Router(rules, charset, isDeclared, {
      ...options,
      countOnly: options.countOnly && !isWatched,
      facts: this.facts,
      altersReplacements,
      onMatch: isWatched || altersReplacements ? this.replacementFor.bind(this) : undefined,
      onInput: isWatched ? onInput : undefined,
    });
  }
}

export class Engine extends CoreEngine {
  protected override encodingNamed(name: string, isDeclared = false): EncodingChoice {
    return chooseEncoding(name, isDeclared);
  }

  protected override codePageWatch(): CodePageWatch | undefined {
    const isNeeded = this.rules.some((rule) => !isAscii(rule.search) && isTextRule(rule));
    return isNeeded ? new CodePageWatch(this.rules, this.options) : undefined;
  }
}

/** The whole output for a whole input. */
export function transformWhole(engine: CoreEngine, input: Buffer): Buffer {
  const copies: Buffer[] = [];
  engine.reset();
  for (const piece of engine.push(input)) copies.push(Buffer.from(piece));
  for (const piece of engine.end()) copies.push(Buffer.from(piece));
  return Buffer.concat(copies);
}

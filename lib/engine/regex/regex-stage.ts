// One pass of regular expressions: of one rule, or with `simultaneous` of all.
import { startsWith, UTF8_BOM } from '../../base/bom.js';
import { CR, EMPTY, encodeLossless, LF } from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';
import { styleOfText, STYLES } from '../casing/letter-case.js';
import { byLineEnd, withLineEnds, type ByLineEnd } from '../eol/convert.js';
import { swapped } from '../eol/cr-lines.js';
import type { Workspace } from '../kernels/workspace.js';
import { namesCr } from '../leeway.js';
import { MatchCounts } from '../match-counts.js';
import { SpanWriter, type Constant } from '../span-writer.js';
import {
  PAUSE,
  type LineEnd,
  type Match,
  type Needles,
  type Pieces,
  type Stage,
} from '../stage.js';
import { searcherFor, type RegexOptions } from './choose-searcher.js';
import { firstWordsOf } from './prefilter/word-starts.js';
import type { Searcher } from './searcher.js';
import { parsePattern, type Pattern } from './syntax/parse.js';
import { expand, parseTemplate, type GroupReference, type Template } from './syntax/template.js';
import { refuseIfAcrossLines } from './syntax/unclear-pattern.js';
import { TextWindow, type Layout } from './window.js';

/** A rule, ready to be applied. */
interface CompiledRule {
  readonly rule: Rule;
  readonly pattern: Pattern;
  readonly template: Template;
  /** The template with its bytes in the workspace. Missing if the replacement must be made as a text. */
  readonly spans: readonly (Constant | GroupReference)[] | undefined;
}

// A shorter one stands in nearly every text.
const SHORTEST_NEEDLE = 4;

function groupsIn({ parts }: Template): number[] {
  return parts.flatMap((part) => (Buffer.isBuffer(part) ? [] : part.numbers));
}

function allGroupsOf({ groupCount }: Pattern): number[] {
  return Array.from({ length: groupCount }, (_, index) => index + 1);
}

function layoutFor(rules: readonly Rule[], { multiline, nullData }: RegexOptions): Layout {
  if (multiline || nullData) return multiline ? 'whole' : 'nul-records';
  return rules.some(({ search }) => namesCr(search, true)) ? 'lf-records' : 'lines';
}

const holdsLineEnd = ({ parts }: Template): boolean =>
  parts.some((part) => Buffer.isBuffer(part) && (part.includes(LF) || part.includes(CR)));

export class RegexStage implements Stage {
  readonly patterns: readonly Pattern[];
  private readonly compiled: ByLineEnd<readonly CompiledRule[]>;
  readonly counts: MatchCounts;
  /** A `RegExp` takes a BOM for a character like any other, and so does a pattern that names one. */
  private readonly seesBom: boolean;
  private readonly window: TextWindow;
  private readonly searcher: Searcher;
  private readonly writer: SpanWriter;
  /** Until the first bytes have shown whether they are a BOM, nothing is searched. */
  private phase: 'unused' | 'at-start' | 'searching' = 'unused';
  /** The offset in the input that the window's end stands for. */
  private offset = 0;
  /** The text up to here has been given to the writer. */
  private written = 0;
  /** Where the last match ended, unless it was empty. */
  private fullMatchEnd = NaN;

  constructor(
    space: Workspace,
    readonly rules: readonly Rule[],
    private readonly options: RegexOptions,
  ) {
    const { chunkBytes, countOnly } = options;
    this.counts = new MatchCounts(rules.length, options.maxCount);
    const layout = layoutFor(rules, options);
    const parsed = rules.map((rule) => {
      const pattern = parsePattern(rule, options);
      if (!options.multiline && !options.nullData)
        refuseIfAcrossLines(pattern, options.choosesLines === true);
      return { rule, pattern, template: parseTemplate(rule, pattern) };
    });
    const spansPerMatch = parsed.reduce(
      (most, { template }) => Math.max(most, template.parts.length + groupsIn(template).length),
      1,
    );
    this.writer = new SpanWriter(space, chunkBytes, spansPerMatch + 1);
    this.compiled = byLineEnd(
      options.inputEol !== undefined && parsed.some(({ template }) => holdsLineEnd(template)),
      (kind) => parsed.map((each) => this.compile(each, kind)),
    );

    const patterns = (this.patterns = parsed.map(({ pattern }) => pattern));
    this.seesBom =
      rules[0]?.regExp !== undefined ||
      patterns.some(({ atoms }) => atoms.some(({ letter }) => letter === '\ufeff'));
    const window = (this.window = new TextWindow(space, chunkBytes, layout));
    const usedGroups = parsed.map(({ rule, pattern, template }) =>
      countOnly ? [] : rule.replace ? allGroupsOf(pattern) : groupsIn(template),
    );
    const { aliases } = options;
    const setup = { patterns, usedGroups, layout, counts: this.counts, window, aliases } as const;
    this.searcher = searcherFor(space, setup, options);
  }

  get count(): number {
    return this.counts.total;
  }

  get needles(): Needles | undefined {
    const texts = this.patterns.flatMap(({ tree }) => firstWordsOf(tree)).map(encodeLossless);
    return texts.every(({ length }) => length >= SHORTEST_NEEDLE)
      ? { texts, ignoresCase: false }
      : undefined;
  }

  reset(): void {
    this.counts.reset();
    this.offset = 0;
    this.phase = 'unused';
  }

  skip(text: Buffer): void {
    const isFirst = this.phase !== 'searching';
    this.offset += text.length;
    this.open();
    if (isFirst) this.searcher.reset();
    else this.searcher.restart();
    this.phase = 'searching';
  }

  inputBuffer(): Buffer | undefined {
    return this.phase === 'searching' ? this.window.room() : undefined;
  }

  *process(input: Buffer, last: boolean): Pieces {
    const { window, searcher, writer } = this;
    let taken = 0;
    do {
      const chunk = input.subarray(taken, (taken += this.options.chunkBytes));
      const isEnd = last && taken >= input.length;
      if (this.phase === 'unused') this.open();
      window.append(chunk);
      this.offset += chunk.length;
      if (this.phase === 'at-start' && !(yield* this.passBom(isEnd))) continue;
      searcher.resume(isEnd);
      this.written = window.from;
      this.options.exclusions?.dropBefore(this.offset - (window.to - window.from));
      for (let isFull; (isFull = this.replaceSome()) || searcher.isPaused;)
        if (isFull) yield* writer.flush();
        else yield PAUSE;
      const decided = searcher.undecidedFrom();
      if (!this.options.countOnly) writer.addText(window.bytes, this.written, decided);
      yield* writer.flush();
      const distance = window.keepFrom(decided);
      searcher.shift(distance);
      this.fullMatchEnd += distance;
    } while (taken < input.length);
  }

  private compile(typed: Omit<CompiledRule, 'spans'>, kind: LineEnd): CompiledRule {
    const { preserveCase, onMatch, swapsCrLines } = this.options;
    const parts = typed.template.parts.map((part) => {
      if (!Buffer.isBuffer(part)) return part;
      const text = typed.rule.anyLineEnd ? withLineEnds(part, kind) : part;
      return kind === 'cr' && swapsCrLines ? swapped(text) : text;
    });
    const spans =
      preserveCase || onMatch
        ? undefined
        : parts.map((part) => (Buffer.isBuffer(part) ? this.writer.place(part) : part));
    return { ...typed, template: { parts }, spans };
  }

  private open(): void {
    this.window.reset();
    this.writer.reset();
    this.fullMatchEnd = NaN;
    this.phase = 'at-start';
  }

  /** A BOM is no part of the first line: `^` matches after it. Returns false while it could still be one. */
  private *passBom(isEnd: boolean): Generator<Buffer, boolean> {
    const { window } = this;
    const head = this.seesBom ? Buffer.of(0) : window.bytes.subarray(window.from, window.to);
    if (startsWith(head, UTF8_BOM)) {
      if (!this.options.countOnly) yield UTF8_BOM;
      window.from += UTF8_BOM.length;
      window.markStart();
    } else if (!isEnd && startsWith(UTF8_BOM, head)) {
      window.keepFrom(window.from);
      return false;
    }
    this.searcher.reset();
    this.phase = 'searching';
    return true;
  }

  /** Returns true if it stopped because the writer is full. */
  private replaceSome(): boolean {
    const { window, searcher, writer } = this;
    const { countOnly, inputEol, exclusions } = this.options;
    const shift = this.offset - window.to;
    const compiled = this.compiled[inputEol?.kind ?? 'lf'] ?? this.compiled.lf;
    while (searcher.next()) {
      const { start, end } = searcher;
      const rule = compiled[searcher.rule]!;
      // As in sed, an empty match does not count directly after another. In JavaScript it does.
      if (end > start) this.fullMatchEnd = end;
      else if (start === this.fullMatchEnd && !rule.rule.regExp) continue;
      if (exclusions?.covers(start + shift, end + shift)) continue;
      this.counts.add(searcher.rule);
      if (!this.counts.allows(searcher.rule)) searcher.dropUsedUpRules?.();
      if (countOnly) {
        this.options.onMatch?.(this.matchOf(rule, EMPTY));
        continue;
      }
      writer.addText(window.bytes, this.written, start);
      this.written = end;
      const { mark } = writer;
      this.writeReplacement(rule);
      if (this.counts.tracksIdle && writer.repeats(mark, window.bytes, start, end))
        this.counts.idle++;
      if (writer.isFull) return true;
    }
    return false;
  }

  private matchOf({ rule, pattern }: CompiledRule, replacement: Buffer): Match {
    const { searcher, window } = this;
    return {
      rule,
      ruleIndex: searcher.rule,
      replacement,
      offset: this.offset - (window.to - searcher.start),
      bytes: window.bytes.subarray(searcher.start, searcher.end),
      groups: rule.replace && allGroupsOf(pattern).map((group) => searcher.textOf(group)),
      names: pattern.names,
    };
  }

  private writeAsText(rule: CompiledRule): void {
    const { searcher, writer } = this;
    const { preserveCase, onMatch } = this.options;
    let text = expand(rule.template, (group) => searcher.textOf(group));
    if (preserveCase) text = STYLES[styleOfText(searcher.textOf(0)!)]!(text);
    if (!onMatch) return writer.addString(text);
    const bytes = onMatch(this.matchOf(rule, encodeLossless(text)));
    writer.addText(bytes, 0, bytes.length);
  }

  private writeReplacement(rule: CompiledRule): void {
    const { searcher, writer } = this;
    const { spans } = rule;
    if (!spans) return this.writeAsText(rule);
    for (const part of spans) {
      if ('address' in part) writer.addConstant(part);
      else
        for (const group of part.numbers) {
          if (part.convert) writer.addString(part.convert(searcher.textOf(group) ?? ''));
          else searcher.writeGroup(group, writer);
        }
    }
  }
}

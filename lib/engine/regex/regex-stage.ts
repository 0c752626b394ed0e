// One pass of regular expressions: of one rule, or with `simultaneous` of all.
import { startsWith, UTF8_BOM } from '../../base/bom.js';
import { EMPTY, encodeLossless, withLineEnds } from '../../base/utf8.js';
import type { Rule } from '../../rules/rule.js';
import { styleOfText, STYLES } from '../casing/letter-case.js';
import type { Workspace } from '../kernels/workspace.js';
import { MatchCounts } from '../match-counts.js';
import { SpanWriter, type Constant } from '../span-writer.js';
import type { Match, Needles, Pieces, Stage } from '../stage.js';
import { searcherFor, type RegexOptions } from './choose-searcher.js';
import { MatchPitfalls, templatePitfall } from './pitfalls.js';
import { firstWordsOf } from './prefilter/word-starts.js';
import type { Searcher } from './searcher.js';
import { parsePattern, type Pattern } from './syntax/parse.js';
import { expand, parseTemplate, type GroupReference, type Template } from './syntax/template.js';
import { TextWindow } from './window.js';

/** A rule, ready to be applied. */
interface CompiledRule {
  readonly rule: Rule;
  readonly pattern: Pattern;
  readonly template: Template;
  /** The template with its bytes in the workspace. Missing if the replacement must be made as a text. */
  readonly spans: readonly (Constant | GroupReference)[] | undefined;
  readonly pitfalls: MatchPitfalls;
}

// A shorter one stands in nearly every text.
const SHORTEST_NEEDLE = 4;

function groupsIn({ parts }: Template): number[] {
  return parts.flatMap((part) => (Buffer.isBuffer(part) ? [] : part.numbers));
}

function allGroupsOf({ groupCount }: Pattern): number[] {
  return Array.from({ length: groupCount }, (_, index) => index + 1);
}

export class RegexStage implements Stage {
  readonly patterns: readonly Pattern[];
  /** Of the rules themselves, whatever the input. */
  readonly ruleWarnings: readonly string[];
  /** With `anyEol`, there is a second set, which writes CRLF. */
  private readonly compiled: readonly (readonly CompiledRule[])[];
  readonly counts: MatchCounts;
  private readonly window: TextWindow;
  private readonly searcher: Searcher;
  private readonly writer: SpanWriter;
  private matchWarnings: string[] = [];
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
    const layout = options.multiline ? 'whole' : options.nullData ? 'nul-records' : 'lines';
    const parsed = rules.map((rule) => {
      const pattern = parsePattern(rule, options);
      return { rule, pattern, template: parseTemplate(rule, pattern) };
    });
    const spansPerMatch = parsed.reduce(
      (most, { template }) => Math.max(most, template.parts.length + groupsIn(template).length),
      1,
    );
    this.writer = new SpanWriter(space, chunkBytes, spansPerMatch + 1);
    const lineEnds = options.firstLineEnd ? (['\n', '\r\n'] as const) : [undefined];
    this.compiled = lineEnds.map((lineEnd) =>
      parsed.map(({ rule, pattern, template: typed }) => {
        const parts = typed.parts.map((part) =>
          lineEnd && Buffer.isBuffer(part) ? withLineEnds(part, lineEnd) : part,
        );
        const template = { ...typed, parts };
        const spans =
          options.preserveCase || options.onMatch
            ? undefined
            : parts.map((part) => (Buffer.isBuffer(part) ? this.writer.place(part) : part));
        const pitfalls = new MatchPitfalls(
          pattern,
          template,
          (message) => rule.regExp ?? this.matchWarnings.push(message),
        );
        return { rule, pattern, template, spans, pitfalls };
      }),
    );
    this.ruleWarnings = parsed.flatMap(
      // Who gives a `RegExp` means what JavaScript does.
      ({ rule, pattern, template }) =>
        rule.regExp ? [] : (templatePitfall(template, pattern) ?? []),
    );

    const patterns = (this.patterns = parsed.map(({ pattern }) => pattern));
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
    if (this.counts.total > 0) for (const { pitfalls } of this.compiled.flat()) pitfalls.reset();
    this.matchWarnings.length = 0;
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

  takeWarnings(): string[] {
    return this.matchWarnings.splice(0);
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
      while (this.replaceSome()) yield* writer.flush();
      const decided = searcher.undecidedFrom();
      if (!this.options.countOnly) writer.addText(window.bytes, this.written, decided);
      yield* writer.flush();
      const distance = window.keepFrom(decided);
      searcher.shift(distance);
      this.fullMatchEnd += distance;
    } while (taken < input.length);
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
    // To a `RegExp`, it is a character like any other.
    const head = this.rules[0]?.regExp
      ? Buffer.of(0)
      : window.bytes.subarray(window.from, window.to);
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
    const { countOnly, firstLineEnd, exclusions } = this.options;
    const shift = this.offset - window.to;
    const compiled = this.compiled[firstLineEnd?.isCrlf ? 1 : 0]!;
    while (searcher.next()) {
      const { start, end } = searcher;
      if (exclusions?.covers(start + shift, end + shift)) continue;
      const rule = compiled[searcher.rule]!;
      this.counts.add(searcher.rule);
      if (!this.counts.allows(searcher.rule)) searcher.dropUsedUpRules?.();
      rule.pitfalls.check(window, start, end, start === this.fullMatchEnd);
      if (end > start) this.fullMatchEnd = end;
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

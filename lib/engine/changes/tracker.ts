// Makes the stream of changes from the matches of an engine's passes.
//
// Each pass works on the output of the one before, so its matches are traced back to the input. The passes
// take turns on each chunk, so a match waits until no pass can find an earlier one. That is known from how
// much the last pass has written. Memory is bounded by a chunk and by what the passes hold back.
import { defined } from '../../base/assert.js';
import { areSame, CR, EMPTY } from '../../base/utf8.js';
import type { InputEol, Match } from '../stage.js';
import type { Change, ChangeSink } from './change.js';
import { OffsetMap } from './offset-map.js';
import { RecentText } from './recent-text.js';

/** A change that waits to be delivered. `start` and `end` are offsets in the engine's input. */
interface Waiting extends Omit<Change, 'line' | 'lastLine' | 'before' | 'after'> {
  readonly start: number;
  readonly end: number;
  readonly length: number;
}

export class ChangeTracker {
  private sinks: readonly ChangeSink[] = [];
  private contextBytes = 0;
  /** The input of each pass. That of a later pass is kept only for the context. */
  private readonly texts: RecentText[] = [];
  private maps: (OffsetMap | undefined)[] = [];
  private waiting: Waiting[] = [];
  private written = 0;
  private passes = 0;
  private inputEol: InputEol | undefined;

  start(sinks: readonly ChangeSink[], passes: number, inputEol: InputEol | undefined): void {
    this.inputEol = inputEol;
    this.sinks = sinks;
    this.passes = passes;
    this.contextBytes = this.written = 0;
    for (const { contextBytes = 0 } of sinks)
      this.contextBytes = Math.max(this.contextBytes, contextBytes);
    for (const text of this.texts) text.reset();
    this.maps = [];
    this.waiting = [];
  }

  /** Takes the input of a pass. The output of the last one counts as the input of one more. */
  addText(text: Buffer, pass: number): void {
    if (pass === this.passes) this.written += text.length;
    else if (pass === 0 || this.contextBytes > 0) this.textOf(pass).add(text);
  }

  addMatch(match: Match, pass: number, proposed: Buffer, replacement: Buffer): void {
    const { ruleIndex: rule, offset, bytes, sizeOf } = match;
    const length = sizeOf?.(bytes) ?? bytes.length;
    const text = Buffer.from(bytes);
    const start = this.toInput(pass, offset);
    const end = this.toInput(pass, offset + length);
    if (replacement === bytes) replacement = text;
    if (proposed === bytes) proposed = text;
    if (!areSame(text, replacement))
      (this.maps[pass] ??= new OffsetMap()).add(
        offset,
        length,
        sizeOf?.(replacement) ?? replacement.length,
      );
    const { builtIn } = match.rule;
    this.waiting.push({
      rule,
      builtIn,
      pass,
      offset,
      length,
      start,
      end,
      text,
      replacement,
      proposed,
    });
  }

  /** Gives the sinks the changes that are ready; at the end of the input, all. */
  deliver(isEnd = false): void {
    const { passes, contextBytes } = this;
    if (passes === 0) return;
    if (this.inputEol?.kind === 'cr' && this.textOf(0).terminator !== CR) {
      this.textOf(0).terminator = CR;
      for (const sink of this.sinks) sink.onCrLines?.();
    }
    if (isEnd) return this.deliverBefore(Infinity);
    const settled = this.settledOffsets();
    let limit = defined(settled[0]);
    for (const { pass, offset, length, start } of contextBytes === 0 ? [] : this.waiting)
      if (offset + length + contextBytes > this.textOf(pass).end) limit = Math.min(limit, start);
    // The changes of one line are delivered together, so that their order does not depend on the chunks.
    if (passes > 1) limit = this.textOf(0).startOfLine(limit);
    this.deliverBefore(limit);
    const input = this.textOf(0);
    for (const sink of this.sinks) sink.onSettled?.(input.lineAt(Math.min(limit, input.end)));
    this.dropBefore(settled, limit);
  }

  /** From an offset in the input of a pass to the one in the engine's input. */
  private toInput(pass: number, offset: number): number {
    while (--pass >= 0) offset = this.maps[pass]?.toInput(offset) ?? offset;
    return offset;
  }

  private deliverBefore(limit: number): void {
    const { passes, waiting } = this;
    if (waiting.length === 0) return;
    if (passes > 1) waiting.sort((a, b) => a.start - b.start || a.pass - b.pass);
    const changes: Change[] = [];
    for (let next; (next = waiting[changes.length]) && next.start < limit;)
      changes.push(this.located(next));
    this.waiting = waiting.slice(changes.length);
    if (passes > 1) changes.sort((a, b) => a.line - b.line || a.pass - b.pass);
    for (const change of changes) for (const sink of this.sinks) sink.onChange(change);
  }

  /** For each pass, and for the output: the offset before which no further match can start. */
  private settledOffsets(): number[] {
    const offsets = new Array<number>(this.passes + 1).fill(this.written);
    for (let pass = this.passes - 1, offset = this.written; pass >= 0; pass--)
      offsets[pass] = offset = this.maps[pass]?.toInput(offset) ?? offset;
    return offsets;
  }

  private dropBefore(settled: number[], limit: number): void {
    for (const [pass, map] of this.maps.entries()) map?.dropBefore(defined(settled[pass + 1]));
    settled[0] = limit;
    for (const { pass, offset } of this.waiting)
      settled[pass] = Math.min(defined(settled[pass]), offset);
    for (const [pass, text] of this.texts.entries())
      text.dropBefore(Math.min(text.end, defined(settled[pass])) - this.contextBytes);
  }

  private located(waiting: Waiting): Change {
    const { rule, builtIn, pass, offset, length, start, end, text, replacement, proposed } =
      waiting;
    const { contextBytes } = this;
    const input = this.textOf(0);
    const own = contextBytes > 0 ? this.textOf(pass) : undefined;
    const line = input.lineAt(start);
    const lastLine = input.lineAt(end);
    const before = own?.slice(offset - contextBytes, offset) ?? EMPTY;
    const after = own?.slice(offset + length, offset + length + contextBytes) ?? EMPTY;
    return {
      rule,
      builtIn,
      line,
      lastLine,
      pass,
      offset,
      text,
      replacement,
      proposed,
      before,
      after,
    };
  }

  private textOf(pass: number): RecentText {
    while (this.texts.length <= pass) this.texts.push(new RecentText());
    return defined(this.texts[pass]);
  }
}

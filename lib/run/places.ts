// Tells where the matches of some rules are in an input, by line.
import { LF } from '../base/utf8.js';
import type { CoreEngine } from '../engine/engine.js';
import type { EngineOptions } from '../engine/passes.js';
import { joined } from '../engine/regex/halves.js';
import { drain, type Match } from '../engine/stage.js';
import type { Rule } from '../rules/rule.js';
import type { Processor } from '../stream/pump.js';
import { LineIndex } from './line-index.js';

export interface Place {
  /** In the input, where the match starts. */
  readonly line: number;
  /** The number of its rule, from 0. */
  readonly rule: number;
  readonly text: Buffer;
  readonly replacement: Buffer;
}

/** From this offset in a pass's output on, the text has moved by so many bytes and lines. */
interface Shift {
  readonly from: number;
  readonly bytes: number;
  readonly lines: number;
}

const UNSHIFTED: Shift = { from: 0, bytes: 0, lines: 0 };

function lineEndsIn(text: Buffer): number {
  let count = 0;
  for (let at = text.indexOf(LF); at >= 0; at = text.indexOf(LF, at + 1)) count++;
  return count;
}

export class PlaceSearch implements Processor {
  private readonly engine: CoreEngine;
  private indexes: LineIndex[] = [];
  /** A later rule counts the lines that the earlier ones have left, so each pass notes how it moves them. */
  private shifts: Shift[][] = [];
  private hasMovedLines = false;
  private found: Place[] = [];

  constructor(
    like: CoreEngine,
    private readonly rules: readonly Rule[],
    private readonly options: EngineOptions,
    private readonly onPlace: (place: Place) => void,
  ) {
    const numbered = rules.map((rule, number) => ({ ...rule, number }));
    this.engine = like.another(numbered, { ...options, isInspected: true, countOnly: false });
    this.engine.inspector = {
      onInput: (text, pass): void => (this.indexes[pass] ??= new LineIndex()).add(text),
      accepts: (match, pass): boolean => this.note(match, pass),
    };
  }

  reset(): void {
    this.engine.reset();
    [this.indexes, this.shifts, this.found] = [[], [], []];
    this.hasMovedLines = false;
  }

  inputBuffer(): undefined {
    return undefined;
  }

  push(chunk: Buffer): [] {
    drain(this.engine.push(chunk));
    return this.deliver();
  }

  end(): [] {
    drain(this.engine.end());
    return this.deliver();
  }

  private note(match: Match, pass: number): true {
    const { rule, offset, bytes, replacement } = match;
    let line = this.indexes[pass]?.lineAt(offset) ?? 1;
    for (let earlier = pass - 1, at = offset; earlier >= 0; earlier--) {
      const shift = this.shifts[earlier]?.findLast(({ from }) => from <= at) ?? UNSHIFTED;
      line -= shift.lines;
      at -= shift.bytes;
    }
    if (!this.options.simultaneous && pass < this.rules.length - 1) this.noteShift(match, pass);
    this.found.push({ line, rule: rule.number ?? pass, text: Buffer.from(bytes), replacement });
    return true;
  }

  private noteShift({ offset, bytes, replacement }: Match, pass: number): void {
    const shifts = (this.shifts[pass] ??= []);
    const before = shifts.at(-1) ?? UNSHIFTED;
    const shift = {
      from: offset + before.bytes + replacement.length,
      bytes: before.bytes + replacement.length - bytes.length,
      lines: before.lines + lineEndsIn(replacement) - lineEndsIn(bytes),
    };
    this.hasMovedLines ||= shift.lines !== 0;
    // Until a line has moved, only the sum of the bytes is needed, and memory stays flat.
    if (this.hasMovedLines) shifts.push(shift);
    else shifts[0] = { ...shift, from: 0 };
  }

  /** The passes take turns on each chunk, so their matches do not come in the order of the lines. */
  private deliver(): [] {
    for (const place of this.found.splice(0).sort((a, b) => a.line - b.line)) this.onPlace(place);
    return [];
  }
}

/** Finds the places that would change. A match that is replaced by itself is none. */
export function changeSearch(engine: CoreEngine, onPlace: (place: Place) => void): PlaceSearch {
  return new PlaceSearch(engine, engine.rules, engine.options, (place) => {
    if (!place.text.equals(place.replacement)) onPlace(place);
  });
}

/** A place that would change, as `--json` and the library give it. */
export interface ChangedPlace {
  readonly line: number;
  readonly text: string;
  readonly replacement: string;
}

export function asChangedPlace({ line, text, replacement }: Place): ChangedPlace {
  return { line, text: joined(text.toString()), replacement: joined(replacement.toString()) };
}

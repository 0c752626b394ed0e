// The interface of one pass over a stream, and the loop that chains passes together.
import { defined } from '../base/assert.js';
import type { Finding } from '../base/findings.js';
import { CHUNK_BYTES } from '../base/limits.js';
import { EMPTY } from '../base/utf8.js';
import type { Rule } from '../rules/rule.js';
import type { MatchCounts } from './match-counts.js';
import type { MatchOptions } from '../options/option-table.js';

/** Pieces of output. Each is valid only until the next one is asked for. */
export type Pieces = Generator<Buffer, void, undefined>;

/** A piece without bytes, by which a slow stage lets its caller give way to signals. */
export const PAUSE = Buffer.alloc(0);

/** Strings of which each match of a pass holds one. */
export interface Needles {
  readonly texts: readonly Buffer[];
  readonly ignoresCase: boolean;
}

export interface Unfilled {
  readonly line: number;
  readonly finding: Finding;
}

/** One pass over a stream. */
export interface Stage {
  /** Matches so far in this input. A match is counted before its replacement comes out. */
  readonly count: number;
  /** Takes the next bytes; `last` says that no more follow. */
  process(input: Buffer, last: boolean): Pieces;
  /** Returns true if the stage has seen the text and lets it pass as it is. That costs much less than `process`. */
  glance?(text: Buffer): boolean;
  /** The rest of this input must not be shared with other engines. */
  readonly forbidsCut?: boolean;
  /** Forgets the input so far. */
  reset(): void;
  /** After `last`: the input goes on after all, behind `text`, which is not to be searched. */
  skip?(text: Buffer): void;
  /** Room from which `process` takes bytes without copying them. */
  inputBuffer?(): Buffer | undefined;
  /** After an input in which something has matched: what there is to know about it. */
  warnings?(): Finding[];
  /** The placeholders in this input that could not be filled: the first of each name. */
  readonly unfilled?: ReadonlyMap<string, Unfilled>;
  /** For a stage whose replacements its rules do not show: whether one in this input was outside ASCII. */
  readonly hasWrittenNonAscii?: boolean;
  /** For a stage that searches and can tell its rules apart: those rules, and their matches in this input. */
  readonly rules?: readonly Rule[];
  readonly counts?: MatchCounts;
  /** For a pass that can name them, and that changes nothing but its matches. */
  readonly needles?: Needles;
}

/** One match, for a caller that decides on its replacement. Its bytes are valid only during the call. */
export interface Match {
  readonly rule: Rule;
  /** A stage counts this among its own rules, and the engine among all. */
  readonly ruleIndex: number;
  /** In the input of its pass. */
  readonly offset: number;
  readonly bytes: Buffer;
  /** What the rule itself makes of it. */
  readonly replacement: Buffer;
  /** Set if the pass sees its text in another form: how many bytes of the text some bytes of that form are. */
  readonly sizeOf?: (bytes: Buffer) => number;
  /** The texts of a pattern's groups, from 1 on, and the numbers of those that have names. */
  readonly groups?: readonly (string | undefined)[];
  readonly names?: ReadonlyMap<string, readonly number[]>;
}

export type LineEnd = 'lf' | 'crlf' | 'cr';

/** The line ends of a pass's input. The kind is missing until one has come. */
export interface InputEol {
  readonly kind: LineEnd | undefined;
}

/** What is known about the present input from outside its bytes. The stages share it with their engine. */
export interface InputFacts {
  /** It is searched as it is, without a conversion to UTF-8. */
  isBytes: boolean;
  /** What its line ends are to become; undefined if they stay. `auto` must be settled before it is read. */
  lineEnd: LineEnd | 'auto' | undefined;
  /** The encoding that is declared for it. A BOM wins over that. */
  encoding?: string;
  /** It gets no last line end, or keeps its BOM, whatever the options say. */
  keepsEnd?: boolean;
  keepsBom?: boolean;
}

/** Knows where a pass's input has a text within which matches are left. Offsets must not decrease. */
export interface Exclusions {
  covers(start: number, end: number): boolean;
  /** No match will start before this offset. */
  dropBefore(offset: number): void;
}

/** What every stage that searches is built from. */
export interface StageOptions extends MatchOptions {
  readonly chunkBytes: number;
  /** Nothing is written. */
  readonly countOnly: boolean;
  /** With case styles: any way to write the same letters, in place of the chosen styles. */
  readonly anySpelling?: boolean;
  /** A plain search with dots in it, such as `com.acme`, takes only whole names. */
  readonly wholeDottedNames?: boolean;
  readonly exclusions?: Exclusions;
  /** Gives the bytes to write for each match. It makes the pass much slower. */
  readonly onMatch?: (match: Match) => Buffer;
  /** Set for a pass that works on lines, or whose rules hold line ends. */
  readonly inputEol?: InputEol;
  /** Characters that count as others: see `Charset.aliases`. */
  readonly aliases?: ReadonlyMap<number, number>;
}

/** A stage that changes nothing, and shows `watch` all that passes. */
export function watching(watch: (text: Buffer) => void, reset = (): void => undefined): Stage {
  return {
    count: 0,
    reset,
    glance(text): boolean {
      watch(text);
      return true;
    },
    skip: watch,
    *process(input): Pieces {
      watch(input);
      yield input;
    },
  };
}

export function* slices(bytes: Buffer, size = CHUNK_BYTES): Pieces {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** Shows the text to the stages from `first` on that let it pass. Returns the number of the next other one. */
export function pastWatchers(stages: readonly Stage[], first: number, text: Buffer): number {
  while (stages[first]?.glance?.(text)) first++;
  return first;
}

/** Runs each stage on the output of the one before. It keeps its own stack: there may be thousands. */
function* flow(stages: readonly Stage[], first: number, input: Buffer, last: boolean): Pieces {
  const running = [{ index: first, pieces: defined(stages[first]).process(input, last) }];
  for (let top; (top = running[running.length - 1]);) {
    const { done, value } = top.pieces.next();
    if (done) running.pop();
    else if (value === PAUSE) yield value;
    else {
      const index = pastWatchers(stages, top.index + 1, value);
      const next = stages[index];
      if (next) running.push({ index, pieces: next.process(value, false) });
      else if (value.length > 0) yield value;
    }
  }
}

export function pushThrough(stages: readonly Stage[], input: Buffer): Pieces {
  const first = pastWatchers(stages, 0, input);
  return first < stages.length ? flow(stages, first, input, false) : slices(input);
}

/** Ends the input, whose last bytes may be given, for one stage after another. */
export function* flushAll(stages: readonly Stage[], input = EMPTY): Pieces {
  let index = pastWatchers(stages, 0, input);
  if (index === stages.length) yield* slices(input);
  for (; index < stages.length; index = pastWatchers(stages, index + 1, (input = EMPTY)))
    yield* flow(stages, index, input, true);
}

/** Does the work, and drops the output. */
export function drain(pieces: Pieces): void {
  while (!pieces.next().done);
}

/** The number of matches of each rule that has any, by its place among the rules. */
export type RuleCounts = ReadonlyMap<number, number> & Pick<Stage, 'unfilled'>;

export const NO_COUNTS: RuleCounts = new Map();

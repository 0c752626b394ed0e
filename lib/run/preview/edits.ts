// Works out which lines of an old content are replaced by which lines of a new one. The changes have told
// where the two differ, so only the lines there are looked at.
import * as load from '../../base/lazy.js';
import { LF } from '../../base/utf8.js';
import { skipLines } from '../../engine/kernels/line-ends.js';

/** Lines of the old content in which something changes. They are counted from 0, and `to` is not among them. */
export interface Region {
  readonly from: number;
  to: number;
  /** How many more lines the new content has there. */
  growth: number;
  /** Some change adds or removes a line end, so old and new lines do not pair off. */
  movesLines: boolean;
}

/** Neighbouring lines of one content: the number of the first, from 0, how many they are, and their bytes. */
export interface Lines {
  readonly line: number;
  count: number;
  readonly start: number;
  end: number;
}

/** Either side may have no lines. */
export interface Edit {
  readonly removed: Lines;
  readonly added: Lines;
}

/** Whole lines of one content, and the number of the first, from 0. */
export interface Stretch {
  readonly bytes: Buffer;
  readonly line: number;
}

// The search for the shortest diff takes the square of this.
const MOST_EDITS = 1000;

/** The start of a line in one content. */
class Cursor {
  readonly content: Buffer;
  line: number;
  at = 0;

  constructor({ bytes, line }: Stretch) {
    this.content = bytes;
    this.line = line;
  }

  /** With its line end; 0 at the end of the content. */
  get lineLength(): number {
    return (this.content.indexOf(LF, this.at) + 1 || this.content.length) - this.at;
  }

  get here(): Lines {
    return { line: this.line, count: 0, start: this.at, end: this.at };
  }

  /** The next lines with their ends, one latin1 character for each byte. */
  peek(lines: number): string[] {
    const { content, at } = this;
    const text = content.toString('latin1', at, skipLines(content, at, lines));
    return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
  }

  /** Moves over a line of this length, if there is one, and adds it to the lines before it. */
  take(length: number, into: Lines): void {
    if (length === 0) return;
    this.line++;
    into.count++;
    into.end = this.at += length;
  }
}

class EditList {
  readonly edits: Edit[] = [];
  private readonly old: Cursor;
  private readonly new: Cursor;
  /** The edit that reaches up to the cursors. */
  private open: Edit | undefined;

  constructor(before: Stretch, after: Stretch) {
    this.old = new Cursor(before);
    this.new = new Cursor(after);
  }

  add({ from, to, growth, movesLines }: Region): void {
    // Two regions that touch may come in different stretches, and must give the same diff either way.
    this.open = undefined;
    const { content, at, line } = this.old;
    if (from > line) this.keep(from - line, skipLines(content, at, from - line) - at);
    if (!movesLines || !this.addShortest(to - from, to - from + growth))
      this.addInPairs(to - from, to - from + growth);
  }

  /** A match may span lines that it leaves as they are. Returns false if there are too many edits to look for those. */
  private addShortest(oldLines: number, newLines: number): boolean {
    const parts = load
      .diff()
      .diffArrays(this.old.peek(oldLines), this.new.peek(newLines), { maxEditLength: MOST_EDITS });
    for (const { added, removed, value } of parts ?? [])
      for (const { length } of value)
        if (added || removed) this.replace(removed ? length : 0, added ? length : 0);
        else this.keep(1, length);
    return parts !== undefined;
  }

  /** Two lines of a pair are the same if a later rule has taken a change back. */
  private addInPairs(oldLines: number, newLines: number): void {
    for (let line = 0; line < oldLines || line < newLines; line++) {
      const oldLength = line < oldLines ? this.old.lineLength : 0;
      const newLength = line < newLines ? this.new.lineLength : 0;
      if (oldLength !== newLength || !this.agreeFor(oldLength)) this.replace(oldLength, newLength);
      else if (oldLength > 0) this.keep(1, oldLength);
    }
  }

  private agreeFor(length: number): boolean {
    const { content, at } = this.new;
    return (
      this.old.content.compare(content, at, at + length, this.old.at, this.old.at + length) === 0
    );
  }

  private keep(lines: number, length: number): void {
    this.open = undefined;
    this.old.line += lines;
    this.new.line += lines;
    this.old.at += length;
    this.new.at += length;
  }

  private replace(oldLength: number, newLength: number): void {
    if (!this.open) this.edits.push((this.open = { removed: this.old.here, added: this.new.here }));
    this.old.take(oldLength, this.open.removed);
    this.new.take(newLength, this.open.added);
  }
}

/** Outside the regions, which are in order, both stretches are the same. */
export function editsOf(before: Stretch, after: Stretch, regions: readonly Region[]): Edit[] {
  const list = new EditList(before, after);
  for (const region of regions) list.add(region);
  return list.edits;
}

// The sink that turns the changes of one input into its diff.
import { wideEncodingOf } from '../../base/bom.js';
import { CHUNK_BYTES, LIMITS } from '../../base/limits.js';
import { relativePath, type BytePath } from '../../base/paths.js';
import { LF, NUL } from '../../base/utf8.js';
import { plural } from '../../base/wording.js';
import { currentDirectory } from '../../disk/lookup.js';
import type { Spool } from '../../disk/spool.js';
import { changesText, type Change, type ChangeSink } from '../../engine/changes/change.js';
import { HeldBytes } from '../../engine/held-bytes.js';
import { countLineEnds, skipLines } from '../../engine/kernels/line-ends.js';
import { editsOf, type Region, type Stretch } from './edits.js';
import { fileHeader } from './headers.js';
import { HunkWriter } from './hunks.js';

/**
 * A diff in pieces, with one latin1 character for each byte, which can be read once; or a line that says why
 * there is none. `isHarmless` says that a patch is whole without it.
 */
export type Preview =
  { readonly diff: Iterable<string> } | { readonly remark: string; readonly isHarmless?: boolean };

/** A preview that does not name its file yet. It is plain data, unless it is so long that it waits in a file. */
export type PreviewBody =
  | { readonly hunks: string; readonly size: number }
  | { readonly spool: Spool }
  | { readonly remark: string };

/** `newPath` is given in a run that renames. */
export function withHeader(body: PreviewBody, path: BytePath, newPath?: BytePath): Preview {
  if ('remark' in body) return body;
  const header = fileHeader(path, newPath);
  if ('hunks' in body) return { diff: body.hunks === '' ? [] : [header + body.hunks] };
  function* pieces(spool: Spool): Generator<string> {
    yield header;
    yield* spool.take();
  }
  return { diff: pieces(body.spool) };
}

/** The path by which a diff names a file. */
export function pathInDiff(realPath: BytePath, here = currentDirectory()): BytePath {
  return relativePath(here, realPath);
}

// A longer row of changed lines is cut into several regions, so that it need not be held whole.
const MOST_LINES_IN_REGION = 4096;

/** The lines of the old or the new content that have not been written yet. */
class DiffSide {
  private readonly held = new HeldBytes(LIMITS.diffBytes);
  /** The number of the first line that is held, counted from 0. */
  line = 0;
  isTooLarge = false;

  get bytes(): Buffer {
    return this.held.bytes;
  }

  reset(): void {
    this.held.length = this.line = 0;
    this.isTooLarge = false;
  }

  add(bytes: Buffer): void {
    this.isTooLarge ||= this.held.length + bytes.length > LIMITS.diffBytes;
    if (!this.isTooLarge) this.held.add(bytes);
  }

  /** The held lines before this one. Undefined until the first byte of that line has come. */
  before(line: number): Stretch | undefined {
    const { bytes } = this;
    const end = skipLines(bytes, 0, line - this.line);
    return end < bytes.length ? { bytes: bytes.subarray(0, end), line: this.line } : undefined;
  }

  drop({ bytes }: Stretch, nextLine: number): void {
    this.held.drop(bytes.length);
    this.line = nextLine;
  }
}

/**
 * It works on the very bytes that went into the engine and came out, so the diff is in the input's encoding.
 * In a large input it writes the hunks as it goes, and lets go of the lines behind them.
 */
export class DiffSink implements ChangeSink {
  private readonly old = new DiffSide();
  private readonly new = new DiffSide();
  /** The changed regions that have no hunk yet. */
  private regions: Region[] = [];
  private hunks: HunkWriter;
  private bytesSinceCut = 0;
  /** To git and patch, a text whose lines end in CR is one line. */
  private isOneLine = false;
  /** What the input is, if that has no diff. */
  private kindWithoutDiff: string | undefined;

  /** It looks for finished lines each time that so many more bytes have come. */
  constructor(
    private readonly bytesPerCut = CHUNK_BYTES,
    private readonly mostInMemory?: number,
  ) {
    this.hunks = new HunkWriter(mostInMemory);
  }

  reset(): void {
    this.old.reset();
    this.new.reset();
    this.hunks.reset();
    this.regions = [];
    this.bytesSinceCut = 0;
    this.isOneLine = false;
    this.kindWithoutDiff = undefined;
  }

  onCrLines(): void {
    this.isOneLine = true;
  }

  onInput(chunk: Buffer): void {
    if (this.kindWithoutDiff) return;
    this.old.add(chunk);
    this.bytesSinceCut += chunk.length;
    const wideEncoding = this.old.line === 0 ? wideEncodingOf(this.old.bytes) : undefined;
    this.kindWithoutDiff = wideEncoding ?? (chunk.includes(NUL) ? 'binary' : undefined);
  }

  onOutput(piece: Buffer): void {
    if (!this.kindWithoutDiff) this.new.add(piece);
  }

  onChange(change: Change): void {
    if (this.obstacle || !changesText(change)) return;
    const { text, replacement } = change;
    const { line, lastLine } = this.isOneLine ? { line: 1, lastLine: 1 } : change;
    const removed = countLineEnds(text);
    const added = countLineEnds(replacement);
    // If both end with a line, the next line is not concerned.
    const keepsLineEnd = text.at(-1) === LF && replacement.at(-1) === LF;
    let region = this.regions.at(-1);
    const isFull = region !== undefined && region.to - region.from >= MOST_LINES_IN_REGION;
    if (!region || region.to < (isFull ? line : line - 1))
      this.regions.push((region = { from: line - 1, to: 0, growth: 0, movesLines: false }));
    region.to = Math.max(region.to, line, keepsLineEnd ? lastLine - 1 : lastLine);
    region.growth += added - removed;
    region.movesLines ||= removed + added > (keepsLineEnd ? 2 : 0);
  }

  onSettled(line: number): void {
    if (this.isOneLine || this.obstacle || this.bytesSinceCut < this.bytesPerCut) return;
    this.bytesSinceCut = 0;
    // The lines before the cut get their hunks. It moves up past each region that may still grow.
    let cut = line - 1;
    let finished = this.regions.length;
    for (let last; (last = this.regions[finished - 1]) && last.to >= cut; finished--) {
      if (last.to === cut && finished < this.regions.length) break;
      cut = Math.min(cut, last.from);
    }
    if (cut > this.old.line) this.finishBefore(cut, this.regions.slice(0, finished));
  }

  /** For the input that has just ended, which had so many replacements. */
  body(replacements: number): PreviewBody {
    const { obstacle, hunks } = this;
    if (obstacle) return { remark: `${plural(replacements, 'replacement')}; ${obstacle}` };
    if (this.regions.length > 0 || this.old.line > 0)
      hunks.add(this.old, this.new, editsOf(this.old, this.new, this.regions));
    hunks.close();
    const { text } = hunks;
    if (text.isInMemory) return { size: text.size, hunks: [...text.take()].join('') };
    this.hunks = new HunkWriter(this.mostInMemory);
    return { spool: text };
  }

  private get obstacle(): string | undefined {
    if (this.kindWithoutDiff) return `no diff for a ${this.kindWithoutDiff} file`;
    return this.old.isTooLarge || this.new.isTooLarge
      ? 'no diff, because a line or a row of joined lines is too long'
      : undefined;
  }

  private finishBefore(oldLine: number, regions: readonly Region[]): void {
    let newLine = oldLine + this.new.line - this.old.line;
    for (const { growth } of regions) newLine += growth;
    const [before, after] = [this.old.before(oldLine), this.new.before(newLine)];
    if (!before || !after) return;
    this.hunks.add(before, after, editsOf(before, after, regions));
    this.regions.splice(0, regions.length);
    this.old.drop(before, oldLine);
    this.new.drop(after, newLine);
  }
}

// The sink that turns the changes of one input into its diff.
import { wideEncodingOf } from '../../base/bom.js';
import { HeldBytes } from '../../engine/held-bytes.js';
import { CHUNK_BYTES, LIMITS } from '../../base/limits.js';
import { relativePath, type BytePath } from '../../base/paths.js';
import { NUL } from '../../base/utf8.js';
import { plural } from '../../base/wording.js';
import { currentDirectory } from '../../disk/lookup.js';
import { changesText, type Change, type ChangeSink } from '../../engine/changes/change.js';
import { countLineEnds, skipLines } from '../../engine/kernels/line-ends.js';
import { CONTEXT, fileHeader, hunksOf } from './diff.js';
import { editsOf, type Region, type Stretch } from './edits.js';

/** A diff in pieces, with one latin1 character for each byte; or a line that says why there is none. */
export type Preview = { readonly diff: readonly string[] } | { readonly remark: string };

/** A preview that does not name its file yet. */
export type PreviewBody = { readonly hunks: readonly string[] } | { readonly remark: string };

/** `newPath` is given in a run that renames. */
export function withHeader(body: PreviewBody, path: BytePath, newPath?: BytePath): Preview {
  if ('remark' in body) return body;
  return { diff: body.hunks.length > 0 ? [fileHeader(path, newPath), ...body.hunks] : [] };
}

/** The path by which a diff names a file. */
export function pathInDiff(realPath: BytePath, here = currentDirectory()): BytePath {
  return relativePath(here, realPath);
}

/** The lines of the old or the new content that a hunk may still need. */
class Side {
  private readonly held = new HeldBytes(LIMITS.diffBytes);
  /** The number of the first line that is held, counted from 0. */
  line = 0;
  /** How many bytes have come, with those that are no longer held. */
  size = 0;

  get bytes(): Buffer {
    return this.held.bytes;
  }

  get isTooLarge(): boolean {
    return this.size > LIMITS.diffBytes;
  }

  reset(): void {
    this.held.length = this.line = this.size = 0;
  }

  add(bytes: Buffer): void {
    this.size += bytes.length;
    if (!this.isTooLarge) this.held.add(bytes);
  }

  /** The held lines before this one. Undefined until the first byte of that line has come. */
  before(line: number): Stretch | undefined {
    const { bytes } = this;
    const end = skipLines(bytes, 0, line - this.line);
    return end < bytes.length ? { bytes: bytes.subarray(0, end), line: this.line } : undefined;
  }

  dropBefore(line: number): void {
    this.held.drop(skipLines(this.bytes, 0, line - this.line));
    this.line = line;
  }
}

function hunksBetween(before: Stretch, after: Stretch, regions: readonly Region[]): string[] {
  return hunksOf(before.bytes, after.bytes, editsOf(before, after, regions));
}

/**
 * It works on the very bytes that went into the engine and came out, so the diff is in the input's encoding.
 * In a large input it writes the hunks as it goes, and lets go of the lines behind them.
 */
export class DiffSink implements ChangeSink {
  private readonly old = new Side();
  private readonly new = new Side();
  /** The changed regions that have no hunk yet. */
  private regions: Region[] = [];
  private hunks: string[] = [];
  private sizeAtLastCut = 0;
  /** To git and patch, a text whose lines end in CR is one line. */
  private isOneLine = false;

  /** It looks for finished hunks each time that so many more bytes have come. */
  constructor(private readonly bytesPerCut = CHUNK_BYTES) {}

  reset(): void {
    this.old.reset();
    this.new.reset();
    this.regions = [];
    this.hunks = [];
    this.sizeAtLastCut = 0;
    this.isOneLine = false;
  }

  onCrLines(): void {
    this.isOneLine = true;
  }

  onInput(chunk: Buffer): void {
    this.old.add(chunk);
  }

  onOutput(piece: Buffer): void {
    this.new.add(piece);
  }

  onChange(change: Change): void {
    if (this.isTooLarge || !changesText(change)) return;
    const { text, replacement } = change;
    const { line, lastLine } = this.isOneLine ? { line: 1, lastLine: 1 } : change;
    const removed = countLineEnds(text);
    const added = countLineEnds(replacement);
    let region = this.regions.at(-1);
    if (!region || region.to < line - 1)
      this.regions.push((region = { from: line - 1, to: 0, growth: 0, movesLines: false }));
    region.to = Math.max(region.to, lastLine);
    region.growth += added - removed;
    region.movesLines ||= removed + added > 0;
  }

  onSettled(line: number): void {
    if (this.isOneLine || this.isTooLarge) return;
    if (this.old.size < this.sizeAtLastCut + this.bytesPerCut) return;
    this.sizeAtLastCut = this.old.size;
    // The bytes that show why there is no diff must stay until the end.
    if (this.kindWithoutDiff) return;
    // The held lines are cut in two, and the first part gets its hunks. No hunk may reach across the cut, so
    // it moves up past each region whose context it would touch.
    let cut = line - 1 - CONTEXT;
    let finished = this.regions.length;
    for (let last; (last = this.regions[finished - 1]) && last.to + CONTEXT >= cut; finished--)
      cut = Math.min(cut, last.from - CONTEXT);
    if (cut > this.old.line) this.finishBefore(cut, this.regions.slice(0, finished));
  }

  /** For the input that has just ended, which had so many replacements. */
  preview(replacements: number, path: BytePath): Preview {
    return withHeader(this.body(replacements), path);
  }

  body(replacements: number): PreviewBody {
    const kind = this.kindWithoutDiff;
    const obstacle = this.isTooLarge
      ? 'too large for a diff'
      : kind && `no diff for a ${kind} file`;
    return obstacle
      ? { remark: `${plural(replacements, 'replacement')}; ${obstacle}` }
      : { hunks: this.hunks.concat(hunksBetween(this.old, this.new, this.regions)) };
  }

  private get isTooLarge(): boolean {
    return this.old.isTooLarge || this.new.isTooLarge;
  }

  private get kindWithoutDiff(): string | undefined {
    const { bytes, line } = this.old;
    const wideEncoding = line === 0 ? wideEncodingOf(bytes) : undefined;
    return wideEncoding ?? (bytes.includes(NUL) ? 'binary' : undefined);
  }

  private finishBefore(oldLine: number, regions: readonly Region[]): void {
    let newLine = oldLine + this.new.line - this.old.line;
    for (const { growth } of regions) newLine += growth;
    const [before, after] = [this.old.before(oldLine), this.new.before(newLine)];
    if (!before || !after) return;
    this.hunks.push(...hunksBetween(before, after, regions));
    this.regions.splice(0, regions.length);
    this.old.dropBefore(oldLine);
    this.new.dropBefore(newLine);
  }
}

// The sink that turns the changes of one input into its diff.
import { wideEncodingOf } from '../../base/bom.js';
import { HeldBytes } from '../../engine/held-bytes.js';
import { LIMITS } from '../../base/limits.js';
import { relativePath, type BytePath } from '../../base/paths.js';
import { NUL } from '../../base/utf8.js';
import { plural } from '../../base/wording.js';
import { currentDirectory } from '../../disk/lookup.js';
import { changesText, type Change, type ChangeSink } from '../../engine/changes/change.js';
import { countLineEnds } from '../../engine/kernels/line-ends.js';
import { fileHeader, hunksOf } from './diff.js';
import { editsOf, type Region } from './edits.js';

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

/** It keeps the very bytes that went into the engine and came out, so the diff is in the input's encoding. */
export class DiffSink implements ChangeSink {
  private readonly before = new HeldBytes(LIMITS.diffBytes);
  private readonly after = new HeldBytes(LIMITS.diffBytes);
  private regions: Region[] = [];
  private isTooLarge = false;

  reset(): void {
    this.before.length = this.after.length = 0;
    this.regions = [];
    this.isTooLarge = false;
  }

  onInput(chunk: Buffer): void {
    this.keep(this.before, chunk);
  }

  onOutput(piece: Buffer): void {
    this.keep(this.after, piece);
  }

  onChange(change: Change): void {
    if (this.isTooLarge || !changesText(change)) return;
    const { line, lastLine, text, replacement } = change;
    const removed = countLineEnds(text);
    const added = countLineEnds(replacement);
    let region = this.regions.at(-1);
    if (!region || region.to < line - 1)
      this.regions.push((region = { from: line - 1, to: 0, growth: 0, movesLines: false }));
    region.to = Math.max(region.to, lastLine);
    region.growth += added - removed;
    region.movesLines ||= removed + added > 0;
  }

  /** For the input that has just ended, which had so many replacements. */
  preview(replacements: number, path: BytePath): Preview {
    return withHeader(this.body(replacements), path);
  }

  body(replacements: number): PreviewBody {
    const before = this.before.bytes;
    const after = this.after.bytes;
    const kind = wideEncodingOf(before) ?? (before.includes(NUL) && 'binary');
    const obstacle = this.isTooLarge
      ? 'too large for a diff'
      : kind && `no diff for a ${kind} file`;
    return obstacle
      ? { remark: `${plural(replacements, 'replacement')}; ${obstacle}` }
      : { hunks: hunksOf(before, after, editsOf(before, after, this.regions)) };
  }

  private keep(side: HeldBytes, bytes: Buffer): void {
    this.isTooLarge ||= side.length + bytes.length > LIMITS.diffBytes;
    if (!this.isTooLarge) side.add(bytes);
  }
}

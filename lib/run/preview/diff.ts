// Writes unified diffs, in the form that `git apply` and `patch -p1` accept.
import { defined } from '../../base/assert.js';
import { KIB } from '../../base/limits.js';
import type { BytePath } from '../../base/paths.js';
import { LF } from '../../base/utf8.js';
import type { Edit } from './edits.js';

/** A hunk shows so many lines above and below its edits. */
export const CONTEXT = 3;
const NO_NEWLINE = '\n\\ No newline at end of file\n';
// Nearly all names need neither quotes nor any other change.
const PLAIN_NAME = /^(?!.\/\/)[\w./+-]*$/;

const PIECE_BYTES = 64 * KIB;
let sharedPiece: Buffer | undefined;

/**
 * The text of some hunks, in pieces. A string of many small parts would take several times the memory, and one
 * long string would be copied whole each time that it grows or is printed.
 */
class Rows {
  private readonly pieces: string[] = [];
  private readonly piece = (sharedPiece ??= Buffer.allocUnsafe(PIECE_BYTES));
  private length = 0;

  /** With one latin1 character for each byte. */
  end(): string[] {
    if (this.length > 0) this.endPiece();
    return this.pieces;
  }

  add(text: string): void {
    if (this.length + text.length > PIECE_BYTES) this.endPiece();
    for (let at = 0; at < text.length; at++) this.piece[this.length++] = text.charCodeAt(at);
  }

  /** Adds the lines from `start` to `end`, each after the mark. */
  addLines(mark: string, content: Buffer, start: number, end: number): void {
    while (start < end) {
      const lineEnd = content.indexOf(LF, start) + 1 || end;
      this.add(mark);
      while (start < lineEnd) {
        if (this.length === PIECE_BYTES) this.endPiece();
        const size = content.copy(this.piece, this.length, start, lineEnd);
        this.length += size;
        start += size;
      }
      if (content[lineEnd - 1] !== LF) this.add(NO_NEWLINE);
    }
  }

  private endPiece(): void {
    this.pieces.push(this.piece.toString('latin1', 0, this.length));
    this.length = 0;
  }
}

function range(from: number, to: number): string {
  return to - from === 1 ? `${to}` : `${from + Math.sign(to - from)},${to - from}`;
}

function addHunk(rows: Rows, before: Buffer, after: Buffer, edits: readonly Edit[]): void {
  const first = defined(edits[0]);
  const last = defined(edits[edits.length - 1]);
  const above = Math.min(CONTEXT, first.removed.line);
  let at = first.removed.start;
  for (let lines = above; lines > 0; lines--) at = at < 2 ? 0 : before.lastIndexOf(LF, at - 2) + 1;
  let below = 0;
  let { end } = last.removed;
  for (; below < CONTEXT && end < before.length; below++)
    end = before.indexOf(LF, end) + 1 || before.length;
  const old = range(first.removed.line - above, last.removed.line + last.removed.count + below);
  const changed = range(first.added.line - above, last.added.line + last.added.count + below);
  rows.add(`@@ -${old} +${changed} @@\n`);
  for (const { removed, added } of edits) {
    rows.addLines(' ', before, at, removed.start);
    rows.addLines('-', before, removed.start, removed.end);
    rows.addLines('+', after, added.start, added.end);
    at = removed.end;
  }
  rows.addLines(' ', before, at, end);
}

/** The hunks that lead from one content to the other. Edits share one if their contexts would touch. */
export function hunksOf(before: Buffer, after: Buffer, edits: readonly Edit[]): string[] {
  const rows = new Rows();
  let first = 0;
  edits.forEach(({ removed }, index) => {
    const next = edits[index + 1]?.removed.line ?? Infinity;
    if (next - (removed.line + removed.count) <= 2 * CONTEXT) return;
    addHunk(rows, before, after, edits.slice(first, index + 1));
    first = index + 1;
  });
  return rows.end();
}

/** As git writes it: quoted if it must be, and with a tab that shows where a name with blanks ends. */
function headerName(given: string, marksBlanks = true): string {
  if (PLAIN_NAME.test(given)) return given;
  // On Windows, a path on another drive stays absolute.
  const name = given.replace(/^(.\/)\//, '$1');
  const octal = (byte: string): string => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  const escaped = name.replace(/["\\]/g, '\\$&').replace(/[^ -~\x80-\xff]/g, octal);
  if (escaped !== name || name.endsWith(' ')) return `"${escaped}"`;
  return marksBlanks && name.includes(' ') ? `${name}\t` : name;
}

/** The lines by which git says that a file is renamed. Once one file has such a header, each needs one. */
export function gitHeader(path: BytePath, newPath: BytePath): string {
  const name = (text: string): string => headerName(text, false);
  const rename = path === newPath ? '' : `rename from ${name(path)}\nrename to ${name(newPath)}\n`;
  return `diff --git ${name(`a/${path}`)} ${name(`b/${newPath}`)}\n${rename}`;
}

/** The lines above the hunks of a file. `newPath` is given in a run that renames. */
export function fileHeader(path: BytePath, newPath?: BytePath): string {
  const names = `--- ${headerName(`a/${path}`)}\n+++ ${headerName(`b/${newPath ?? path}`)}\n`;
  return newPath ? gitHeader(path, newPath) + names : names;
}

// Writes the hunks of a unified diff, while the old and the new content go by.
import { LF } from '../../base/utf8.js';
import { Spool } from '../../disk/spool.js';
import { skipLines } from '../../engine/kernels/line-ends.js';
import type { Edit, Stretch } from './edits.js';

/** A hunk shows so many lines above and below its edits. */
const CONTEXT = 3;
const NO_NEWLINE = '\n\\ No newline at end of file\n';

/** The whole lines from `start` to `end`, each after the mark. */
function marked(mark: string, content: Buffer, start: number, end: number): string {
  if (start === end) return '';
  const isEnded = content[end - 1] === LF;
  const lines = content.toString('latin1', start, isEnded ? end - 1 : end);
  return mark + lines.replaceAll('\n', `\n${mark}`) + (isEnded ? '\n' : NO_NEWLINE);
}

function range(from: number, count: number): string {
  return count === 1 ? `${from + 1}` : `${from + Math.sign(count)},${count}`;
}

/** A hunk whose end is not known yet. Its lines are counted from 0. */
interface OpenHunk {
  readonly oldLine: number;
  readonly newLine: number;
  oldCount: number;
  newCount: number;
}

export class HunkWriter {
  readonly text: Spool;
  /** The header of a hunk has its size, so its lines wait here. */
  private readonly body: Spool;
  private open: OpenHunk | undefined;
  /** The unchanged lines since the last edit, as far as a hunk may still need them. */
  private gap: string[] = [];

  constructor(mostInMemory?: number) {
    [this.text, this.body] = [new Spool(mostInMemory), new Spool(mostInMemory)];
  }

  reset(): void {
    this.text.discard();
    this.body.discard();
    this.open = undefined;
    this.gap = [];
  }

  /** Takes the next lines of both contents, and the edits that lead from the one to the other. */
  add({ bytes: before }: Stretch, { bytes: after }: Stretch, edits: readonly Edit[]): void {
    let at = 0;
    for (const { removed, added } of edits) {
      this.passOver(before, at, removed.start);
      const above = this.gap.length;
      const hunk = (this.open ??= {
        oldLine: removed.line - above,
        newLine: added.line - above,
        oldCount: 0,
        newCount: 0,
      });
      hunk.oldCount += above + removed.count;
      hunk.newCount += above + added.count;
      this.body.add(
        this.gap.join('') +
          marked('-', before, removed.start, removed.end) +
          marked('+', after, added.start, added.end),
      );
      this.gap = [];
      at = removed.end;
    }
    this.passOver(before, at, before.length);
  }

  /** Ends the hunk that is open. */
  close(): void {
    const { open, body, text } = this;
    if (!open) return;
    const below = this.gap.splice(0, CONTEXT);
    const old = range(open.oldLine, open.oldCount + below.length);
    text.add(`@@ -${old} +${range(open.newLine, open.newCount + below.length)} @@\n`);
    body.add(below.join(''));
    body.moveTo(text);
    this.open = undefined;
  }

  /** Edits share a hunk if their contexts would touch. */
  private passOver(content: Buffer, start: number, end: number): void {
    if (this.open) {
      const next = Math.min(end, skipLines(content, start, 2 * CONTEXT + 1 - this.gap.length));
      this.addToGap(content.toString('latin1', start, next));
      if (this.gap.length <= 2 * CONTEXT) return;
      start = next;
    }
    this.close();
    let last = end;
    for (let lines = 0; lines < CONTEXT && last > start; lines++)
      last = last < 2 ? 0 : content.lastIndexOf(LF, last - 2) + 1;
    this.addToGap(content.toString('latin1', last, end));
    this.gap = this.gap.slice(-CONTEXT);
  }

  private addToGap(lines: string): void {
    for (let at = 0, next; at < lines.length; at = next) {
      next = lines.indexOf('\n', at) + 1;
      if (next === 0) return void this.gap.push(` ${lines.slice(at)}${NO_NEWLINE}`);
      this.gap.push(` ${lines.slice(at, next)}`);
    }
  }
}

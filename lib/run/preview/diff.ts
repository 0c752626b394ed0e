// Writes unified diffs, in the form that `git apply` and `patch -p1` accept.
import { defined } from '../../base/assert.js';
import * as load from '../../base/lazy.js';
import type { BytePath } from '../../base/paths.js';

/** Lines with their ends, one latin1 character for each byte. */
type Lines = readonly string[];

/** Old lines `from` to `to` become new lines `newFrom` to `newTo`. */
interface Change {
  from: number;
  to: number;
  newFrom: number;
  newTo: number;
}

const CONTEXT = 3;
// The search for the shortest diff takes the square of this.
const MOST_EDITS = 1000;

function linesOf(content: Buffer): Lines {
  return content.toString('latin1').match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function append(changes: Change[], change: Change): void {
  const last = changes.at(-1);
  if (last?.to === change.from && last.newTo === change.newFrom)
    Object.assign(last, { to: change.to, newTo: change.newTo });
  else changes.push(change);
}

/** Not always the shortest diff, but a right one, in linear time: line N is compared with line N. */
function lineByLine(before: Lines, after: Lines): Change[] {
  const changes: Change[] = [];
  const shared = Math.min(before.length, after.length);
  for (let line = 0; line < shared; line++) {
    if (before[line] !== after[line])
      append(changes, { from: line, to: line + 1, newFrom: line, newTo: line + 1 });
  }
  if (before.length !== after.length)
    append(changes, { from: shared, to: before.length, newFrom: shared, newTo: after.length });
  return changes;
}

function changesBetween(before: Lines, after: Lines): Change[] {
  const parts = load.diff().diffArrays([...before], [...after], { maxEditLength: MOST_EDITS });
  if (parts === undefined) return lineByLine(before, after);
  const changes: Change[] = [];
  let [from, newFrom] = [0, 0];
  for (const { added, removed, count } of parts) {
    const [to, newTo] = [added ? from : from + count, removed ? newFrom : newFrom + count];
    if (added || removed) append(changes, { from, to, newFrom, newTo });
    [from, newFrom] = [to, newTo];
  }
  return changes;
}

function marked(mark: string, lines: Lines, from: number, to: number): string {
  const withEnd = (line: string): string =>
    line.endsWith('\n') ? line : `${line}\n\\ No newline at end of file\n`;
  return lines
    .slice(from, to)
    .map((line) => mark + withEnd(line))
    .join('');
}

function hunk(before: Lines, after: Lines, changes: readonly Change[]): string {
  const [first, last] = [defined(changes[0]), defined(changes.at(-1))];
  const lead = Math.min(CONTEXT, first.from);
  const trail = Math.min(CONTEXT, before.length - last.to);
  const range = (from: number, to: number): string => {
    const size = to - from + lead + trail;
    return `${from - lead + Math.sign(size)}${size === 1 ? '' : `,${size}`}`;
  };
  let text = `@@ -${range(first.from, last.to)} +${range(first.newFrom, last.newTo)} @@\n`;
  let line = first.from - lead;
  for (const { from, to, newFrom, newTo } of changes) {
    text +=
      marked(' ', before, line, from) +
      marked('-', before, from, to) +
      marked('+', after, newFrom, newTo);
    line = to;
  }
  return text + marked(' ', before, line, line + trail);
}

/** As git writes it: quoted if it must be, and with a tab that shows where a name with blanks ends. */
function headerName(given: string, marksBlanks = true): string {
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

/** A unified diff for `git apply` or `patch -p1`. `newPath` is given in a run that renames. */
export function unifiedDiff(
  path: BytePath,
  oldContent: Buffer,
  newContent: Buffer,
  newPath?: BytePath,
): Buffer {
  const [before, after] = [linesOf(oldContent), linesOf(newContent)];
  const groups: Change[][] = [];
  for (const change of changesBetween(before, after)) {
    const group = groups.at(-1);
    if (group && change.from - defined(group.at(-1)).to <= 2 * CONTEXT) group.push(change);
    else groups.push([change]);
  }
  const header = `${newPath ? gitHeader(path, newPath) : ''}--- ${headerName(`a/${path}`)}\n+++ ${headerName(`b/${newPath ?? path}`)}\n`;
  const hunks = groups.map((group) => hunk(before, after, group)).join('');
  return Buffer.from(hunks && header + hunks, 'latin1');
}

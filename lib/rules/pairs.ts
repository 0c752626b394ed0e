// Reads a table of two columns, OLD and NEW, as spreadsheets save it and as people type it.
import { defined } from '../base/assert.js';
import { readMarkedText } from '../base/bom.js';
import { MulchError, toMulchError } from '../base/errors.js';
import { pathText, type BytePath } from '../base/paths.js';
import { CTRL_Z, toBytes } from '../base/utf8.js';
import { plural, shellQuote } from '../base/wording.js';
import { headerAmong, namedColumns, type Columns } from './columns.js';
import { rowsOf, TableFault, type Row } from './csv.js';
import { textRule, type Rule } from './rule.js';

export interface PairsOptions {
  /** The file's name, for messages. With `.tsv`, a tab divides the cells if it can. */
  readonly name?: string;
  /** `true` skips the first row, and `false` takes it as a pair. By default, a row that names OLD and NEW is the header. */
  readonly header?: boolean;
  /** Is told of a table that has no pair. */
  readonly onWarning?: (message: string) => void;
  /** @internal */
  readonly reverse?: boolean;
}

/** The table as one separator makes it out. */
interface TableReading {
  readonly separator: string;
  /** Each has just OLD and NEW. */
  readonly pairs: readonly Row[];
  readonly columns: Columns;
}

const SEPARATORS = new Map([
  [',', 'a comma'],
  [';', 'a semicolon'],
  ['\t', 'a tab'],
]);

/** A spreadsheet also saves the columns that were once used, as empty cells in every row. */
function unnamedColumns(rows: readonly Row[]): Columns {
  const isUnused = (column: number): boolean =>
    rows.every(({ cells }) => cells[column] === '' && cells.length > column + 2);
  let old = 0;
  while (rows.length > 0 && isUnused(old)) old++;
  return { old, new: old + 1 };
}

function readingOf(
  rows: readonly Row[],
  separator: string,
  header: boolean | undefined,
): TableReading {
  const starts = rows.slice(0, 20).map(({ cells }) => cells);
  const named = header === false ? -1 : headerAmong(starts, header === true);
  const top = named < 0 && header ? 0 : named;
  const columns = namedColumns(starts[named] ?? []) ?? unnamedColumns(rows);
  const last = Math.max(columns.old, columns.new);
  const first = rows[Math.max(top, 0)]?.cells ?? [];
  const isWide = named >= 0 && first.filter((cell) => cell !== '').length > 2;
  const quoting = `put a cell that contains ${SEPARATORS.get(separator)} in double quotes`;
  const faultIn = (cells: readonly string[]): string | undefined => {
    const isTooLong = cells.length > first.length;
    if (isWide)
      return isTooLong || cells.length <= last
        ? `the header has ${first.length}${isTooLong ? `; ${quoting}` : ''}`
        : undefined;
    const hasMore = cells.some((cell, at) => cell && at !== columns.old && at !== columns.new);
    if (cells.length > last && cells.length === first.length && !hasMore) return undefined;
    const advice = `; ${quoting}, or name two columns old and new in a header`;
    return `a pair has two: OLD and NEW${cells.length > 2 ? advice : ''}`;
  };
  const pairs = rows.slice(Math.max(top, 0)).map(({ cells, line, quoted }): Row => {
    const fault = faultIn(cells);
    if (fault)
      throw new TableFault(line, `this row has ${plural(cells.length, 'cell')}, and ${fault}`);
    const both = <Item>(all: readonly Item[]): Item[] => [
      defined(all[columns.old]),
      defined(all[columns.new]),
    ];
    return { cells: both(cells), line, quoted: quoted && both(quoted) };
  });
  return { separator, pairs: top < 0 ? pairs : pairs.slice(1), columns };
}

/** Whether the table was typed with a blank after each separator, as in `a, b`. */
function hasBlankAfterSeparators(rows: readonly Row[]): boolean {
  const body = rows.slice(
    headerAmong(
      rows.slice(0, 20).map(({ cells }) => cells),
      false,
    ) + 1,
  );
  const later = body.map(({ cells, quoted }) => (quoted?.[1] ? undefined : cells[1]));
  return (
    later.every((cell) => cell !== undefined && /^( |$)/.test(cell)) &&
    later.some((cell) => /^ +[^ ]/.test(cell ?? ''))
  );
}

/** Blanks that line the cells up go. Nothing tells whether one in a single cell is meant. */
function withoutPadding(pairs: readonly Row[], isSpaced: boolean): readonly Row[] {
  const isBare = ({ quoted }: Row, side: number): boolean => quoted?.[side] === false;
  const padsOld = isSpaced && pairs.every((row) => !isBare(row, 0) || row.cells[0]?.endsWith(' '));
  return pairs.map((row) => {
    if (!row.quoted) return row;
    const cells = row.cells.map((typed, side) => {
      if (!isBare(row, side)) return typed;
      const padding = side === 0 ? padsOld && / +$/ : isSpaced && /^ +(?=[^ ])/;
      const cell = padding ? typed.replace(padding, '') : typed;
      if (cell.startsWith(' ') || cell.endsWith(' '))
        throw new TableFault(
          row.line,
          `the cell '${pathText(cell as BytePath)}' starts or ends with a blank; remove the blank, or put the cell in double quotes if it is a part of the string`,
        );
      return cell;
    });
    return { cells, line: row.line };
  });
}

function readTable(content: string, { name = '', header }: PairsOptions): TableReading {
  // Excel reads, and some programs write, a first line that names the separator.
  const [hint = '', , named] = /^("?)sep=([,;\t])\1(?:\r\n?|\n)/i.exec(content) ?? [];
  const text = content.slice(hint.length);
  const present = [...SEPARATORS.keys()].filter((separator) => text.includes(separator));
  const sound: (TableReading & { isSpaced: boolean })[] = [];
  const faults: TableFault[] = [];
  for (const separator of named ? [named] : present.length > 0 ? present : [',']) {
    try {
      const cut = (dropsBlanks: boolean): Row[] =>
        rowsOf(text, separator, hint ? 2 : 1, dropsBlanks);
      const rows = cut(false);
      const isSpaced = hasBlankAfterSeparators(rows);
      sound.push({ ...readingOf(isSpaced ? cut(true) : rows, separator, header), isSpaced });
    } catch (error) {
      if (!(error instanceof TableFault)) throw error;
      faults.push(error);
    }
  }
  // Read by the wrong separator, a quoted cell keeps its quotes.
  const strays = ({ pairs }: TableReading): number =>
    pairs.filter(({ cells }) => cells.some((cell) => cell.includes('"'))).length;
  const fewest = Math.min(...sound.map(strays));
  const [first, second] = sound.filter((reading) => strays(reading) === fewest);
  const byName = /\.(tsv|tab)$/i.test(name) && sound.find(({ separator }) => separator === '\t');
  if (!byName && first && second && first.pairs[0])
    throw new TableFault(
      first.pairs[0].line,
      `${SEPARATORS.get(first.separator)} or ${SEPARATORS.get(second.separator)} could separate the cells; put them in double quotes, or start the file with a line such as sep=${first.separator}`,
    );
  const chosen = byName || first;
  if (!chosen) throw faults.reduce((a, b) => (b.line > a.line ? b : a));
  return { ...chosen, pairs: withoutPadding(chosen.pairs, chosen.isSpaced) };
}

function rulesOf(text: string, options: PairsOptions): Rule[] {
  const { header, reverse } = options;
  const { pairs, columns } = readTable(text, options);
  if (header && reverse && columns.new < columns.old)
    throw new TableFault(1, { kind: 'reversed-twice' });
  const byOld = new Map<string, Row>();
  for (const { cells, line } of pairs) {
    const [old = '', replacement = ''] = reverse ? cells.toReversed() : cells;
    if (old === '') throw new TableFault(line, `OLD is empty${reverse ? ' after reversing' : ''}`);
    const earlier = byOld.get(old);
    if (earlier && earlier.cells[1] !== replacement)
      throw new TableFault(
        line,
        `${shellQuote(pathText(old as BytePath))} already has another NEW, in line ${earlier.line}`,
      );
    if (!earlier) byOld.set(old, { cells: [old, replacement], line });
  }
  return Array.from(byOld.values(), ({ cells: [old = '', replacement = ''] }) =>
    textRule(Buffer.from(old, 'latin1'), Buffer.from(replacement, 'latin1')),
  );
}

/** Reads CSV or TSV into rules, which are meant to run with `simultaneous`. Errors name `file:line`. */
export function parsePairs(content: string | Uint8Array, options: PairsOptions = {}): Rule[] {
  const { name = 'pairs', onWarning } = options;
  let rules;
  try {
    const text = readMarkedText(toBytes(content)).toString('latin1');
    // A file that was saved under DOS may end in Ctrl-Z.
    rules = rulesOf(
      text.charCodeAt(text.length - 1) === CTRL_Z ? text.slice(0, -1) : text,
      options,
    );
  } catch (error) {
    if (!(error instanceof TableFault)) throw toMulchError(error, name);
    throw new MulchError('BAD_RULE', error.message, { path: `${name}:${error.line}` });
  }
  if (rules.length === 0) onWarning?.(`${name}: there is no pair in this file`);
  return rules;
}

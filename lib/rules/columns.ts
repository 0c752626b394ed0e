// Recognises the names that the header of a table gives to its columns.
const heading = (names: string): RegExp =>
  new RegExp(
    `^(?:${names})(?:[-_ ]?(?:name|text|value|string|term|word|url|path|id|with|by|for))?s?$`,
    'i',
  );
const OLD_HEADING = heading('old|from|search|find|before|source|original|wrong|current|alt');
const NEW_HEADING = heading('new|to|replace|replacement|after|target|right|neu');
const OLD_OR_NEW = /^\s*(old|new)/i;
// What programs call the columns of a table that they take to have no header.
const DEFAULT_HEADING = /^(?:column|col|field|unnamed:|spalte)? ?\d+$/i;
// Titles and notes above a header are few, and a row such as `from,to` further down is a pair.
const MOST_ROWS_ABOVE = 8;

/** The positions of the two columns. */
export interface Columns {
  readonly old: number;
  readonly new: number;
}

function onlyColumn(cells: readonly string[], names: RegExp): number | undefined {
  const fitting = cells.map((cell) => cell.trim()).filter((cell) => names.test(cell));
  // In `old,new,source`, the last column is a remark.
  const [name, rival] =
    fitting.length > 1 ? fitting.filter((cell) => OLD_OR_NEW.test(cell)) : fitting;
  return name && !rival ? cells.findIndex((cell) => cell.trim() === name) : undefined;
}

/** Undefined unless the row names one column for OLD and one for NEW. */
export function namedColumns(cells: readonly string[]): Columns | undefined {
  const [old, replacement] = [onlyColumn(cells, OLD_HEADING), onlyColumn(cells, NEW_HEADING)];
  return old === undefined || replacement === undefined ? undefined : { old, new: replacement };
}

function isTitle(cells: readonly string[]): boolean {
  const filled = cells.filter((cell) => cell.trim() !== '');
  return (
    filled.length === 1 ||
    /^#\s/.test(cells[0] ?? '') ||
    filled.every((cell) => /\D/.test(cell) && DEFAULT_HEADING.test(cell.trim()))
  );
}

/**
 * The number of the row that names the columns, or -1. Only titles and other headers may stand above it.
 * With `skipsFirst`, the first row counts as one of those whatever it holds.
 */
export function headerAmong(rows: readonly (readonly string[])[], skipsFirst: boolean): number {
  let header = -1;
  for (const [index, cells] of rows.slice(0, MOST_ROWS_ABOVE + 1).entries()) {
    const columns = namedColumns(cells);
    // Below a header, other names may be a pair that changes one of these words into another.
    const isHeader = columns && (header < 0 || OLD_OR_NEW.test(cells[columns.old] ?? ''));
    if (isHeader) header = index;
    else if (header >= 0 || !(isTitle(cells) || (skipsFirst && index === 0))) break;
  }
  return header;
}

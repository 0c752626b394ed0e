// Cuts CSV or TSV into rows of cells.
import { errno, reasonOf } from '../base/errors.js';
import { inWords, type Message } from '../base/findings.js';
import * as load from '../base/lazy.js';

/** The cells have one latin1 character for each byte. */
export interface Row {
  readonly cells: readonly string[];
  readonly line: number;
  /** For each cell, if the text has a blank beside a separator or a line end: whether it stood in quotes. */
  readonly quoted?: readonly boolean[];
}

/** What is wrong with a table. */
export class TableFault extends Error {
  constructor(
    readonly line: number,
    reason: Message,
  ) {
    super(inWords(reason));
  }
}

/** Leaves out the rows that are empty. With `dropsBlanks`, a blank after the separator is a part of it. */
export function rowsOf(
  text: string,
  separator: string,
  firstLine: number,
  dropsBlanks = false,
): Row[] {
  const rows: Row[] = [];
  let line = firstLine;
  let quoted: boolean[] = [];
  // To be told of each cell makes the parser several times slower.
  const hasBlanks = new RegExp(`(?:^|${separator}) | (?:$|${separator})`, 'm').test(text);
  const onCell = (cell: string, { quoting }: { quoting: boolean }): string => {
    quoted.push(quoting);
    return cell;
  };
  const onRecord = (cells: string[]): null => {
    const isEmpty =
      cells.every((cell) => cell === '') || (cells.length === 1 && /^[ \t]*$/.test(cells[0] ?? ''));
    if (!isEmpty) rows.push(hasBlanks ? { cells, line, quoted } : { cells, line });
    if (hasBlanks) quoted = [];
    line += cells.join().split(/\r\n?|\n/).length;
    return null;
  };
  try {
    load.csvParse().parse(Buffer.from(text, 'latin1'), {
      delimiter: dropsBlanks ? [`${separator} `, separator] : separator,
      encoding: 'latin1',
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      cast: hasBlanks && onCell,
      on_record: onRecord,
    });
  } catch (error) {
    const isOpen = errno(error) === 'CSV_QUOTE_NOT_CLOSED';
    throw new TableFault(line, isOpen ? 'a double quote is not closed' : reasonOf(error));
  }
  return rows;
}

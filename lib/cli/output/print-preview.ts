// Prints the preview of one file. Every diff on stdout goes through here.
import { MulchError } from '../../base/errors.js';
import { encodeLossless } from '../../base/utf8.js';
import type { Preview } from '../../run/preview/preview.js';
import { colourIsWanted } from '../terminal/colour.js';
import { isTerminal, STDOUT, visibleLine } from '../terminal/terminal.js';
import { colouredDiff } from './coloured-diff.js';
import type { CommandIo } from './command-io.js';

/** Outside a terminal, colour is all that is ever added: without it, the diff is exact. */
function forStdout(diff: string): string {
  if (!isTerminal(STDOUT) && !colourIsWanted(false)) return diff;
  const text = colouredDiff(diff, isTerminal(STDOUT) ? visibleLine : (exact): string => exact);
  return encodeLossless(text).toString('latin1');
}

export function printPreview(result: Preview, name: string, io: CommandIo): void {
  if ('remark' in result) {
    // A patch that lacks a file must not pass for a whole one.
    if (result.isHarmless) io.say(`${name}: ${result.remark}`);
    else io.fail(new MulchError('LIMIT', result.remark), name);
    return;
  }
  for (const piece of result.diff) {
    io.startPager();
    // After the pager has quit, the work goes on for the sake of the report and the exit code.
    if (io.out.pager?.isReading === false) continue;
    io.out.print(forStdout(piece));
    if (io.out.isFull) io.out.flush();
  }
}

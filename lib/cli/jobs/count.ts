import fs from 'node:fs';
import { toMulchError, unless } from '../../base/errors.js';
import { native, type BytePath } from '../../base/paths.js';
import { Engine } from '../../engine/engine.js';
import type { MatchOptions } from '../../engine/options.js';
import type { Rule } from '../../rules/rule.js';
import { discard, pump, sideBySide, type Machine } from '../../stream/pump.js';
import { observed, StreamSource } from '../../stream/source.js';
import { FileList } from '../input/file-list.js';
import { nameOfInput, STDIN_OPERAND, withInput, type Data } from '../input/inputs.js';
import type { Console } from '../output/command-io.js';
import { Report, type Reporting } from '../output/report.js';
import { STDIN } from '../terminal/terminal.js';

/** Something that counts, and what it has to say after each input. */
export interface Tally {
  readonly machine: Machine;
  readonly columns: number;
  read(): {
    readonly cells: readonly (number | string)[];
    readonly json: object;
    readonly warnings?: readonly string[];
  };
}

/** Counts the matches of each set of rules in a column of its own. */
export function matchTally(columns: readonly (readonly Rule[])[], options: MatchOptions): Tally {
  const engines = columns.map((rules) => new Engine(rules, { ...options, countOnly: true }));
  return {
    machine: sideBySide(engines),
    columns: engines.length,
    read(): ReturnType<Tally['read']> {
      const cells = engines.map((engine) => engine.count);
      const json = {
        count: cells.reduce((a, b) => a + b),
        counts: cells.length > 1 ? cells : undefined,
      };
      return {
        cells,
        json,
        warnings: [...new Set(engines.flatMap((engine) => engine.warnings()))],
      };
    },
  };
}

/** A list may name directories, FIFOs and links that lead nowhere; none has anything to count. */
function isCountable(path: BytePath): boolean {
  const stats = fs.lstatSync(native(path));
  return (
    (stats.isSymbolicLink()
      ? unless(['ENOENT', 'ELOOP'], () => fs.statSync(native(path)))
      : stats
    )?.isFile() === true
  );
}

export async function countInputs(
  inputs: Data | FileList,
  tally: Tally,
  reporting: Reporting,
  console: Console,
): Promise<void> {
  const { out, progress } = console;
  const report = new Report(
    { ...reporting, format: reporting.format ?? 'counts' },
    console,
    tally.columns,
  );
  const isList = inputs instanceof FileList;
  const stdin = isList ? new StreamSource(STDIN) : inputs.stdin;

  const count = async (path: BytePath): Promise<void> => {
    // In a list, a dash is a name like any other.
    const file = isList && path === STDIN_OPERAND ? ('./-' as BytePath) : path;
    try {
      if (isList && !isCountable(file)) return;
      await withInput(stdin, file, (source) =>
        pump(
          observed(source, (chunk) => progress.addBytes(chunk.length)),
          tally.machine,
          discard,
        ),
      );
    } catch (error) {
      return report.addFailure(path, toMulchError(error, nameOfInput(file)));
    }
    const { cells, json, warnings = [] } = tally.read();
    for (const warning of warnings) console.warn(warning, nameOfInput(file));
    const counts = cells.filter((cell) => typeof cell === 'number');
    report.add({ path, counts, listed: counts.some((count) => count > 0), cells, json });
    out.flushIfDue();
  };

  if (isList) {
    await inputs.forEach({ visit: count, onIdle: () => out.flush() }, console);
  } else {
    report.expect(inputs.paths);
    for (const path of inputs.paths) await count(path);
  }
  report.finish();
}

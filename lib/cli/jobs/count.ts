// The job that only counts: `mulch -c`, `mulch -F` and `lines`.
import { defined } from '../../base/assert.js';
import { ignoring, toMulchError } from '../../base/errors.js';
import { native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import type { Engine } from '../../engine/engine.js';
import { discard, pump, sideBySide, type Processor } from '../../stream/pump.js';
import { StreamSource } from '../../stream/source.js';
import { FileList } from '../../run/file-list.js';
import { nameOfInput, sizesOf, STDIN_OPERAND, withInput, type Data } from '../input/inputs.js';
import type { CommandIo } from '../output/command-io.js';
import { Report, type FileResult, type Reporting } from './report.js';
import { STDIN } from '../terminal/terminal.js';
import { LookAhead, type Visit } from '../../run/find/find.js';

export interface Counts {
  readonly cells: readonly (number | string)[];
  readonly json: FileResult['json'];
  readonly warnings?: readonly string[];
}

/** Something that counts, and what it has to say after each input. */
export interface Counter {
  readonly processor: Processor;
  readonly columns: number;
  readonly engines?: readonly Engine[];
  read(): Counts;
  /** Set if the size of a file is all that needs to be known. */
  readonly fromSize?: (bytes: number) => Counts;
}

/** Counts the matches of each engine in a column of its own. */
export function matchCounter(engines: readonly Engine[]): Counter {
  return {
    processor: sideBySide(engines),
    columns: engines.length,
    engines,
    read(): Counts {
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
  const stats = disk.lstat(native(path));
  return (
    (stats.isSymbolicLink()
      ? ignoring(['ENOENT', 'ELOOP'], () => disk.stat(native(path)))
      : stats
    )?.isFile() === true
  );
}

export async function countInputs(
  inputs: Data | FileList,
  counter: Counter,
  reporting: Reporting,
  io: CommandIo,
): Promise<void> {
  const { out, progress } = io;
  const report = new Report(
    { ...reporting, format: reporting.format ?? 'counts' },
    io,
    counter.columns,
  );
  const isList = inputs instanceof FileList;
  const stdin = isList ? new StreamSource(STDIN) : inputs.stdin;

  const read = async (path: BytePath): Promise<void> => {
    // In a list, a dash is a name like any other.
    const file = isList && path === STDIN_OPERAND ? ('./-' as BytePath) : path;
    let known: Counts | undefined;
    try {
      if (isList && !isCountable(file)) return;
      await withInput(stdin, file, async (source) => {
        const size = counter.fromSize && source.trustedSize();
        if (size) known = counter.fromSize?.(size);
        else await pump(report.watched(source, file), counter.processor, discard);
      });
    } catch (error) {
      return report.addFailure(path, toMulchError(error, nameOfInput(file)));
    }
    const { cells, json, warnings = [] } = known ?? counter.read();
    for (const warning of warnings) io.warn(warning, nameOfInput(file));
    const counts = cells.filter((cell) => typeof cell === 'number');
    report.add({ path, counts, listed: counts.some((count) => count > 0), cells, json });
    out.flushIfDue();
  };

  const visit: Visit = ({ path }, count) => {
    if (count === undefined || path === STDIN_OPERAND) return read(path).then(() => true);
    report.add({ path, counts: [count], listed: count > 0, json: { count } });
    out.flushIfDue();
    return true;
  };
  const [engine, second] = counter.engines ?? [];
  const recipe =
    engine && !second
      ? { rules: engine.rules, options: engine.options, skipsBinary: false, onlyCounts: true }
      : undefined;
  if (!isList) report.expect(sizesOf(inputs.paths));
  if (!isList && inputs.paths.length === 1) {
    await read(defined(inputs.paths[0]));
    return report.finish(...(counter.engines ?? []));
  }
  const ahead = new LookAhead(recipe, visit, progress);
  try {
    const onIdle = (): Promise<void> => ahead.flush().then(() => out.flush());
    await (isList
      ? inputs.forEach({ visit: (targets) => ahead.add(targets), onIdle }, io)
      : ahead.add(inputs.paths.map((path) => ({ path, named: true }))));
  } finally {
    // A list that breaks off does not take back the files that came before.
    await ahead.flush().finally(() => ahead.close());
  }
  report.finish(...(counter.engines ?? []));
}

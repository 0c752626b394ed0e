// The job that only counts: `mulch -c`, `mulch -F` and `lines`.
import { toMulchError } from '../../base/errors.js';
import { pathText, type BytePath } from '../../base/paths.js';
import { countFiles, type CountEvents } from '../../run/count.js';
import type { Counter, Counts } from '../../run/counters/counter.js';
import { FileList } from '../../run/file-list.js';
import { withThreads, Threads } from '../../run/threads/threads.js';
import { filesCounter, projectOf, selectionOf, type Selection } from '../../run/selection.js';
import { observed } from '../../stream/source.js';
import {
  openInputs,
  sizesOf,
  STDIN_OPERAND,
  type Data,
  type InputRequest,
} from '../input/inputs.js';
import { withWildcardsExpanded } from '../input/wildcards.js';
import type { CommandIo } from '../output/command-io.js';
import { tuneForFiles, tuneForThreads } from '../v8-tuning.js';
import { Report, type Reporting } from './report.js';

export async function inputsToCount(
  input: InputRequest,
  io: CommandIo,
): Promise<Data | FileList | Selection> {
  return input.kind === 'project'
    ? projectOf(withWildcardsExpanded(input.paths), input.options)
    : openInputs(input, io);
}

export function countInputs(
  inputs: Data | FileList | Selection,
  counter: Counter,
  reporting: Reporting,
  io: CommandIo,
  mostThreads?: number,
): Promise<void> {
  return withThreads(new Threads(mostThreads, tuneForThreads), (threads) =>
    countAll(inputs, counter, reporting, io, threads),
  );
}

async function countAll(
  inputs: Data | FileList | Selection,
  counter: Counter,
  reporting: Reporting,
  io: CommandIo,
  threads: Threads,
): Promise<void> {
  const report = new Report(
    { ...reporting, format: reporting.format ?? 'counts' },
    io,
    counter.engines,
    counter.columns,
  );
  const onlyMatching = 'kind' in inputs && counter.engines.length > 0;
  const print = (
    path: BytePath,
    { cells, json, byRule, warnings = [] }: Counts,
    name?: string,
  ): void => {
    for (const warning of warnings) io.warn(warning, name ?? pathText(path));
    const counts = cells.filter((cell) => typeof cell === 'number');
    const listed = counts.some((count) => count > 0);
    if (listed || !onlyMatching) report.add({ path, counts, listed, cells, json, byRule });
    else report.addUnprinted(path);
    io.out.flushIfDue();
  };
  const events: CountEvents = {
    onCounted: print,
    needsEachFile: () => !onlyMatching || report.wantsPaths,
    onFailure: (path, error) => report.addFailure(path, error),
    onCompressed(path, advice): void {
      if (onlyMatching) report.noteIfCompressed(path);
      else io.warn(`not counted, because ${advice}`, pathText(path));
      report.addFiles(1);
    },
    onError: (error) => io.fail(error),
    onUnchanged: (files) => report.addFiles(files),
    onIgnored: (paths) => report.addIgnored(paths),
    onBytes: (size): void => {
      io.progress.addBytes(size);
      tuneForFiles(report.files);
    },
    onIdle: () => io.out.flush(),
  };
  const count = (selection: Selection): Promise<void> =>
    countFiles(selection, counter, events, threads);

  if ('kind' in inputs) {
    report.isProject = true;
    io.progress.countFiles = filesCounter(inputs);
    await count(inputs);
  } else if (inputs instanceof FileList) {
    await count({ kind: 'list', list: inputs });
  } else {
    report.expect(sizesOf(inputs.paths));
    const files: BytePath[] = [];
    const countOperands = (): Promise<void> =>
      count(selectionOf(files.splice(0).map((path) => ({ path, named: true }))));
    for (const path of inputs.paths) {
      if (path !== STDIN_OPERAND) {
        files.push(path);
        continue;
      }
      await countOperands();
      const stdin = observed(inputs.stdin, (chunk) => report.watch(path, chunk));
      await counter.count(stdin, undefined, threads).then(
        (counts) => print(path, counts, 'stdin'),
        (error) => report.addFailure(path, toMulchError(error, 'stdin')),
      );
    }
    await countOperands();
  }
  report.finish();
}

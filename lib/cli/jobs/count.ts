// The job that only counts: `mulch -c`, `mulch -F` and `lines`.
import { defined } from '../../base/assert.js';
import { toMulchError } from '../../base/errors.js';
import { inWords } from '../../base/findings.js';
import { pathText, type BytePath } from '../../base/paths.js';
import type { Engine } from '../../engine/engine.js';
import { Count, type CountEvents } from '../../run/count.js';
import type { Examination, LineQuery } from '../../run/examine/examination.js';
import { FileList } from '../../run/file-list.js';
import { filesCounter, projectOf, selectionOf, type Selection } from '../../run/selection.js';
import type { RunSettings } from '../../run/settings.js';
import { withThreads, Threads } from '../../run/threads/threads.js';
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
import { Report, type FileResult, type Reporting } from './report.js';

export type CountJobOptions = Pick<RunSettings, 'threads' | 'binary' | 'follow' | 'scans'>;

export async function inputsToCount(
  input: InputRequest,
  io: CommandIo,
): Promise<Data | FileList | Selection> {
  return input.kind === 'project'
    ? projectOf(withWildcardsExpanded(input.paths), input.options)
    : openInputs(input, io);
}

export class CountJob {
  private readonly engines: readonly Engine[];
  private readonly report: Report;
  /** In a project, a file without a match gets no row. */
  private onlyMatching = false;

  constructor(
    private readonly subject: readonly Engine[] | LineQuery,
    reporting: Reporting,
    private readonly io: CommandIo,
    private readonly options: CountJobOptions = {},
  ) {
    this.engines = 'measures' in subject ? [] : subject;
    const columns = 'measures' in subject ? subject.measures.length : subject.length;
    const format = reporting.format ?? 'counts';
    this.report = new Report({ ...reporting, format }, io, this.engines, columns);
  }

  async count(inputs: Data | FileList | Selection): Promise<void> {
    const { report, io } = this;
    const isProject = (report.isProject = 'kind' in inputs);
    this.onlyMatching = isProject && this.engines.length > 0;
    await withThreads(new Threads(this.options.threads), (threads) => {
      tuneForThreads(threads);
      const settings = { ...this.options, takesAll: !isProject };
      const count = new Count(this.subject, settings, this.events(threads), threads);
      if (inputs instanceof FileList) return count.inFiles({ kind: 'list', list: inputs });
      if (!('kind' in inputs)) return this.countOperands(inputs, count);
      io.progress.countFiles = filesCounter(inputs);
      return count.inFiles(inputs);
    });
    report.finish();
  }

  private async countOperands({ paths, stdin }: Data, count: Count): Promise<void> {
    const { report } = this;
    report.expect(sizesOf(paths));
    const files: BytePath[] = [];
    const countFiles = (): Promise<void> =>
      count.inFiles(selectionOf(files.splice(0).map((path) => ({ path, named: true }))));
    for (const path of paths) {
      if (path !== STDIN_OPERAND) {
        files.push(path);
        continue;
      }
      await countFiles();
      await count.inStream(observed(stdin, (chunk) => report.watch(path, chunk))).then(
        (found) => this.print(path, found, 'stdin'),
        (error) => report.addFailure(path, toMulchError(error, 'stdin')),
      );
    }
    await countFiles();
  }

  private events(threads: Threads): CountEvents {
    const { report, io } = this;
    return {
      onExamined: (path, found) => this.print(path, found),
      needsEachFile: () => !this.onlyMatching || report.wantsPaths,
      onFailure: (path, error) => report.addFailure(path, error),
      onError: (error) => io.fail(error),
      onUnchanged(files): void {
        report.addFiles(files);
        tuneForFiles(threads, report.files);
      },
      onIgnored: (paths) => report.addIgnored(paths),
      onBytes: (size) => io.progress.addBytes(size),
      onIdle: () => io.out.flush(),
    };
  }

  private print(path: BytePath, found: Examination, name?: string): void {
    const { report, io } = this;
    const { count, byRule, compression, warnings = [] } = found;
    if (compression && this.onlyMatching) report.noteCompressed(path, compression);
    else if (compression && !report.isProject)
      io.warn(
        `not counted, because ${inWords({ kind: 'compressed', format: compression, reader: io.command })}`,
        pathText(path),
      );
    if (found.skip) return report.addFiles(1);
    for (const warning of warnings) io.warn(warning, name ?? pathText(path));
    const cells = found.cells ?? this.engines.map(() => count);
    const counts = cells.filter((cell) => typeof cell === 'number');
    const listed = counts.some((each) => each > 0);
    if (listed || !this.onlyMatching)
      report.add({ path, counts, listed, cells, json: this.jsonOf(count, cells), byRule });
    else report.addUnprinted(path);
    io.out.flushIfDue();
  }

  private jsonOf(count: number, cells: readonly (number | string)[]): FileResult['json'] {
    const { subject } = this;
    if (!('measures' in subject)) return { count, counts: cells.length > 1 ? cells : undefined };
    const json: Record<string, unknown> = {};
    for (let column = 0; column < cells.length; column++)
      json[defined(subject.measures[column])] = cells[column];
    return json;
  }
}

// What the jobs print about each file on stdout, and what they say at the end if nothing has matched.
import { defined } from '../../base/assert.js';
import type { MulchError } from '../../base/errors.js';
import type { BytePath } from '../../base/paths.js';
import type { Engine } from '../../engine/engine.js';
import { isTerminal, STDERR } from '../terminal/terminal.js';
import type { CommandIo } from '../output/command-io.js';
import { firstGuess } from '../guesses/table.js';
import { Samples } from '../guesses/no-match.js';
import { pathFields } from '../output/stdout.js';

/** What a command prints about the files it works on. */
export interface Reporting {
  readonly format?: 'counts' | 'list' | 'total' | 'json';
  readonly pathEnd: string;
  readonly requireMatch?: boolean;
  readonly verbose?: boolean;
  readonly quiet?: boolean;
}

export interface FileResult {
  readonly path: BytePath;
  /** Its share of `--total`, a number for each column. */
  readonly counts: readonly number[];
  /** Whether `--list` names it. */
  readonly listed: boolean;
  /** The path that `--list` gives, if that is another. */
  readonly listedAs?: BytePath;
  /** Its row, where that is more than its counts. */
  readonly cells?: readonly (number | string)[];
  readonly json: { readonly status?: string; readonly [field: string]: unknown };
  readonly error?: MulchError;
}

/** Prints counts, `--list`, `--json` and `--total`, and sees to `--require-match`. */
export class Report {
  /** One input that is no list: its counts need no path. */
  private isSingle = false;
  private readonly totals: number[];
  /** Only someone at a terminal is given hints. */
  private readonly samples = isTerminal(STDERR) ? new Samples() : undefined;

  constructor(
    private readonly reporting: Reporting,
    private readonly io: CommandIo,
    columns = 1,
  ) {
    this.totals = new Array<number>(columns).fill(0);
    if (reporting.quiet) io.progress.enabled = false;
  }

  get total(): number {
    return this.totals.reduce((a, b) => a + b);
  }

  /** Whether a file without a match would be printed, or be of use for a hint. */
  get needsEachFile(): boolean {
    const { verbose, format } = this.reporting;
    return verbose || format === 'json' || format === 'counts' || this.wantsSamples;
  }

  get wantsSamples(): boolean {
    return this.samples?.wantsFiles === true;
  }

  addUnprinted(path: BytePath): void {
    this.samples?.addFile(path);
    this.io.progress.addFiles(1);
  }

  add({ path, counts, listed, listedAs = path, cells = counts, json, error }: FileResult): void {
    const { out, progress } = this.io;
    const { format, pathEnd } = this.reporting;
    counts.forEach((count, column) => (this.totals[column] = defined(this.totals[column]) + count));
    if (error) this.io.fail(error);
    else if (json.status !== 'skipped') this.samples?.addFile(path);
    if (format === 'json') out.printJson({ ...pathFields(path), ...json, error: error?.reason });
    if (format === 'list' && listed) out.print(out.shown(listedAs, pathEnd) + pathEnd);
    if (format === 'counts' && !error)
      out.print(
        cells.join('\t') + (this.isSingle ? '\n' : `\t${out.shown(path, pathEnd)}${pathEnd}`),
      );
    progress.addFiles(1);
  }

  /** Takes note of inputs that are known beforehand, also for the progress line. */
  expect(sizes: readonly number[]): void {
    this.isSingle = sizes.length === 1;
    this.io.progress.totalFiles = sizes.length;
    this.io.progress.totalBytes = sizes.reduce((a, b) => a + b, 0);
  }

  /** Shows a chunk of an input to the progress line and the hints. */
  watch(path: BytePath, chunk: Buffer): void {
    this.io.progress.addBytes(chunk.length);
    if (path === '-') this.samples?.addPiped(chunk);
  }

  addFailure(path: BytePath, error: MulchError): void {
    this.add({ path, counts: [], listed: false, json: { status: 'failed' }, error });
  }

  /** `engines` are asked for advice if nothing has matched. */
  finish(...engines: readonly Engine[]): void {
    this.io.finishWarnings();
    const unmatched =
      this.total === 0 ? engines.flatMap((engine) => engine.warningsWithoutMatch()) : [];
    for (const warning of new Set(unmatched)) this.io.warn(warning);
    const [[engine], { samples }] = [engines, this];
    const isUnexplained = this.total === 0 && unmatched.length === 0;
    const hint =
      isUnexplained &&
      engine &&
      samples &&
      firstGuess('noMatch', { engine, samples }, this.io.call);
    if (hint) this.io.say(`hint: nothing matched, but ${hint}`);
    if (this.reporting.format === 'total') this.io.out.print(`${this.totals.join('\t')}\n`);
    if (this.reporting.requireMatch && this.total === 0) this.io.nothingMatched();
  }
}

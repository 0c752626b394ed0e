// What the jobs print about each file on stdout, and what they say at the end if nothing has matched.
import { defined } from '../../base/assert.js';
import { MulchError, usageError } from '../../base/errors.js';
import { pathText, type BytePath } from '../../base/paths.js';
import { plural } from '../../base/wording.js';
import type { Engine } from '../../engine/engine.js';
import { NO_COUNTS, type RuleCounts } from '../../engine/stage.js';
import { hasExpectations } from '../../options/options.js';
import { Tally } from '../../run/expect/tally.js';
import { isTerminal, STDERR } from '../terminal/terminal.js';
import { MORE, type CommandIo } from '../output/command-io.js';
import { AT_NO_MATCH, firstGuess } from '../guesses/table.js';
import { pathFields } from '../output/stdout.js';

/** What a command prints about the files it works on. */
export interface Reporting {
  readonly format?: 'counts' | 'list' | 'total' | 'json';
  readonly pathEnd: string;
  readonly requireMatch?: boolean;
  /** Exit with 1 if something would change. */
  readonly check?: boolean;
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
  /** The items of the field `places`, as JSON. */
  readonly places?: Iterable<string>;
  readonly error?: MulchError;
  /** For each engine. */
  readonly byRule?: readonly RuleCounts[];
}

const MOST_FILES_FOR_HINT = 2000;

/** Prints counts, `--list`, `--json` and `--total`, and sees to `--require-match` and `--expect`. */
export class Report {
  /** The files come from `-r`. */
  isProject = false;
  /** They come from the filespecs of `replall`. */
  isWalk = false;
  /** How many files have been looked at. */
  files = 0;
  private ignored = 0;
  private readonly compressed: [path: BytePath, format: string][] = [];
  /** A line that cannot be read fails each file that it bears on, and is reported once. */
  private readonly badLines = new Set<string>();
  /** One input that is no list: its counts need no path. */
  private isSingle = false;
  private readonly totals: number[];
  private readonly checks: boolean;
  private readonly tallies: readonly Tally[];
  /** Only someone at a terminal is given hints. */
  private readonly givesHints = isTerminal(STDERR);

  constructor(
    private readonly reporting: Reporting,
    private readonly io: CommandIo,
    private readonly engines: readonly Engine[],
    columns = 1,
    /** A run that edits in place checks its expectations itself, and counts its files for the progress line. */
    private readonly standsAlone = true,
  ) {
    this.checks = standsAlone && engines.some(({ options }) => hasExpectations(options));
    this.tallies = engines.map((engine) => new Tally(engine, standsAlone ? engine.options : {}));
    this.totals = new Array<number>(columns).fill(0);
    if (reporting.quiet) io.progress.enabled = false;
  }

  get total(): number {
    return this.totals.reduce((a, b) => a + b);
  }

  /** Whether a file without a match would be printed, or may have to be explained. */
  get needsEachFile(): boolean {
    const { verbose, format, requireMatch = false } = this.reporting;
    return (
      verbose || format === 'json' || format === 'counts' || (requireMatch && this.total === 0)
    );
  }

  /** How many files are of use for a hint. */
  get sampleFiles(): number {
    return this.givesHints ? MOST_FILES_FOR_HINT : 0;
  }

  get wantsPaths(): boolean {
    const samples = this.tallies[0]?.samples;
    if (this.checks) return true;
    if (this.total > 0 || !samples) return false;
    return this.reporting.requireMatch || samples.count < this.sampleFiles;
  }

  /** Set if an expectation is not met. */
  get unmetCause(): string | undefined {
    return this.tallies.find(({ missed }) => missed > 0)?.cause;
  }

  /** Set if nothing has matched, and that may be because a rule was read in another way than it was meant. */
  get errorWithoutMatch(): MulchError | undefined {
    if (this.total > 0) return undefined;
    return this.engines.map((engine) => engine.errorWithoutMatch).find(Boolean);
  }

  private noteInput(path: BytePath, byRule: readonly RuleCounts[] = []): void {
    if (this.wantsPaths)
      for (const [column, tally] of this.tallies.entries())
        tally.add(path, byRule[column] ?? NO_COUNTS);
  }

  addUnprinted(path: BytePath): void {
    this.noteInput(path);
    this.addFiles(1);
  }

  addFiles(files: number): void {
    this.io.progress.addFiles(files);
    this.files += files;
  }

  addIgnored(paths: number): void {
    this.ignored += paths;
  }

  /** Many trees hold some compressed files, so those of a tree or a list are told of only if nothing matches. */
  noteCompressed(path: BytePath, format: string): void {
    if (this.total === 0) this.compressed.push([path, format]);
  }

  add({
    path,
    counts,
    listed,
    listedAs = path,
    cells = counts,
    json,
    places,
    error,
    byRule,
  }: FileResult): void {
    const { out } = this.io;
    const { format, pathEnd } = this.reporting;
    for (const [column, count] of counts.entries())
      this.totals[column] = defined(this.totals[column]) + count;
    if (error) this.fail(error);
    else if (json.status !== 'skipped') this.noteInput(path, byRule);
    const object = format === 'json' && { ...pathFields(path), ...json, error: error?.reason };
    if (object && places) out.printJsonWithPlaces(object, places);
    else if (object) out.printJson(object);
    if (format === 'list' && listed) out.print(out.shown(listedAs, pathEnd) + pathEnd);
    if (format === 'counts' && !error)
      out.print(
        cells.join('\t') + (this.isSingle ? '\n' : `\t${out.shown(path, pathEnd)}${pathEnd}`),
      );
    if (this.standsAlone) this.addFiles(1);
  }

  /** Takes note of inputs that are known beforehand, also for the progress line. */
  expect(sizes: readonly number[]): void {
    this.isSingle = sizes.length === 1;
    this.io.progress.totalFiles = sizes.length;
    this.io.progress.totalBytes = sizes.reduce((a, b) => a + b, 0);
  }

  /** Shows a chunk of an input to the progress line and the hints. */
  watch(path: BytePath, chunk: Buffer, isPiped = path === '-'): void {
    this.io.progress.addBytes(chunk.length);
    if (isPiped && this.wantsPaths)
      for (const { samples } of this.tallies) samples.addPiped(chunk, path);
  }

  addFailure(path: BytePath, error: MulchError): void {
    this.add({ path, counts: [], listed: false, json: { status: 'failed' }, error });
  }

  /** Says which expectations are not met, and why. */
  tellUnmet(tally: Tally): void {
    const unmet = tally.unmet();
    for (const lines of tally.describe(unmet)) this.io.say(lines.join(MORE));
    if (this.reporting.format === 'json')
      for (const each of unmet) this.io.out.printJson({ unmet: each });
    if (unmet.length > 0) this.io.answerNo();
  }

  /** In a run that the user has `stopped`, no match needs an explanation. */
  finish(stopped = false): void {
    const { engines, tallies } = this;
    if (stopped && this.total === 0) {
      this.io.finishWarnings();
      if (this.reporting.format === 'total') this.io.out.print('0\n');
      if (this.reporting.requireMatch) this.io.answerNo();
      return;
    }
    if (this.total === 0) this.explainSelection();
    this.io.finishWarnings();
    for (const tally of tallies) this.tellUnmet(tally);
    const lacksMatch = this.reporting.requireMatch === true && this.total === 0;
    const reasons =
      lacksMatch && !this.unmetCause ? tallies.flatMap((tally) => tally.reasonsForNoMatch()) : [];
    for (const reason of reasons) this.io.say(reason);
    const unclear = this.errorWithoutMatch;
    if (unclear) this.io.fail(unclear);
    const [engine, samples] = [engines[0], this.givesHints && tallies[0]?.samples];
    const isUnexplained = this.total === 0 && !unclear && reasons.length === 0 && !this.checks;
    const hint =
      isUnexplained &&
      engine &&
      samples &&
      firstGuess(AT_NO_MATCH, { engine, samples }, this.io.call);
    if (hint) this.io.say(`hint: nothing matched, but ${hint}`);
    if (this.reporting.format === 'total') this.io.out.print(`${this.totals.join('\t')}\n`);
    if (lacksMatch) this.io.answerNo();
  }

  private fail(error: MulchError): void {
    if (error.code !== 'BAD_RULE') return this.io.fail(error);
    if (!this.badLines.has(error.reason))
      this.io.fail(
        new MulchError(error.code, `${error.reason}; the files that it may apply to were left`),
      );
    this.badLines.add(error.reason);
  }

  /** For a run without a match: says which files it has not looked at. */
  private explainSelection(): void {
    const { io, ignored } = this;
    for (const [path, format] of this.compressed)
      io.warn({ kind: 'compressed', format, reader: 'mulch' }, pathText(path));
    const leftOut = `${plural(ignored, 'path')} ${ignored === 1 ? 'was' : 'were'} ignored; --no-ignore takes those too`;
    // For a check, and for line ends that are all right, no match is the usual result.
    const wantsMatch = !this.reporting.check && this.engines.some(({ rules }) => rules.length > 0);
    const isEmpty = this.files === 0 && io.exitCode === 0;
    const none = `no file was selected${ignored > 0 ? `, and ${leftOut}` : ''}`;
    const isCheck =
      this.reporting.check ||
      this.engines.some(({ options }) => (options.expect ?? options.expectEach) !== undefined);
    if (isEmpty && isCheck && (this.isProject || this.isWalk))
      io.fail(usageError(`nothing was checked, because ${none}`));
    else if (isEmpty && this.isProject) io.warn(none);
    else if (this.isProject && ignored > 0 && wantsMatch && !this.reporting.quiet)
      io.say(`hint: nothing matched, and ${leftOut}`);
  }
}

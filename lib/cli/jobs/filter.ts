// The job that writes its result to stdout, or to the file of `-o`.
import type fs from 'node:fs';
import { toMulchError } from '../../base/errors.js';
import { MIB } from '../../base/limits.js';
import { pathText, toBytePath, type BytePath } from '../../base/paths.js';
import { Yielder } from '../../base/scheduling.js';
import { plural } from '../../base/wording.js';
import { disk } from '../../disk/calls.js';
import type { Engine } from '../../engine/engine.js';
import { Threads, withThreads } from '../../run/threads/threads.js';
import { LeftoverSearch } from '../../run/leftovers.js';
import { LineEndChooser } from '../../run/line-ends.js';
import { parallelPump } from '../../run/threads/parallel-pump.js';
import type { EnginePump, Sink } from '../../stream/pump.js';
import { observed } from '../../stream/source.js';
import {
  nameOfInput,
  sizesOf,
  statsOfInput,
  STDIN_OPERAND,
  withInput,
  type Data,
} from '../input/inputs.js';
import { openOutput, refuseSameFile } from '../../edit/output-file.js';
import type { CommandIo } from '../output/command-io.js';
import { Report, type Reporting } from './report.js';
import { SpellingsReport } from '../output/spellings-report.js';
import { OutputFailed } from '../output/stdout.js';
import { isTerminal, STDOUT } from '../terminal/terminal.js';
import { tuneForThreads } from '../v8-tuning.js';
import { withCleanupOnSignal } from './signals.js';

// That search is slow, and a long stream should not pay for it.
const SEARCHED_FOR_PLURALS = 4 * MIB;

const HOLDS_INPUT =
  'with -U, this pattern holds the whole input, so nothing is written before the pipe ends; -E works line by line; if this is meant, give - as the FILE';

/** Sends inputs through the engine to stdout, or to one file. */
export class Filter {
  private readonly report: Report;

  constructor(
    private readonly data: Data,
    private readonly engine: Engine,
    private readonly reporting: Reporting,
    private readonly io: CommandIo,
    private readonly mostThreads?: number,
  ) {
    this.report = new Report(reporting, io, [engine]);
    this.report.expect(sizesOf(data.paths));
  }

  /** Returns the number of replacements. */
  async toStdout(): Promise<number> {
    const { out, progress } = this.io;
    const stdout = disk.fstat(STDOUT, { bigint: true });
    if (stdout.isFile()) refuseInputThatIsOutput(this.data, stdout);
    // The line would land in the middle of the data.
    progress.isInTheWay = (): boolean => isTerminal(STDOUT);
    await this.pumpAll((piece) => out.write(piece));
    this.report.finish();
    return this.report.total;
  }

  /** Returns the number of replacements, or undefined if the file was not written. */
  async toFile(path: BytePath, sync: boolean): Promise<number | undefined> {
    const name = pathText(path);
    const blamingOutput = (error: unknown): never => {
      throw new OutputFailed(error, name);
    };
    const guarded = <T>(action: () => T): T => {
      try {
        return action();
      } catch (error) {
        return blamingOutput(error);
      }
    };
    const output = guarded(() => openOutput(path, sync, (message) => this.io.warn(message, name)));
    const write = async (): Promise<boolean> => {
      try {
        if (output.directStats?.isFile()) refuseInputThatIsOutput(this.data, output.directStats);
        const allRead = await this.pumpAll(
          (piece) => guarded(() => output.write(piece)),
          !output.directStats,
        );
        const { unmetCause, errorWithoutMatch } = this.report;
        const obstacle = allRead
          ? (unmetCause ?? (errorWithoutMatch && 'the pattern is unclear'))
          : 'an input failed';
        if (!obstacle || output.directStats) await output.finish().catch(blamingOutput);
        else this.io.say(`${name}: not written, because ${obstacle}`);
        return allRead;
      } finally {
        output.abandon();
      }
    };
    if (!(await (output.directStats ? write() : withCleanupOnSignal(this.io, write))))
      return undefined;
    this.report.finish();
    return this.report.total;
  }

  /** Returns whether every input was read to its end. */
  private pumpAll(sink: Sink, interruptible = false): Promise<boolean> {
    return withThreads(new Threads(this.mostThreads, tuneForThreads), (threads) =>
      this.pumpEach(parallelPump(this.engine, threads), sink, interruptible),
    );
  }

  private async pumpEach(pump: EnginePump, sink: Sink, interruptible: boolean): Promise<boolean> {
    const { io, engine, report } = this;
    const yielder = interruptible ? new Yielder() : undefined;
    const leftovers = LeftoverSearch.for(engine);
    const spellings = new SpellingsReport(engine, io);
    const lineEnds = LineEndChooser.for(engine);
    let allRead = true;
    for (const path of this.data.paths) {
      const name = nameOfInput(path);
      try {
        await withInput(this.data.stdin, path, (source) => {
          const isFile = source.size !== undefined;
          source.interruptible = interruptible && !isFile;
          lineEnds?.prepareStream(
            path === STDIN_OPERAND ? undefined : { path, named: true },
            source,
          );
          if (!isFile && engine.holdsWholeInput && this.data.isImplied) io.warn(HOLDS_INPUT);
          let read = 0;
          leftovers?.reset();
          const watch = (chunk: Buffer): void => {
            report.watch(path, chunk, path === STDIN_OPERAND || !isFile);
            if (read < SEARCHED_FOR_PLURALS) leftovers?.push(chunk);
            read += chunk.length;
          };
          return pump(observed(source, watch), sink, yielder);
        });
      } catch (error) {
        if (error instanceof OutputFailed) throw error;
        report.addFailure(path, toMulchError(error, name));
        allRead = false;
        continue;
      }
      leftovers?.end();
      spellings.add({ path: toBytePath(name), left: [...(leftovers?.found.values() ?? [])] });
      const { count } = engine;
      for (const warning of engine.warnings()) io.warn(warning, name);
      if (this.reporting.verbose) io.say(`${name}: ${plural(count, 'replacement')}`);
      report.add({
        path,
        counts: [count],
        listed: count > 0,
        json: { count },
        byRule: [engine.countsByRule],
      });
    }
    spellings.warnOfPlurals(false);
    return allRead;
  }
}

/** Reading what is being appended to would never end. */
export function refuseInputThatIsOutput(
  { paths }: Pick<Data, 'paths'>,
  output: fs.BigIntStats,
): void {
  for (const path of paths) refuseSameFile(statsOfInput(path), output, nameOfInput(path));
}

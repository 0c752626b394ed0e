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
import type { Examination } from '../../run/examine/examination.js';
import { Examiner } from '../../run/examine/examiner.js';
import { inputOfStream } from '../../run/examine/input.js';
import { parallelPump } from '../../run/threads/parallel-pump.js';
import type { EnginePump, Sink } from '../../stream/pump.js';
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
const WANTS = { leftoversIn: 4 * MIB };

const HOLDS_INPUT =
  'with -U, this pattern holds the whole input, so nothing is written before the pipe ends; -E works line by line; if this is meant, give - as the FILE';

const MOST_HELD = MIB;

/** Only its end may show that a file is refused. Of a small one, nothing is written until then. */
function holding(sink: Sink, inputSize: number): { output: Sink; release: () => ReturnType<Sink> } {
  if (inputSize > MOST_HELD) return { output: sink, release: () => undefined };
  const held: Buffer[] = [];
  let size = 0;
  const release = (): ReturnType<Sink> =>
    held.length > 0 ? sink(Buffer.concat(held.splice(0))) : undefined;
  const output: Sink = (piece) => {
    held.push(Buffer.from(piece));
    return (size += piece.length) > MOST_HELD ? release() : undefined;
  };
  return { output, release };
}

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
    const threads = new Threads(this.mostThreads);
    tuneForThreads(threads);
    await this.pumpAll(threads, (piece) => out.write(piece));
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
          new Threads(this.mostThreads),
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
  private pumpAll(threads: Threads, sink: Sink, interruptible = false): Promise<boolean> {
    return withThreads(threads, () =>
      this.pumpEach(parallelPump(this.engine, threads), sink, interruptible),
    );
  }

  private async pumpEach(pump: EnginePump, sink: Sink, interruptible: boolean): Promise<boolean> {
    const { io, engine, report } = this;
    const yielder = interruptible ? new Yielder() : undefined;
    const examiner = new Examiner([engine], { takesAll: true, binary: engine.options.binary });
    const spellings = new SpellingsReport(engine, io);
    let allRead = true;
    for (const path of this.data.paths) {
      const name = nameOfInput(path);
      let found: Examination;
      try {
        found = await withInput(this.data.stdin, path, async (source) => {
          const isFile = source.size !== undefined;
          source.interruptible = interruptible && !isFile;
          if (!isFile && engine.holdsWholeInput && this.data.isImplied) io.warn(HOLDS_INPUT);
          const isStdin = path === STDIN_OPERAND;
          const onChunk = (chunk: Buffer): void => report.watch(path, chunk, isStdin || !isFile);
          const input = inputOfStream(source, isStdin ? undefined : path);
          const { output, release } = holding(sink, source.size ?? Infinity);
          const examined = await examiner.examine(input, WANTS, { output, pump, yielder, onChunk });
          await release();
          return examined;
        });
      } catch (error) {
        if (error instanceof OutputFailed) throw error;
        report.addFailure(path, toMulchError(error, name));
        allRead = false;
        continue;
      }
      const { count, byRule, left, warnings = [] } = found;
      spellings.add({ path: toBytePath(name), left });
      for (const warning of warnings) io.warn(warning, name);
      if (this.reporting.verbose) io.say(`${name}: ${plural(count, 'replacement')}`);
      report.add({ path, counts: [count], listed: count > 0, json: { count }, byRule });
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

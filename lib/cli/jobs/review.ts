// Shows a change before it is made: `--dry-run` and `--confirm`.
import { usageError } from '../../base/errors.js';
import { pathText, toBytePath, type BytePath } from '../../base/paths.js';
import type { EditorOptions } from '../../edit/editor.js';
import type { Engine } from '../../engine/engine.js';
import { discard, pump } from '../../stream/pump.js';
import { fileSource, type Source } from '../../stream/source.js';
import { sizesOf, STDIN_OPERAND, type Data } from '../input/inputs.js';
import type { CommandIo } from '../output/command-io.js';
import { forTerminal, preview, shownName } from '../output/preview.js';
import { Report, type Reporting } from '../output/report.js';
import { Prompt } from '../terminal/prompt.js';
import { isTerminal, STDOUT } from '../terminal/terminal.js';

type Review = NonNullable<EditorOptions['review']>;

/** `--dry-run` for one input. */
async function printDiff(
  input: { source: Source; name: string; realPath?: BytePath },
  engine: Engine,
  io: CommandIo,
): Promise<void> {
  const result = await preview(input.source, engine, input.realPath);
  if ('remark' in result) return io.say(`${input.name}: ${result.remark}`);
  io.out.print(
    isTerminal(STDOUT) ? toBytePath(forTerminal(result.diff)) : result.diff.toString('latin1'),
  );
}

/** `--dry-run` for data on stdin. */
export async function previewStdin(
  data: Data,
  engine: Engine,
  reporting: Reporting,
  io: CommandIo,
): Promise<void> {
  const report = new Report(reporting, io);
  report.expect(sizesOf(data.paths));
  if (reporting.format) await pump(data.stdin, engine, discard);
  else await printDiff({ source: data.stdin, name: 'stdin' }, engine, io);
  for (const warning of engine.warnings()) io.warn(warning, 'stdin');
  const { count } = engine;
  report.add({ path: STDIN_OPERAND, counts: [count], listed: count > 0, json: { count } });
  report.finish(engine);
}

export function diffReview(engine: Engine, io: CommandIo): Review {
  return async (file, path) => {
    await printDiff(
      { source: fileSource(file.readAt), name: pathText(path), realPath: file.path },
      engine,
      io,
    );
    return true;
  };
}

/** `--confirm`. */
export class Confirmation {
  /** The answer that holds for all further files. */
  final: 'all' | 'quit' | undefined;
  private readonly prompt: Prompt;

  constructor(
    private readonly engine: Engine,
    private readonly io: CommandIo,
  ) {
    const prompt = Prompt.open();
    if (!prompt)
      throw usageError(
        '--confirm needs a terminal to ask on; --dry-run shows the changes without one',
      );
    this.prompt = prompt;
    io.progress.isInTheWay = (): boolean => this.final !== 'all';
  }

  readonly review: Review = async (file, path) => {
    if (this.final === 'all') return true;
    const result = await preview(fileSource(file.readAt), this.engine, file.path);
    this.io.progress.clear();
    this.prompt.show(
      'diff' in result ? forTerminal(result.diff) : `${shownName(path)}: ${result.remark}\n`,
    );
    const answer =
      (await this.prompt.ask(`Change ${shownName(path)}?`, ['yes', 'no', 'all', 'quit'])) ?? 'quit';
    if (answer === 'all' || answer === 'quit') this.final = answer;
    return answer === 'yes' || answer === 'all';
  };
}

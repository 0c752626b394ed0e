// `--dry-run`: prints each change as a diff.
import { toBytePath } from '../../../base/paths.js';
import type { Engine } from '../../../engine/engine.js';
import { preview, type Preview } from '../../../run/preview/preview.js';
import { discard, pump } from '../../../stream/pump.js';
import { sizesOf, STDIN_OPERAND, type Data } from '../../input/inputs.js';
import { forTerminal } from '../../output/coloured-diff.js';
import type { CommandIo } from '../../output/command-io.js';
import { isTerminal, STDOUT } from '../../terminal/terminal.js';
import { Report, type Reporting } from '../report.js';

export function printPreview(result: Preview, name: string, io: CommandIo): void {
  if ('remark' in result) io.say(`${name}: ${result.remark}`);
  else
    io.out.print(
      isTerminal(STDOUT) ? toBytePath(forTerminal(result.diff)) : result.diff.toString('latin1'),
    );
}

export async function previewStdin(
  data: Data,
  engine: Engine,
  reporting: Reporting,
  io: CommandIo,
): Promise<void> {
  const report = new Report(reporting, io);
  report.expect(sizesOf(data.paths));
  if (reporting.format) await pump(data.stdin, engine, discard);
  else printPreview(await preview(data.stdin, engine, undefined), 'stdin', io);
  for (const warning of engine.warnings()) io.warn(warning, 'stdin');
  const { count } = engine;
  report.add({ path: STDIN_OPERAND, counts: [count], listed: count > 0, json: { count } });
  report.finish(engine);
}

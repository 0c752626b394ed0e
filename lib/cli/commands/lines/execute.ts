import { lineCounter } from '../../../run/counters/lines.js';
import { AT_START, refuseMistakes } from '../../guesses/table.js';
import { countInputs, inputsToCount } from '../../jobs/count.js';
import type { CommandIo } from '../../output/command-io.js';
import type { LinesRequest } from './request.js';

export async function executeLines(request: LinesRequest, io: CommandIo): Promise<void> {
  const { measures, encoding, input, reporting, threads } = request;
  refuseMistakes(AT_START, { files: request.operands }, io);
  const counter = lineCounter({ measures, encoding }, input.kind === 'project');
  await countInputs(await inputsToCount(input, io), counter, reporting, io, threads);
}

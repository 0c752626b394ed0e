import { AT_START, refuseMistakes } from '../../guesses/table.js';
import { CountJob, inputsToCount } from '../../jobs/count.js';
import type { CommandIo } from '../../output/command-io.js';
import type { LinesRequest } from './request.js';

export async function executeLines(request: LinesRequest, io: CommandIo): Promise<void> {
  const { measures, encoding, input, reporting, threads } = request;
  refuseMistakes(AT_START, { files: request.operands }, io);
  const job = new CountJob({ measures, encoding }, reporting, io, { threads });
  await job.count(await inputsToCount(input, io));
}

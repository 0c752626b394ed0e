import type { Counter, Counts } from '../../../run/count.js';
import { LineCounter } from '../../../stream/line-counter.js';
import { openInputs } from '../../input/inputs.js';
import { countInputs } from '../../jobs/count.js';
import type { CommandIo } from '../../output/command-io.js';
import { warnOfMistakes } from '../../guesses/table.js';
import type { LinesRequest } from './request.js';

export async function executeLines(request: LinesRequest, io: CommandIo): Promise<void> {
  const { measures, encoding, input, reporting } = request;
  warnOfMistakes('start', { files: request.operands }, io);
  const lineCounter = new LineCounter(measures, { encoding });
  const counter: Counter = {
    processor: lineCounter,
    columns: measures.length,
    fromSize:
      measures.join() === 'bytes'
        ? (bytes): Counts => ({ cells: [bytes], json: { bytes } })
        : undefined,
    read() {
      const { counts, warnings } = lineCounter;
      const cells = measures.map((measure) => counts[measure]);
      return {
        cells,
        warnings,
        json: Object.fromEntries(measures.map((measure) => [measure, counts[measure]])),
      };
    },
  };
  await countInputs(await openInputs(input, io), counter, reporting, io);
}

// Carries out the plan of an RxMulch call with the jobs that `mulch` uses.
import { pathText, toBytePath, type BytePath } from '../../../base/paths.js';
import { plural } from '../../../base/wording.js';
import { leadsSomewhere } from '../../../disk/lookup.js';
import { Engine } from '../../../engine/engine.js';
import { AS_BYTES, planRxmulch } from '../../../run/rxmulch.js';
import { requireUtf8 } from '../../flags/values.js';
import { AT_RULES, refuseMistakes } from '../../guesses/table.js';
import { dataFrom } from '../../input/inputs.js';
import { readControlFile } from '../../input/rule-files.js';
import { CountJob } from '../../jobs/count.js';
import { Filter } from '../../jobs/filter.js';
import { InPlaceJob } from '../../jobs/in-place.js';
import type { CommandIo } from '../../output/command-io.js';
import { Prompt } from '../../terminal/prompt.js';
import { escapeControls, isTerminal, STDERR, STDIN } from '../../terminal/terminal.js';
import type { RxmulchRequest } from './request.js';

async function askToOverwrite(path: BytePath): Promise<boolean> {
  const prompt = isTerminal(STDIN) || isTerminal(STDERR) ? Prompt.open() : undefined;
  const question = `Overwrite ${escapeControls(pathText(path))}?`;
  return (await prompt?.ask(question, ['yes', 'no'])) === 'yes';
}

export async function executeRxmulch(request: RxmulchRequest, io: CommandIo): Promise<void> {
  const { instruction, infile, editing } = request;
  if (!leadsSomewhere(toBytePath(instruction)))
    requireUtf8(instruction, 'write such bytes as @xNN');
  const plan = await planRxmulch(instruction, request, {
    onWarning: (message, path) => io.warn(message, path),
    readControlFile: (name, reverse) => readControlFile(name, reverse, io),
    onSwitch: (text) => refuseMistakes(AT_RULES, [{ text: text.replace(/^\/-?./, '') }], io),
    mayOverwrite: (path) => request.force || askToOverwrite(path),
  });
  const data = dataFrom(infile === undefined ? [] : [infile]);
  const engine = new Engine(plan.rules, { ...AS_BYTES, countOnly: plan.job === 'count' });
  const reporting = { pathEnd: '\n' };
  if (plan.job === 'count') return new CountJob([engine], reporting, io).count(data);
  if (plan.job === 'in-place')
    return new InPlaceJob(
      engine,
      { ...editing, binary: true, prefersBeside: true },
      reporting,
      io,
    ).editOperands(data.paths);
  const filter = new Filter(data, engine, reporting, io);
  const count = await (plan.job === 'to-file'
    ? filter.toFile(plan.path, editing.sync === true)
    : filter.toStdout());
  if (count === undefined) return;
  if (plan.job === 'to-file' && plan.counts) io.out.print(`${count}\n`);
  else io.say(plural(count, 'replacement'));
}

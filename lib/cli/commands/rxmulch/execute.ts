// Reads the switch or the control file of an RxMulch call, and starts the job that `mulch` would.
import { attempt, MulchError, usageError } from '../../../base/errors.js';
import { toBytePath } from '../../../base/paths.js';
import { plural } from '../../../base/wording.js';
import { disk } from '../../../disk/calls.js';
import { leadsSomewhere } from '../../../disk/lookup.js';
import { Engine } from '../../../engine/engine.js';
import { parseSwitch, type Switch } from '../../../rules/switch.js';
import { requireUtf8 } from '../../flags/values.js';
import { dataFrom, STDIN_OPERAND } from '../../input/inputs.js';
import { readControlFile } from '../../input/rule-files.js';
import { matchCounter } from '../../../run/count.js';
import { countInputs } from '../../jobs/count.js';
import { Filter } from '../../jobs/filter.js';
import { InPlaceJob } from '../../jobs/in-place.js';
import type { CommandIo } from '../../output/command-io.js';
import { warnOfMistakes } from '../../guesses/table.js';
import { Prompt } from '../../terminal/prompt.js';
import { escapeControls, isTerminal, STDERR, STDIN } from '../../terminal/terminal.js';
import type { RxmulchRequest } from './request.js';

const AS_BYTES = { encoding: 'bytes' };

async function readInstruction(operand: string, io: CommandIo): Promise<Switch> {
  if (!leadsSomewhere(toBytePath(operand))) {
    const asSwitch = parseSwitch(requireUtf8(operand, 'write such bytes as @xNN'), (warning) =>
      io.warn(warning),
    );
    if (asSwitch) {
      warnOfMistakes('rules', [{ text: operand.replace(/^\/-?./, '') }], io);
      return asSwitch;
    }
    if (/^\/[^/]*$/.test(operand))
      throw usageError(`${operand} is neither a switch nor a control file; see rxmulch --help`);
  }
  const reverse = /^-./s.test(operand);
  return {
    rules: await readControlFile(operand.slice(Number(reverse)), reverse, io),
    counts: false,
    canChange: true,
  };
}

async function mayOverwrite(file: string): Promise<boolean> {
  if (!attempt(() => disk.stat(file))?.isFile()) return true;
  const prompt = isTerminal(STDIN) || isTerminal(STDERR) ? Prompt.open() : undefined;
  return (await prompt?.ask(`Overwrite ${escapeControls(file)}?`, ['yes', 'no'])) === 'yes';
}

export async function executeRxmulch(request: RxmulchRequest, io: CommandIo): Promise<void> {
  const { infile, outfile, editing } = request;
  const { rules, counts, canChange } = await readInstruction(request.instruction, io);
  const data = dataFrom(infile === undefined ? [] : [infile]);
  const reporting = { pathEnd: '\n' };
  if (counts && (outfile === undefined || !canChange)) {
    if (outfile !== undefined)
      io.warn('not written, because the /F rule has no replacement', outfile);
    return countInputs(
      data,
      matchCounter([new Engine(rules, { ...AS_BYTES, countOnly: true })]),
      reporting,
      io,
    );
  }

  const engine = new Engine(rules, AS_BYTES);
  if (!data.paths.includes(STDIN_OPERAND) && outfile === undefined)
    return new InPlaceJob(engine, { ...editing, binary: true }, reporting, io).editOperands(
      data.paths,
    );
  const target =
    outfile === undefined || outfile === '-'
      ? undefined
      : requireUtf8(outfile, 'redirect stdout instead');
  if (target !== undefined && !request.force && !(await mayOverwrite(target))) {
    throw new MulchError('IO', 'exists, and is left as it is; --force overwrites it', {
      path: target,
    });
  }
  const filter = new Filter(data, engine, reporting, io);
  const count = await (target === undefined
    ? filter.toStdout()
    : filter.toFile(toBytePath(target), editing.sync === true));
  if (count === undefined) return;
  if (counts && target !== undefined) io.out.print(`${count}\n`);
  else io.say(plural(count, 'replacement'));
}

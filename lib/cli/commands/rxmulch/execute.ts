import { attempt, MulchError } from '../../../base/errors.js';
import { toBytePath } from '../../../base/paths.js';
import { plural } from '../../../base/wording.js';
import { disk } from '../../../disk/calls.js';
import { leadsSomewhere } from '../../../disk/lookup.js';
import { Engine } from '../../../engine/engine.js';
import { parseSwitch, type Switch } from '../../../rules/switch.js';
import { requireUtf8, type Arguments } from '../../flags/parse.js';
import { SAFETY } from '../../flags/shared.js';
import type { CommandTable, NamesIn } from '../../flags/table.js';
import { dataFrom, stdinTwice } from '../../input/inputs.js';
import { readControlFile } from '../../input/rule-files.js';
import { countInputs, matchCounter } from '../../jobs/count.js';
import { Filter } from '../../jobs/filter.js';
import { InPlaceRun, safetyOptions } from '../../jobs/in-place.js';
import { usageError, type CommandIo } from '../../output/command-io.js';
import { Prompt } from '../../terminal/prompt.js';
import { escapeControls, isTerminal, STDERR, STDIN } from '../../terminal/terminal.js';

const groups = {
  Options: { force: { help: 'overwrite OUTFILE without asking' }, ...SAFETY },
} as const;

type RxmulchOption = NamesIn<typeof groups>;

export const rxmulchTable: CommandTable<RxmulchOption> = {
  name: 'rxmulch',
  examples: [
    ['rxmulch in.txt out.txt /C.old.new.', 'change'],
    ['rxmulch in.txt /F.@c@l', 'count CR-LF pairs'],
    ['rxmulch page.txt html.ctl', 'in place, by a control file'],
    ['rxmulch page.txt -html.ctl', 'and back'],
    ['rxmulch /L2H2 < data.bin', 'spell out low and high bytes'],
  ],
  usage: [
    '[INFILE] [OUTFILE] [-]CONTROLFILE',
    '[INFILE] [OUTFILE] /[-]{CRULE | FRULE | L[1-5] | H[1-2] | LH}',
  ],
  groups,
  dashedLastOperand: true,
};

const AS_BYTES = { encoding: 'bytes' };

async function readInstruction(operand: string, io: CommandIo): Promise<Switch> {
  if (!leadsSomewhere(toBytePath(operand))) {
    const asSwitch = parseSwitch(requireUtf8(operand, 'write such bytes as @xNN'), (warning) =>
      io.warn(warning),
    );
    if (asSwitch) return asSwitch;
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

export async function rxmulch(args: Arguments<RxmulchOption>, io: CommandIo): Promise<void> {
  const files = args.operands;
  const last = files.pop();
  if (last === undefined || files.length > 2) {
    throw usageError(
      'the form is rxmulch [INFILE] [OUTFILE] {CONTROLFILE | /SWITCH}; see rxmulch --help',
    );
  }
  const [infile = '-', outfile] = files;
  if (infile === '-' && /^--?$/.test(last)) throw stdinTwice();
  const { rules, counts, canChange } = await readInstruction(last, io);
  const data = dataFrom(files.slice(0, 1));
  const reporting = { pathEnd: '\n' };
  if (counts && (outfile === undefined || !canChange)) {
    if (outfile !== undefined)
      io.warn('not written, because the /F rule has no replacement', outfile);
    return countInputs(data, matchCounter([rules], AS_BYTES), reporting, io);
  }

  const engine = new Engine(rules, AS_BYTES);
  const options = safetyOptions(args);
  if (infile !== '-' && outfile === undefined)
    return new InPlaceRun(engine, options, reporting, io).editOperands(data.paths);
  const target =
    outfile === undefined || outfile === '-'
      ? undefined
      : requireUtf8(outfile, 'redirect stdout instead');
  if (target !== undefined && !args.has('force') && !(await mayOverwrite(target))) {
    throw new MulchError('IO', 'exists, and is left as it is; --force overwrites it', {
      path: target,
    });
  }
  const filter = new Filter(data, engine, reporting, io);
  const count = await (target === undefined
    ? filter.toStdout()
    : filter.toFile(toBytePath(target), options.sync === true));
  if (count === undefined) return;
  if (counts && target !== undefined) io.out.print(`${count}\n`);
  else io.say(plural(count, 'replacement'));
}

import { toBytePath } from '../../../base/paths.js';
import { Engine } from '../../../engine/engine.js';
import { discard, pump } from '../../../stream/pump.js';
import { requireUtf8, type Arguments } from '../../flags/parse.js';
import { matchOptions } from '../../flags/shared.js';
import { FileList } from '../../input/file-list.js';
import {
  namesList,
  resolveInputs,
  STDIN_OPERAND,
  stdinTwice,
  type Data,
} from '../../input/inputs.js';
import { countInputs, matchCounter } from '../../jobs/count.js';
import { Filter } from '../../jobs/filter.js';
import { inPlaceOptions, InPlaceRun } from '../../jobs/in-place.js';
import { printDiff } from '../../jobs/review.js';
import { usageError, type CommandIo } from '../../output/command-io.js';
import { Report, reportingOptions, type Reporting } from '../../output/report.js';
import { isTerminal, STDOUT } from '../../terminal/terminal.js';
import type { MulchOption } from './flags.js';
import { planRules, type RulePlan } from './rules.js';

type MulchArguments = Arguments<MulchOption>;

function firstGiven(args: MulchArguments, ...names: MulchOption[]): string | undefined {
  const name = names.find((candidate) => args.has(candidate));
  return name && `--${name}`;
}

/** All that can be refused without reading any input. */
function refuseClashes(args: MulchArguments, { changes, files }: RulePlan): void {
  const writing = firstGiven(args, 'output', 'in-place', 'confirm');
  if (!changes && writing)
    throw usageError(`this call only counts, so ${writing} has nothing to write`);
  if (args.has('output')) {
    if (namesList(args, files))
      throw usageError('the files of a list are edited in place, so -o cannot be used');
    const inPlaceOnly = firstGiven(args, 'in-place', 'confirm', 'keep-times', 'keep-inode');
    if (inPlaceOnly)
      throw usageError(
        `${inPlaceOnly} is for editing in place, and -o writes another file; give one of them`,
      );
  }
  const readsStdin =
    files.includes('-') || (files.length === 0 && (args.value('files-from') ?? '-') === '-');
  if (readsStdin && args.inOrder('control-file', 'with-file').some(([, name]) => name === '-'))
    throw stdinTwice();
}

async function previewStdin(
  data: Data,
  engine: Engine,
  reporting: Reporting,
  io: CommandIo,
): Promise<void> {
  if (data.paths.length > 1) throw usageError('--dry-run takes either files or stdin, not both');
  const report = new Report(reporting, io);
  report.expect(data.paths);
  if (reporting.format) await pump(data.stdin, engine, discard);
  else await printDiff({ source: data.stdin, name: 'stdin' }, engine, io);
  for (const warning of engine.warnings()) io.warn(warning, 'stdin');
  report.add({
    path: STDIN_OPERAND,
    counts: [engine.count],
    listed: engine.count > 0,
    json: { count: engine.count },
  });
  report.finish();
}

async function change(
  args: MulchArguments,
  plan: RulePlan,
  given: Reporting,
  io: CommandIo,
): Promise<void> {
  const engine = new Engine(plan.columns[0]!, matchOptions(args));
  const options = inPlaceOptions(args);
  const output = args.value('output');
  if (output === '') throw usageError('the name after -o is empty');
  const target =
    output === undefined || output === '-'
      ? undefined
      : toBytePath(requireUtf8(output, 'redirect stdout instead'));
  // A -F that also writes still prints its count.
  const reporting: Reporting = plan.counts ? { ...given, format: given.format ?? 'counts' } : given;
  const inputs = await resolveInputs(
    args,
    plan.files,
    io,
    firstGiven(args, 'output', 'low', 'high'),
  );
  const inPlace = (): InPlaceRun => new InPlaceRun(engine, options, reporting, io);
  if (inputs instanceof FileList) return inPlace().editList(inputs);

  const needsFiles = firstGiven(args, 'in-place', 'confirm');
  if (inputs.isEmptyPipe && !target && (needsFiles || reporting.format))
    return inPlace().editAll([]);
  if (inputs.isEmptyPipe && !target && isTerminal(STDOUT))
    io.say('hint: the input is empty; if it is a listing, it names no file, and none was changed');
  if (inputs.paths.includes(STDIN_OPERAND)) {
    if (needsFiles)
      throw usageError(
        `${needsFiles} needs files, and stdin is text; if it names files, add --files`,
      );
    if (options.dryRun) return previewStdin(inputs, engine, reporting, io);
  }
  if (options.dryRun || args.has('in-place')) return inPlace().editOperands(inputs.paths);
  if (options.confirm) throw usageError('--confirm is for editing in place; add -i');
  const filter = new Filter(inputs, engine, reporting, io);
  if (target) await filter.toFile(target, options.sync === true);
  else if (!reporting.format) await filter.toStdout();
  else
    throw usageError(
      'stdout carries the result, so it cannot take a report too; add -i, -o FILE, -n or -c',
    );
}

export async function mulch(args: MulchArguments, io: CommandIo): Promise<void> {
  const reporting = reportingOptions(args);
  const plan = await planRules(args, io);
  refuseClashes(args, plan);
  if (plan.changes) return change(args, plan, reporting, io);
  const counter = matchCounter(plan.columns, matchOptions(args));
  const inputs = await resolveInputs(args, plan.files, io, firstGiven(args, 'low', 'high'));
  await countInputs(inputs, counter, reporting, io);
}

// Loads the rules, finds out what the input is, and starts the job that fits: count, filter or edit.
import { usageError } from '../../../base/errors.js';
import { toBytePath } from '../../../base/paths.js';
import { shellQuote } from '../../../base/wording.js';
import { leadsSomewhere } from '../../../disk/lookup.js';
import type { Engine } from '../../../engine/engine.js';
import type { Rule } from '../../../rules/rule.js';
import { FileList } from '../../../run/file-list.js';
import { projectOf, selectionOf } from '../../../run/selection.js';
import { isStream, openInputs } from '../../input/inputs.js';
import { loadRules } from '../../input/rule-files.js';
import { withWildcardsExpanded } from '../../input/wildcards.js';
import { CountJob, inputsToCount } from '../../jobs/count.js';
import { brokenLineWatchers } from '../../jobs/broken-lines.js';
import { engineFor } from '../../jobs/engine.js';
import { Filter } from '../../jobs/filter.js';
import { copyFolder } from '../../jobs/folder.js';
import { InPlaceJob } from '../../jobs/in-place.js';
import { previewStreams } from '../../jobs/review/dry-run.js';
import type { CommandIo } from '../../output/command-io.js';
import { AT_RULES, AT_START, refuseMistakes } from '../../guesses/table.js';
import { isTerminal, STDIN, STDOUT } from '../../terminal/terminal.js';
import type { ChangeRequest, MulchRequest } from './request.js';

/** `mulch s/a/b/g FILE` would wait for typed input, and the usual message would not say why. */
function refuseFileTakenAsNew({ rules: { strings }, input }: MulchRequest): void {
  if (!strings || input.kind !== 'stdin' || !isTerminal(STDIN)) return;
  if (!leadsSomewhere(toBytePath(strings.new))) return;
  const taken = `${shellQuote(strings.old)} and ${shellQuote(strings.new)} were taken as OLD and NEW`;
  throw usageError(`no input: ${taken}; name a FILE after them, or give a rule as -C /OLD/NEW/`);
}

async function change(
  engine: Engine,
  { input, reporting, counting: { threads } }: MulchRequest,
  { editing, destination, expectsListing }: ChangeRequest,
  io: CommandIo,
): Promise<unknown> {
  const inPlace = (): InPlaceJob => new InPlaceJob(engine, editing, reporting, io);
  if (destination.kind === 'folder')
    return copyFolder(destination.folders, engine, editing, reporting, io);
  if (input.kind === 'project')
    return inPlace().edit(projectOf(withWildcardsExpanded(input.paths), input.options));
  const inputs = await openInputs(input, io);
  if (inputs instanceof FileList) return inPlace().edit({ kind: 'list', list: inputs });
  if (inputs.isEmptyPipe && expectsListing) return inPlace().edit(selectionOf([]));
  if (inputs.isEmptyPipe && destination.kind !== 'file' && isTerminal(STDOUT))
    io.say('hint: the input is empty; if it is a listing, it names no file, and none was changed');

  const preview = (): Promise<void> =>
    previewStreams(inputs, engine, reporting, !editing.listsPlaces, io);
  switch (destination.kind) {
    case 'refused':
      throw usageError(destination.reason);
    case 'in-place':
      return editing.dryRun && !editing.rename && inputs.paths.some(isStream)
        ? preview()
        : inPlace().editOperands(inputs.paths);
    case 'preview-stdin':
      return preview();
    case 'file':
      return new Filter(inputs, engine, reporting, io, threads).toFile(
        destination.path,
        editing.sync === true,
      );
    case 'stdout':
      return new Filter(inputs, engine, reporting, io, threads).toStdout();
  }
}

export async function executeMulch(request: MulchRequest, io: CommandIo): Promise<void> {
  const { rules, match, input, reporting } = request;
  refuseMistakes(AT_RULES, request.ruleTexts, io);
  refuseMistakes(AT_START, rules, io);
  refuseFileTakenAsNew(request);
  const columns: Rule[][] = [];
  for (const sources of rules.columns) columns.push(await loadRules(sources, rules.reverse, io));
  if (request.change) {
    const engine = engineFor(columns.flat(), match, reporting, io);
    if (io.call.has('with-file')) engine.sinks = brokenLineWatchers(engine.rules);
    await change(engine, request, request.change, io);
    return;
  }
  const engines = columns.map((rules) =>
    engineFor(rules, { ...match, countOnly: true }, reporting, io),
  );
  const job = new CountJob(engines, reporting, io, request.counting);
  await job.count(await inputsToCount(input, io));
}

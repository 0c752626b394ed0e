import type fs from 'node:fs';
import { attempt } from '../../../base/errors.js';
import { toBytePath } from '../../../base/paths.js';
import { disk } from '../../../disk/calls.js';
import type { Target } from '../../../edit/outcome.js';
import { selectEntries, type SelectOptions } from '../../../tree/select.js';
import { reportGarbled } from '../../input/filespecs.js';
import { engineFor } from '../../jobs/engine.js';
import { InPlaceJob } from '../../jobs/in-place.js';
import type { CommandIo } from '../../output/command-io.js';
import type { ReplallPlan } from './plan.js';

const statsThroughLink = (path: string): fs.Stats | undefined => attempt(() => disk.stat(path));

function selectsAny(filespec: string, options: SelectOptions): boolean {
  let failed = false;
  // The walk itself reports what cannot be read.
  for (const group of selectEntries([toBytePath(filespec)], {
    ...options,
    onError: () => (failed = true),
  })) {
    if (group.length > 0) return true;
  }
  return failed;
}

/** The filespecs worth walking. Says what is odd about the others. */
function usefulFilespecs(
  filespecs: readonly string[],
  options: SelectOptions,
  io: CommandIo,
): string[] {
  if (
    options.subdirectories &&
    filespecs.every((filespec) => statsThroughLink(filespec)?.isFile())
  ) {
    io.warn(
      "-S looks only for these very names; if the shell expanded a pattern, quote it, as in '*.html'",
    );
  }
  return reportGarbled(filespecs, io).filter((filespec) => {
    const stats = statsThroughLink(filespec);
    if (stats?.isFile()) return true;
    if (stats?.isDirectory() && !options.subdirectories && !filespec.endsWith('/')) {
      io.warn('is a directory, and is entered only with -S', filespec);
      return false;
    }
    if (selectsAny(filespec, options)) return true;
    const otherCase = !options.ignoreCase && selectsAny(filespec, { ...options, ignoreCase: true });
    io.warn(
      `selects no file${otherCase ? ', but would in another letter case; see --ignore-name-case' : ''}`,
      filespec,
    );
    return false;
  });
}

export async function executeReplall(plan: ReplallPlan, io: CommandIo): Promise<void> {
  const { filespecs, editing, reporting } = plan;
  const engine = engineFor([plan.rule], plan.match, io);
  const options: SelectOptions = { ...plan.tree, onError: (error) => io.fail(error) };
  const groups = selectEntries(usefulFilespecs(filespecs, options, io).map(toBytePath), options);
  function* walk(): Generator<Target> {
    for (const group of groups)
      for (const { path, type } of group) yield { path, named: false, isRegular: type === 'file' };
  }
  // `file I of N` needs the whole walk first.
  const targets = reporting.verbose ? [...walk()] : undefined;
  io.progress.totalFiles = targets?.length;
  await new InPlaceJob(engine, editing, reporting, io).editAll(targets ?? walk());
}

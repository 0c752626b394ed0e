// Turns the filespecs into a walk, and edits its files in place.
import type fs from 'node:fs';
import { attempt } from '../../../base/errors.js';
import { toBytePath } from '../../../base/paths.js';
import { disk } from '../../../disk/calls.js';
import { selectionOf, walkedTargets, walkOf } from '../../../run/selection.js';
import { selectsAny, type TreeOptions } from '../../../tree/select.js';
import { reportGarbled } from '../../input/filespecs.js';
import { loadRules } from '../../input/rule-files.js';
import { engineFor } from '../../jobs/engine.js';
import { InPlaceJob } from '../../jobs/in-place.js';
import type { CommandIo } from '../../output/command-io.js';
import { AT_START, refuseMistakes } from '../../guesses/table.js';
import type { ReplallRequest } from './request.js';

const statsThroughLink = (path: string): fs.Stats | undefined => attempt(() => disk.stat(path));

/** The filespecs worth walking. Says what is odd about the others. */
function usefulFilespecs(
  filespecs: readonly string[],
  options: TreeOptions,
  io: CommandIo,
): string[] {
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

export async function executeReplall(request: ReplallRequest, io: CommandIo): Promise<void> {
  const { filespecs, editing, reporting } = request;
  const { strings, tree } = request;
  refuseMistakes(
    AT_START,
    {
      filespecs,
      tree,
      ...(strings && {
        strings: { old: strings.target, new: strings.replacement },
        separator: strings.separator,
        replacementWords: strings.replacementWords,
      }),
    },
    io,
  );
  const engine = engineFor(await loadRules(request.rules, false, io), request.match, reporting, io);
  const walk = walkOf(usefulFilespecs(filespecs, tree, io).map(toBytePath), tree);
  // `file I of N` needs the whole walk first.
  const targets = reporting.verbose
    ? [...walkedTargets(walk, (error) => io.fail(error))].flat()
    : undefined;
  io.progress.totalFiles = editing.rename ? undefined : targets?.length;
  const selection = targets ? selectionOf(targets) : walk;
  await new InPlaceJob(engine, editing, reporting, io).edit(selection);
}

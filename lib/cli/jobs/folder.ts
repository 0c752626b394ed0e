// The job of `-r` with `-o`: it writes the files of one folder below another.
import { toMulchError } from '../../base/errors.js';
import { pathText, type BytePath } from '../../base/paths.js';
import { plural } from '../../base/wording.js';
import type { Engine } from '../../engine/engine.js';
import { FolderCopy, type CopiedEntry } from '../../run/folder-copy.js';
import { withHeader } from '../../run/preview/preview.js';
import type { ProjectOptions } from '../../tree/walk.js';
import type { CommandIo } from '../output/command-io.js';
import { printPreview } from '../output/print-preview.js';
import { pathFields } from '../output/stdout.js';
import type { InPlaceOptions } from './in-place.js';
import { Report, type Reporting } from './report.js';
import { withCleanupOnSignal } from './signals.js';

export interface Folders {
  readonly input: BytePath;
  readonly output: BytePath;
  readonly options: ProjectOptions;
}

async function preview(
  copy: FolderCopy,
  { from, to, examined }: CopiedEntry,
  io: CommandIo,
): Promise<void> {
  io.out.print(`${io.out.shown(from)} -> ${io.out.shown(to)}\n`);
  const { diff } = examined?.count ? await copy.examine(from, { diff: true }) : {};
  if (diff) printPreview(withHeader(diff, to), pathText(from), io);
}

export async function copyFolder(
  { input, output, options }: Folders,
  engine: Engine,
  settings: InPlaceOptions,
  reporting: Reporting,
  io: CommandIo,
): Promise<void> {
  const report = new Report(reporting, io, [engine], 1, false);
  let ignored = 0;
  const copy = new FolderCopy(input, output, engine, settings, {
    onWarning: (message, path) => io.warn(message, pathText(path)),
    onIgnored: () => ignored++,
  });
  const entries = await copy.plan(options);
  if (copy.tally.missed > 0) {
    report.tellUnmet(copy.tally);
    return io.say(`nothing was written, because ${copy.tally.cause}`);
  }
  const unclear = entries.some(({ examined }) => examined?.count)
    ? undefined
    : engine.errorWithoutMatch;
  if (unclear) throw unclear;

  const { dryRun } = settings;
  const writeAll = async (): Promise<void> => {
    for (const entry of entries) {
      const { from: path, to, examined } = entry;
      try {
        if (!dryRun) await copy.write(entry);
      } catch (error) {
        report.addFailure(path, toMulchError(error, pathText(to)));
        continue;
      }
      if (dryRun && !reporting.format) await preview(copy, entry, io);
      if (!examined) continue;
      const { count, warnings = [] } = examined;
      for (const warning of warnings) io.warn(warning, pathText(path));
      if (reporting.verbose) io.say(`${pathText(path)}: ${plural(count, 'replacement')}`);
      report.add({
        path,
        counts: [count],
        listed: true,
        listedAs: to,
        json: { count, ...pathFields(to, 'output') },
      });
      report.addFiles(1);
    }
  };
  await (dryRun ? writeAll() : withCleanupOnSignal(io, writeAll));
  report.finish();
  io.out.flush();
  if (reporting.quiet) return;
  const written = `${plural(report.files, 'file')} ${dryRun ? 'would be written' : 'written'} to ${pathText(output)}`;
  const left = ignored > 0 ? `; ${plural(ignored, 'path')} ignored: see --no-ignore` : '';
  io.say(`${plural(report.total, 'replacement')}, ${written}${left}`);
}

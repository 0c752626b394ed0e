// `--dry-run`: prints each change as a diff.
import { ancestorsOf, relativePath, textOfBytes, toByteText } from '../../../base/paths.js';
import { shellQuote } from '../../../base/wording.js';
import { currentDirectory } from '../../../disk/lookup.js';
import type { Engine } from '../../../engine/engine.js';
import {
  asChangedPlace,
  changeSearch,
  type ChangedPlace,
  type Place,
} from '../../../run/places.js';
import { preview, type Preview } from '../../../run/preview/preview.js';
import { discard, pump } from '../../../stream/pump.js';
import { observed } from '../../../stream/source.js';
import { isRepository } from '../../../tree/git/repository.js';
import { sizesOf, STDIN_OPERAND, type Data } from '../../input/inputs.js';
import { forTerminal } from '../../output/coloured-diff.js';
import type { CommandIo } from '../../output/command-io.js';
import { printPlace } from '../../output/place.js';
import { isTerminal, STDOUT } from '../../terminal/terminal.js';
import { Report, type Reporting } from '../report.js';

export function printPreview(result: Preview, name: string, io: CommandIo): void {
  if ('remark' in result) io.say(`${name}: ${result.remark}`);
  else
    io.out.print(
      isTerminal(STDOUT) ? toByteText(forTerminal(result.diff)) : result.diff.toString('latin1'),
    );
}

/** git takes the paths of a diff with renames from the top of the repository, and skips in silence what it does not find. */
export function hintAtGitApply(io: CommandIo): void {
  const here = currentDirectory();
  const top = isTerminal(STDOUT) ? undefined : [...ancestorsOf(here)].find(isRepository);
  if (top && top !== here)
    io.say(
      `hint: here, git applies this diff with git apply --directory ${shellQuote(textOfBytes(relativePath(top, here)))}`,
    );
}

export async function previewStdin(
  data: Data,
  engine: Engine,
  reporting: Reporting,
  showsDiff: boolean,
  io: CommandIo,
): Promise<void> {
  const { check, format } = reporting;
  const report = new Report(reporting, io, [engine]);
  report.expect(sizesOf(data.paths));
  const places: ChangedPlace[] = [];
  const onPlace = (place: Place): void => {
    io.answerNo();
    if (format === 'json') places.push(asChangedPlace(place));
    else if (!format && !showsDiff) printPlace(io.out, toByteText('stdin'), place);
  };
  const changes = check ? changeSearch(engine, onPlace) : undefined;
  const source = observed(data.stdin, (chunk) => {
    report.watch(STDIN_OPERAND, chunk);
    changes?.push(chunk);
  });
  if (format || !showsDiff) await pump(source, engine, discard);
  else printPreview(await preview(source, engine, undefined), 'stdin', io);
  changes?.end();
  for (const warning of engine.warnings()) io.warn(warning, 'stdin');
  const { count, countsByRule } = engine;
  const json = { count, places: check ? places : undefined };
  report.add({
    path: STDIN_OPERAND,
    counts: [count],
    listed: count > 0,
    json,
    byRule: [countsByRule],
  });
  report.finish();
}

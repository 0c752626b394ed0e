// `--dry-run` and `--check`: prints previews, and makes those of inputs that can be read only once.
import { toMulchError } from '../../../base/errors.js';
import {
  ancestorsOf,
  relativePath,
  textOfBytes,
  toByteText,
  type BytePath,
} from '../../../base/paths.js';
import { shellQuote } from '../../../base/wording.js';
import { currentDirectory } from '../../../disk/lookup.js';
import type { Engine } from '../../../engine/engine.js';
import { Examiner } from '../../../run/examine/examiner.js';
import { inputOfStream } from '../../../run/examine/input.js';
import { CheckSink } from '../../../run/preview/check.js';
import { withHeader } from '../../../run/preview/preview.js';
import { isRepository } from '../../../tree/git/repository.js';
import { nameOfInput, sizesOf, STDIN_OPERAND, withInput, type Data } from '../../input/inputs.js';
import { ChangePrinter } from '../../output/change.js';
import type { CommandIo } from '../../output/command-io.js';
import { JsonPlaces } from '../../output/json-places.js';
import { printPreview } from '../../output/print-preview.js';
import { OutputFailed } from '../../output/stdout.js';
import { isTerminal, STDOUT } from '../../terminal/terminal.js';
import { Report, type Reporting } from '../report.js';

/** git takes the paths of a diff with renames from the top of the repository, and skips in silence what it does not find. */
export function hintAtGitApply(io: CommandIo): void {
  const here = currentDirectory();
  const top = isTerminal(STDOUT) ? undefined : [...ancestorsOf(here)].find(isRepository);
  if (top && top !== here)
    io.say(
      `hint: here, git applies this diff with git apply --directory ${shellQuote(textOfBytes(relativePath(top, here)))}`,
    );
}

/** For stdin, and for operands among which is a pipe or a device. */
export async function previewStreams(
  data: Data,
  engine: Engine,
  reporting: Reporting,
  showsDiff: boolean,
  io: CommandIo,
): Promise<void> {
  const { check, format } = reporting;
  const report = new Report(reporting, io, [engine]);
  report.expect(sizesOf(data.paths));
  const examiner = new Examiner([engine], { takesAll: true });
  const [printer, jsonPlaces] = [new ChangePrinter(io.out), new JsonPlaces()];
  const previewOne = async (path: BytePath, name: string): Promise<void> => {
    const changes = new CheckSink((change) => {
      if (!check) return;
      io.answerNo();
      if (format === 'json') jsonPlaces.add(path, change);
      else if (!format && !showsDiff) printer.add(toByteText(name), change);
    });
    const onChunk = (chunk: Buffer): void => report.watch(path, chunk, true);
    const {
      count,
      byRule,
      diff,
      warnings = [],
    } = await withInput(data.stdin, path, async (source) =>
      examiner.examine(
        inputOfStream(source, path === STDIN_OPERAND ? undefined : path),
        { diff: showsDiff && !format },
        { sinks: [changes], onChunk },
      ),
    );
    printer.endFile();
    if (diff && changes.differs) printPreview(withHeader(diff, toByteText(name)), name, io);
    for (const warning of warnings) io.warn(warning, name);
    const places = check ? (jsonPlaces.take(path) ?? []) : undefined;
    report.add({ path, counts: [count], listed: changes.differs, json: { count }, places, byRule });
  };
  for (const path of data.paths)
    await previewOne(path, nameOfInput(path)).catch((error) => {
      if (error instanceof OutputFailed) throw error;
      report.addFailure(path, toMulchError(error, nameOfInput(path)));
    });
  report.finish();
}

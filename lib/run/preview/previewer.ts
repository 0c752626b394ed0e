// `--dry-run`: prints each change as a diff.
import {
  ancestorsOf,
  directoryOf,
  joinPath,
  native,
  pathText,
  relativePath,
  toBytePath,
  type BytePath,
} from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { currentDirectory } from '../../disk/lookup.js';
import { pathAfter } from '../../edit/rename/request.js';
import type { Reviewer } from '../../edit/review/reviewer.js';
import { VERSION_CONTROL, type SelectedFile } from '../../edit/select/selector.js';
import type { Engine } from '../../engine/engine.js';
import { discard, pump } from '../../stream/pump.js';
import { fileSource } from '../../stream/source.js';
import { readDirectory, typeOf } from '../../tree/entries.js';
import { sizesOf, STDIN_OPERAND, type Data } from '../../cli/input/inputs.js';
import type { CommandIo } from '../../cli/output/command-io.js';
import { gitHeader } from './diff.js';
import { forTerminal, preview, type Preview } from './preview.js';
import { Report, type Reporting } from '../../cli/jobs/report.js';
import { isTerminal, STDOUT } from '../../cli/terminal/terminal.js';

function print(diff: Buffer, { out }: CommandIo): void {
  out.print(isTerminal(STDOUT) ? toBytePath(forTerminal(diff)) : diff.toString('latin1'));
}

/** Returns whether there was a diff to print, and not just a remark. */
function printPreview(result: Preview, name: string, io: CommandIo): boolean {
  if ('remark' in result) io.say(`${name}: ${result.remark}`);
  else print(result.diff, io);
  return 'diff' in result;
}

export async function previewStdin(
  data: Data,
  engine: Engine,
  reporting: Reporting,
  io: CommandIo,
): Promise<void> {
  const report = new Report(reporting, io);
  report.expect(sizesOf(data.paths));
  if (reporting.format) await pump(data.stdin, engine, discard);
  else printPreview(await preview(data.stdin, engine, undefined), 'stdin', io);
  for (const warning of engine.warnings()) io.warn(warning, 'stdin');
  const { count } = engine;
  report.add({ path: STDIN_OPERAND, counts: [count], listed: count > 0, json: { count } });
  report.finish(engine);
}

/** git knows no directories, so a diff renames one by renaming each file in it. */
function filesAtOrBelow(path: BytePath, onEmpty: (directory: BytePath) => void): BytePath[] {
  if (!disk.lstat(native(path)).isDirectory()) return [path];
  const children = readDirectory(path).filter(
    (child) => typeOf(child) !== 'other' && !VERSION_CONTROL.includes(child.name),
  );
  if (children.length === 0) onEmpty(path);
  return children.flatMap(({ name }) => filesAtOrBelow(joinPath(path, name), onEmpty));
}

export class DiffPrinter implements Reviewer {
  private newNames: ReadonlyMap<BytePath, BytePath> | undefined;
  private readonly printed = new Set<BytePath>();

  constructor(
    private readonly engine: Engine,
    private readonly io: CommandIo,
  ) {}

  expectRenames(newNames: ReadonlyMap<BytePath, BytePath>): void {
    this.newNames = newNames;
  }

  async reviewFile(file: SelectedFile, path: BytePath): Promise<boolean> {
    const newPath = this.newNames && pathAfter(file.path, this.newNames);
    const result = await preview(fileSource(file.readAt), this.engine, file.path, newPath);
    if (printPreview(result, pathText(path), this.io) && newPath) this.printed.add(file.path);
    return true;
  }

  /** Prints the renames of the files that had no diff. */
  finish(): void {
    const { newNames, io } = this;
    if (!newNames) return;
    const here = currentDirectory();
    const onEmpty = (path: BytePath): void =>
      io.say(`${pathText(relativePath(here, path))}: a diff cannot rename an empty directory`);
    for (const entry of newNames.keys()) {
      if ([...ancestorsOf(directoryOf(entry))].some((above) => newNames.has(above))) continue;
      for (const path of filesAtOrBelow(entry, onEmpty)) {
        if (!this.printed.has(path))
          print(
            Buffer.from(
              gitHeader(relativePath(here, path), relativePath(here, pathAfter(path, newNames))),
              'latin1',
            ),
            io,
          );
      }
    }
  }
}

// The way of every command: its arguments become a request, which is plain data, and that is carried out.
import { version } from '../../package.json';
import { useWording } from '../base/findings.js';
import { toByteText } from '../base/paths.js';
import { areThreadsLimited } from '../run/threads/limits.js';
import { completionScript } from './flags/completion.js';
import { helpText } from './flags/help.js';
import { parseArguments, type Arguments } from './flags/parse.js';
import type { CommandTable } from './flags/table.js';
import { superviseAsInit } from './jobs/signals.js';
import { CommandIo } from './output/command-io.js';
import { OutputFailed } from './output/stdout.js';
import { chooseColour } from './terminal/colour.js';
import { COMMAND_WORDING } from './terms.js';

export interface Command<Name extends string, Request> {
  readonly table: CommandTable<Name>;
  /** Does no I/O. It refuses each call that can be known to be wrong from its words alone. */
  readonly request: (args: Arguments<Name>) => Request;
  readonly execute: (request: Request, io: CommandIo) => Promise<void> | void;
}

async function dispatch<Name extends string, Request>(
  { table, request, execute }: Command<Name, Request>,
  argv: readonly string[],
  io: CommandIo,
): Promise<void> {
  const args = parseArguments(table, argv);
  io.call = args;
  chooseColour((args as Arguments).value('color'));
  const shell = args.value('completion');
  if (args.has('help')) io.out.print(toByteText(await helpText(table)));
  else if (args.has('version')) io.out.print(`${table.name} ${version}\n`);
  else if (shell !== undefined) io.out.print(completionScript(table, shell));
  else await execute(request(args), io);
}

/** Returns the exit code. Every error becomes a message. */
export async function callCommand<Name extends string, Request>(
  command: Command<Name, Request>,
  argv: readonly string[],
): Promise<number> {
  const before = useWording(COMMAND_WORDING);
  const io = new CommandIo(command.table.name, argv);
  const report = (error: unknown): void => {
    if (!(error instanceof OutputFailed && error.readerLeft)) io.fail(error);
  };
  await dispatch(command, argv, io).catch(report);
  io.finishWarnings();
  try {
    io.out.flush();
  } catch (error) {
    report(error);
  }
  await io.out.pager?.close();
  io.progress.clear();
  useWording(before);
  return io.exitCode;
}

/** Makes this process the command. */
export async function main<Name extends string, Request>(
  command: Command<Name, Request>,
): Promise<void> {
  if (process.pid === 1) return superviseAsInit();
  // Syncs wait on libuv's threads, and the more wait at once, the more share one flush of the disk.
  process.env.UV_THREADPOOL_SIZE ??= areThreadsLimited() ? '1' : '16';
  process.exitCode = await callCommand(command, process.argv.slice(2));
}

import { version } from '../../package.json';
import { toBytePath } from '../base/paths.js';
import { completionScript } from './flags/completion.js';
import { helpText } from './flags/help.js';
import { parseArguments, type Arguments } from './flags/parse.js';
import type { CommandTable } from './flags/table.js';
import { CommandIo } from './output/command-io.js';
import { OutputFailed } from './output/stdout.js';

export type Command<Name extends string> = (
  args: Arguments<Name>,
  io: CommandIo,
) => Promise<void> | void;

async function dispatch<Name extends string>(
  table: CommandTable<Name>,
  command: Command<Name>,
  io: CommandIo,
): Promise<void> {
  const args = parseArguments(table, process.argv.slice(2));
  const shell = args.value('completion');
  if (args.has('help')) io.out.print(toBytePath(await helpText(table)));
  else if (args.has('version')) io.out.print(`${table.name} ${version}\n`);
  else if (shell !== undefined) io.out.print(completionScript(table, shell));
  else await command(args, io);
}

/** Runs a command as this process. No error leaves it as a stack trace. */
export async function main<Name extends string>(
  table: CommandTable<Name>,
  command: Command<Name>,
): Promise<void> {
  // Syncs wait on libuv's threads, and the more wait at once, the more share one flush of the disk.
  process.env.UV_THREADPOOL_SIZE ??= '16';
  const io = new CommandIo(table.name);
  const report = (error: unknown): void => {
    if (!(error instanceof OutputFailed && error.readerLeft)) io.fail(error);
  };
  await dispatch(table, command, io).catch(report);
  try {
    io.out.flush();
  } catch (error) {
    report(error);
  }
  io.progress.clear();
  process.exitCode = io.exitCode;
}

import { version } from '../../package.json';
import { toBytePath } from '../base/paths.js';
import { completionScript } from './flags/completion.js';
import { helpText } from './flags/help.js';
import { parseArguments, type Arguments } from './flags/parse.js';
import type { CommandTable } from './flags/table.js';
import { Console } from './output/command-io.js';
import { OutputFailed } from './output/stdout.js';

export type Command<Name extends string> = (
  args: Arguments<Name>,
  console: Console,
) => Promise<void> | void;

async function dispatch<Name extends string>(
  table: CommandTable<Name>,
  command: Command<Name>,
  console: Console,
): Promise<void> {
  const args = parseArguments(table, process.argv.slice(2));
  const shell = args.value('completion');
  if (args.has('help')) console.out.print(toBytePath(await helpText(table)));
  else if (args.has('version')) console.out.print(`${table.name} ${version}\n`);
  else if (shell !== undefined) console.out.print(completionScript(table, shell));
  else await command(args, console);
}

/** Runs a command as this process. No error leaves it as a stack trace. */
export async function main<Name extends string>(
  table: CommandTable<Name>,
  command: Command<Name>,
): Promise<void> {
  // Syncs wait on libuv's threads, and the more wait at once, the more share one flush of the disk.
  process.env.UV_THREADPOOL_SIZE ??= '16';
  const console = new Console(table.name);
  const report = (error: unknown): void => {
    if (!(error instanceof OutputFailed && error.readerLeft)) console.fail(error);
  };
  await dispatch(table, command, console).catch(report);
  try {
    console.out.flush();
  } catch (error) {
    report(error);
  }
  console.progress.clear();
  process.exitCode = console.exitCode;
}

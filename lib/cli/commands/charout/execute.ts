import { attempt, MulchError, reasonOf, toMulchError } from '../../../base/errors.js';
import { toBytePath } from '../../../base/paths.js';
import { plural } from '../../../base/wording.js';
import { constants, disk } from '../../../disk/calls.js';
import { writeAllSync } from '../../../disk/descriptor.js';
import { statsOf } from '../../../disk/metadata.js';
import { readEscapes } from '../../../rules/escapes.js';
import { CharWriter } from '../../../stream/char-writer.js';
import { chunksOf, StreamSource } from '../../../stream/source.js';
import { requireUtf8, wholeNumber, type Arguments } from '../../flags/parse.js';
import type { CommandTable, NamesIn } from '../../flags/table.js';
import { STDIN_OPERAND } from '../../input/inputs.js';
import { refuseInputThatIsOutput } from '../../jobs/filter.js';
import { usageError, type CommandIo } from '../../output/command-io.js';
import { OutputFailed } from '../../output/stdout.js';
import { isTerminal, STDERR, STDIN, STDOUT } from '../../terminal/terminal.js';

const groups = {
  Options: {
    start: { value: 'N', help: 'overwrite from byte N on; the first is 1' },
    escapes: { short: 'e', help: 'read @ escapes in STRING' },
    remaining: { help: 'print the number of bytes not written' },
  },
} as const;

type CharoutOption = NamesIn<typeof groups>;

export const charoutTable: CommandTable<CharoutOption> = {
  name: 'charout',
  examples: [
    ["charout log.txt 'done'", 'append, with no newline'],
    ['charout data.bin XY 3', 'overwrite bytes 3 and 4'],
    ["charout -e - 'a@c@l'", 'a, CR and LF to stdout'],
    ['charout --start 513 disk.img < sector', 'stdin into the middle of a file'],
  ],
  usage: ['[OPTION...] [STREAM [STRING [START]]]'],
  groups,
};

const { O_WRONLY, O_CREAT, O_NONBLOCK, O_APPEND } = constants;
// After a failure the rest of stdin is only counted, and a pipe may never end.
const COUNTING_MS = 2000;

/** Linux ignores the position of a write to a descriptor that appends. */
function stdoutAppends(): boolean {
  const info = attempt(() => disk.readFile(`/proc/self/fdinfo/${STDOUT}`, 'latin1')) ?? '';
  return (parseInt(/^flags:\s*(\d+)/m.exec(info)?.[1] ?? '0', 8) & O_APPEND) !== 0;
}

function openStream(file: string | undefined, start: number | undefined): number {
  if (file === undefined) {
    if (start !== undefined && stdoutAppends())
      throw new MulchError('NOTREADY', 'it was opened to append, so it takes no position');
    return STDOUT;
  }
  if (start === undefined) return disk.open(file, 'a');
  // A missing file is made only if the position can be right; a FIFO is not waited for.
  return disk.open(file, O_WRONLY | O_NONBLOCK | (start === 1 ? O_CREAT : 0));
}

/** Through `process.stdin`, because no other read of an idle pipe can be given up. */
async function countRestOfStdin(): Promise<{ size: number; ended: boolean }> {
  const signal = statsOf(STDIN).isFile() ? undefined : AbortSignal.timeout(COUNTING_MS);
  signal?.addEventListener('abort', () => process.stdin.destroy());
  let size = 0;
  try {
    for await (const chunk of process.stdin) size += (chunk as Buffer).length;
    return { size, ended: true };
  } catch {
    return { size, ended: false };
  }
}

interface Written {
  readonly left: number;
  readonly leftIsExact: boolean;
  readonly failure: unknown;
}

async function writeOut(
  file: string | undefined,
  text: Buffer | undefined,
  start: number | undefined,
  io: CommandIo,
): Promise<Written> {
  let writer: CharWriter | undefined;
  let failure: unknown;
  let fd: number | undefined;
  try {
    fd = openStream(file, start);
    writer = new CharWriter(fd);
    if (start !== undefined) writer.seek(start);
  } catch (error) {
    failure = error;
  }
  if (!text && fd !== undefined && statsOf(fd).isFile())
    refuseInputThatIsOutput({ paths: [STDIN_OPERAND] }, statsOf(fd));
  let left = text?.length ?? 0;
  for await (const chunk of failure ? [] : text ? [text] : chunksOf(new StreamSource(STDIN))) {
    left = writer!.write(chunk);
    io.progress.addBytes(chunk.length);
    if ((failure = writer!.failure)) break;
  }
  if (failure && file === undefined && new OutputFailed(failure).readerLeft)
    throw new OutputFailed(failure);
  if (file !== undefined && fd !== undefined) disk.close(fd);
  const rest = failure && !text ? await countRestOfStdin() : { size: 0, ended: true };
  return { left: left + rest.size, leftIsExact: rest.ended, failure };
}

export async function charout(args: Arguments<CharoutOption>, io: CommandIo): Promise<void> {
  const [stream = '', string, position, extra] = args.operands;
  if (extra !== undefined)
    throw usageError(`too many operands, from '${extra}' on; quote a STRING that holds blanks`);
  if (position !== undefined && args.has('start'))
    throw usageError('give START or --start, not both');
  if (string === undefined && args.has('escapes'))
    throw usageError('-e reads escapes in STRING, and there is none');
  if (string === undefined && isTerminal(STDIN))
    throw usageError('nothing to write: give a STRING, or pipe something in');
  const start = position === undefined ? args.number('start') : wholeNumber(position, 'START');
  const file =
    stream === '' || stream === '-' ? undefined : requireUtf8(stream, 'redirect stdout instead');
  let text: Buffer | undefined =
    string === undefined
      ? undefined
      : Buffer.from(requireUtf8(string, 'use -e and @xNN, or stdin'));
  if (args.has('escapes')) text = readEscapes(toBytePath(string!)).bytes;

  io.progress.isInTheWay = (): boolean => file === undefined && isTerminal(STDOUT);
  const { left, leftIsExact, failure } = await writeOut(file, text, start, io).catch((error) => {
    throw error instanceof OutputFailed ? error : toMulchError(error, 'stdin');
  });
  if (failure) {
    const amount = `${leftIsExact ? '' : 'at least '}${plural(left, 'byte')}`;
    io.fail(
      new MulchError('NOTREADY', `NOTREADY: ${reasonOf(failure)}; ${amount} not written`),
      file ?? 'stdout',
    );
  }
  if (!args.has('remaining')) return;
  if (file === undefined) writeAllSync(STDERR, Buffer.from(`${left}\n`));
  else io.out.print(`${left}\n`);
}

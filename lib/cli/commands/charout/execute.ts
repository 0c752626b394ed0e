// Writes a string, or stdin, at a position in a file, and tells how much of it could not be written.
import {
  MulchError,
  reasonOf,
  rethrowIfBug,
  toMulchError,
  usageError,
} from '../../../base/errors.js';
import { plural } from '../../../base/wording.js';
import { constants, disk } from '../../../disk/calls.js';
import { descriptorField, writeAllSync } from '../../../disk/descriptor.js';
import { statsOf } from '../../../disk/metadata.js';
import { CharWriter } from '../../../stream/char-writer.js';
import { chunksOf, StreamSource } from '../../../stream/source.js';
import { STDIN_OPERAND } from '../../input/inputs.js';
import { refuseInputThatIsOutput } from '../../jobs/filter.js';
import type { CommandIo } from '../../output/command-io.js';
import { OutputFailed } from '../../output/stdout.js';
import { isTerminal, STDERR, STDIN, STDOUT } from '../../terminal/terminal.js';
import type { CharoutRequest } from './request.js';

const { O_WRONLY, O_CREAT, O_NONBLOCK, O_APPEND } = constants;
// After a failure the rest of stdin is only counted, and a pipe may never end.
const COUNTING_MS = 2000;

/** Linux ignores the position of a write to a descriptor that appends. */
function stdoutAppends(): boolean {
  return (parseInt(descriptorField(STDOUT, 'flags') ?? '0', 8) & O_APPEND) !== 0;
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
  } catch (error) {
    rethrowIfBug(error);
    return { size, ended: false };
  }
}

/** How a write ended. `left` counts the bytes that were in hand and could not be written. */
interface Written {
  readonly left: number;
  readonly failure?: unknown;
}

async function writeOut({ file, text, start }: CharoutRequest, io: CommandIo): Promise<Written> {
  let fd: number;
  let writer: CharWriter;
  try {
    fd = openStream(file, start);
    writer = new CharWriter(fd);
    if (start !== undefined) writer.seek(start);
  } catch (failure) {
    return { left: text?.length ?? 0, failure };
  }
  if (!text && statsOf(fd).isFile())
    refuseInputThatIsOutput({ paths: [STDIN_OPERAND] }, statsOf(fd));
  for await (const chunk of text ? [text] : chunksOf(new StreamSource(STDIN))) {
    const left = writer.write(chunk);
    io.progress.addBytes(chunk.length);
    if (left > 0) return { left, failure: writer.failure };
  }
  if (file !== undefined) disk.close(fd);
  return { left: 0 };
}

export async function executeCharout(request: CharoutRequest, io: CommandIo): Promise<void> {
  const { file, text } = request;
  if (!text && isTerminal(STDIN))
    throw usageError('nothing to write: give a STRING, or pipe something in');
  io.progress.isInTheWay = (): boolean => file === undefined && isTerminal(STDOUT);
  const { left: inHand, failure } = await writeOut(request, io).catch((error) => {
    throw toMulchError(error, 'stdin');
  });
  if (failure && file === undefined && new OutputFailed(failure).readerLeft)
    throw new OutputFailed(failure);
  const rest = failure && !text ? await countRestOfStdin() : { size: 0, ended: true };
  const left = inHand + rest.size;
  if (failure) {
    const amount = `${rest.ended ? '' : 'at least '}${plural(left, 'byte')}`;
    io.fail(
      new MulchError('NOTREADY', `NOTREADY: ${reasonOf(failure)}; ${amount} not written`),
      file ?? 'stdout',
    );
  }
  if (!request.printsRemaining) return;
  if (file === undefined) writeAllSync(STDERR, Buffer.from(`${left}\n`));
  else io.out.print(`${left}\n`);
}

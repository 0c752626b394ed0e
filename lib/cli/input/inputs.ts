// What mulch and lines read: data from operands or stdin, or a list of files.
import type fs from 'node:fs';
import { attempt, MulchError, toMulchError, usageError } from '../../base/errors.js';
import { native, pathText, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { StreamSource, withFile } from '../../stream/source.js';
import { mayBeRecord, parseRecord } from '../../tree/record.js';
import type { ProjectOptions } from '../../tree/walk.js';
import { AT_PIPE, AT_WATCHED_PIPE, firstGuess, refuseMistakes } from '../guesses/table.js';
import type { CommandIo } from '../output/command-io.js';
import { isTerminal, STDIN, STDOUT } from '../terminal/terminal.js';
import { FileList } from '../../run/file-list.js';
import { withWildcardsExpanded } from './wildcards.js';

export const STDIN_OPERAND = '-' as BytePath;

/** Where the command line says that the input comes from. */
export type InputRequest =
  | {
      readonly kind: 'project';
      readonly paths: readonly BytePath[];
      readonly options: ProjectOptions;
    }
  | { readonly kind: 'operands'; readonly paths: readonly BytePath[] }
  | { readonly kind: 'list'; readonly from: BytePath | undefined; readonly nulDelimited: boolean }
  /** Only its first bytes can tell whether this is data or a listing. */
  | { readonly kind: 'stdin'; readonly unclearWith?: string };

export type PlainInput = Exclude<InputRequest, { kind: 'project' }>;

/** Inputs whose content is to be read. */
export interface Data {
  readonly paths: readonly BytePath[];
  readonly stdin: StreamSource;
  /** Stdin is read because the call names no input. */
  readonly isImplied: boolean;
  /** Nothing came down the pipe, which may also be a listing of no files. */
  readonly isEmptyPipe?: boolean;
}

const RECORD_HEAD_BYTES = 128;
const [FILE_TYPE, PIPE] = [0o170000, 0o010000];

export function dataFrom(operands: readonly BytePath[]): Data {
  if (operands.length === 0 && isTerminal(STDIN)) {
    throw usageError(
      'no input: name a FILE or pipe something in; to type the input, give - as the FILE',
    );
  }
  return {
    paths: operands.length > 0 ? withWildcardsExpanded(operands) : [STDIN_OPERAND],
    stdin: new StreamSource(STDIN),
    isImplied: operands.length === 0,
  };
}

export function nameOfInput(path: BytePath): string {
  return path === STDIN_OPERAND ? 'stdin' : pathText(path);
}

export function statsOfInput(path: BytePath): fs.BigIntStats | undefined {
  const bigint = { bigint: true } as const;
  return attempt(() =>
    path === STDIN_OPERAND ? disk.fstat(STDIN, bigint) : disk.stat(native(path), bigint),
  );
}

/** Whether the operand is a pipe, such as the shell makes for `<(command)`, or a device such as `/dev/stdin`. */
export function isStream(path: BytePath): boolean {
  const stats = statsOfInput(path);
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

/** The size of each input, or NaN where it cannot be known beforehand. */
export function sizesOf(paths: readonly BytePath[]): number[] {
  return paths
    .map(statsOfInput)
    .map((stats) => (stats?.isFile() === false ? NaN : Number(stats?.size ?? 0)));
}

export async function withInput<T>(
  stdin: StreamSource,
  path: BytePath,
  use: (source: StreamSource) => Promise<T>,
): Promise<T> {
  return path === STDIN_OPERAND ? use(stdin) : withFile(path, use);
}

function explicitList(from: BytePath | undefined, nulDelimited: boolean): Promise<FileList> {
  if (from === undefined && isTerminal(STDIN)) {
    throw usageError('no list of files: pipe one in, or name it with --files-from');
  }
  const path = from ?? STDIN_OPERAND;
  try {
    const fd = path === STDIN_OPERAND ? STDIN : disk.open(native(path), 'r');
    return FileList.open(new StreamSource(fd), nameOfInput(path), { nulDelimited });
  } catch (error) {
    throw toMulchError(error, nameOfInput(path));
  }
}

export async function openInputs(request: PlainInput, io: CommandIo): Promise<Data | FileList> {
  if (request.kind === 'list') return explicitList(request.from, request.nulDelimited);
  if (request.kind === 'operands') return dataFrom(request.paths);
  const data = dataFrom([]);
  const stats = disk.fstat(STDIN);
  // On Windows, `isFIFO` always says no.
  if ((stats.mode & FILE_TYPE) !== PIPE && !stats.isSocket()) return data;

  const startOf = (head: Buffer): string => head.toString('latin1', 0, RECORD_HEAD_BYTES);
  const head = await data.stdin.peek(
    (ahead) => ahead.length > 0 && (!mayBeRecord(startOf(ahead)) || !!parseRecord(startOf(ahead))),
  );
  if (head.length === 0) return { ...data, isEmptyPipe: true };
  if (!mayBeRecord(startOf(head)) || !parseRecord(startOf(head))) {
    refuseMistakes(AT_PIPE, head, io);
    const hint = isTerminal(STDOUT) && firstGuess(AT_WATCHED_PIPE, head, io.call);
    if (hint) io.say(`hint: ${hint}`);
    return data;
  }
  const choices = 'add --files to take it as a list of files, or - to take it as text';
  if (request.unclearWith)
    throw usageError(
      `stdin is a filetree listing, and with ${request.unclearWith} that could be meant either way; ${choices}`,
    );
  const list = await FileList.open(data.stdin, 'stdin', { isChecked: true });
  const stale = list.staleStart();
  if (stale === undefined) return list;
  throw new MulchError(
    'BAD_LIST',
    `stdin looks like a filetree listing, but its first record does not agree with the file (${stale}); list the files again, or ${choices}`,
  );
}

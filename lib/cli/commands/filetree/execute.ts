// Prints each entry of a walk as a listing record, a bare path or JSON.
import { defined } from '../../../base/assert.js';
import { MulchError } from '../../../base/errors.js';
import {
  isInside,
  joinPath,
  pathText,
  relativePath,
  spellingOf,
  toBytePath,
  type BytePath,
} from '../../../base/paths.js';
import { currentDirectory } from '../../../disk/lookup.js';
import { formatMode, formatRecord } from '../../../tree/record.js';
import { selectEntries, type Selected } from '../../../tree/select.js';
import { reportGarbled } from '../../input/filespecs.js';
import type { CommandIo } from '../../output/command-io.js';
import { pathFields } from '../../output/stdout.js';
import { AT_START, refuseMistakes } from '../../guesses/table.js';
import { isTerminal, STDOUT } from '../../terminal/terminal.js';
import type { FiletreeRequest } from './request.js';

function relativeToHere(): (path: BytePath) => BytePath {
  const here = currentDirectory();
  const prefixLength = joinPath(here, '').length;
  return (path) => {
    if (isInside(here, path)) return `./${path.slice(prefixLength)}` as BytePath;
    const relative = relativePath(here, path);
    return (
      relative === ''
        ? './'
        : relative.endsWith('/..') || relative === '..'
          ? `${relative}/`
          : relative
    ) as BytePath;
  };
}

function printer(
  { format, relative, pathEnd }: FiletreeRequest,
  io: CommandIo,
): (entry: Selected) => void {
  const { out } = io;
  const pathOf = relative ? relativeToHere() : (path: BytePath): BytePath => path;
  if (format === 'json') {
    return ({ path, type, stats }) => {
      const { size, mode, mtime } = defined(stats);
      out.printJson({ ...pathFields(pathOf(path)), type, size, mode: formatMode(mode), mtime });
    };
  }
  const toTerminal = isTerminal(STDOUT);
  return ({ path: absolute, stats }) => {
    const path = toTerminal ? out.shown(pathOf(absolute)) : spellingOf(pathOf(absolute));
    if (pathEnd === '\n' && path.includes('\n')) {
      const name = pathText(path as BytePath).replaceAll('\n', '\\n');
      return io.fail(
        new MulchError('BAD_LIST', 'not listed, because the name holds a newline; use -0'),
        name,
      );
    }
    out.print((format === 'path' ? path : formatRecord(defined(stats), path, format)) + pathEnd);
  };
}

export function executeFiletree(request: FiletreeRequest, io: CommandIo): void {
  const groups = selectEntries(request.filespecs.map(toBytePath), {
    ...request.tree,
    withStats: request.format !== 'path',
    onError: (error) => io.fail(error),
  });
  reportGarbled(request.filespecs, io);
  refuseMistakes(AT_START, { filespecs: request.filespecs, tree: request.tree }, io);
  const print = printer(request, io);
  let found = 0;
  for (const group of groups) {
    for (const entry of group) print(entry);
    found += group.length;
    io.out.flushIfDue();
    io.progress.addFiles(group.length);
  }
  if (found === 0 && request.requireMatch) io.answerNo();
}

import { MulchError } from '../../../base/errors.js';
import {
  isInside,
  joinPath,
  pathText,
  relativePath,
  toBytePath,
  type BytePath,
} from '../../../base/paths.js';
import { currentDirectory } from '../../../disk/lookup.js';
import { formatMode, formatRecord, type RecordStyle } from '../../../tree/record.js';
import { selectEntries, type Selected } from '../../../tree/select.js';
import type { Arguments } from '../../flags/parse.js';
import {
  JSON_OUTPUT,
  PRUNING,
  pruningOptions,
  REQUIRE_MATCH,
  SUBDIRECTORIES,
} from '../../flags/shared.js';
import type { CommandTable, NamesIn } from '../../flags/table.js';
import { reportGarbled } from '../../input/filespecs.js';
import type { CommandIo } from '../../output/command-io.js';
import { pathFields } from '../../output/stdout.js';
import { isTerminal, STDOUT } from '../../terminal/terminal.js';

const groups = {
  Selecting: {
    files: { short: 'F', help: 'files only' },
    directories: { short: 'D', help: 'directories only' },
    both: { short: 'B', help: 'files and directories (the default)' },
    ...SUBDIRECTORIES,
    'ignore-case': { short: 'I', help: 'match names in any letter case' },
    ...PRUNING,
    follow: { help: 'descend into symlinked directories' },
    attrib: { value: 'MASK', help: 'only entries with these attributes (ADHRS)' },
    'set-attrib': { value: 'MASK', help: 'set or clear Read-only on each match' },
  },
  Output: {
    'only-path': { short: 'O', help: 'print only the path' },
    'terse-time': { short: 'T', help: 'times as YY/MM/DD/hh/mm' },
    'long-time': { short: 'L', help: 'times as YYYY-MM-DD hh:mm:ss' },
    'wide-size': { short: 'H', help: 'sizes 20 wide instead of 10' },
    null: { short: '0', help: 'end with NUL; implies -O unless -T or -L' },
    relative: { help: 'paths relative to the current directory' },
    ...JSON_OUTPUT,
    ...REQUIRE_MATCH,
  },
} as const;

type FiletreeOption = NamesIn<typeof groups>;

export const filetreeTable: CommandTable<FiletreeOption> = {
  name: 'filetree',
  examples: [
    ["filetree -S '*.html'", 'list every HTML file below here'],
    ["filetree -S '*.html' | mulch old new", 'and edit them'],
    ['filetree -SF0 --gitignore | xargs -0 wc', 'paths for another tool'],
  ],
  usage: ['[OPTION...] [FILESPEC...]'],
  groups,
};

/** Undefined when only paths are printed. */
function recordStyle(args: Arguments<FiletreeOption>): RecordStyle | undefined {
  const time = args.has('long-time') ? 'long' : args.has('terse-time') ? 'terse' : 'default';
  if (args.has('only-path') || (args.has('null') && time === 'default')) return undefined;
  return { time, wideSize: args.has('wide-size') };
}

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
  args: Arguments<FiletreeOption>,
  style: RecordStyle | undefined,
  io: CommandIo,
): (entry: Selected) => void {
  const { out } = io;
  const pathOf = args.has('relative') ? relativeToHere() : (path: BytePath): BytePath => path;
  if (args.has('json')) {
    return ({ path, type, stats }) =>
      out.printJson({
        ...pathFields(pathOf(path)),
        type,
        size: stats!.size,
        mode: formatMode(stats!.mode),
        mtime: stats!.mtime,
      });
  }
  const end = args.has('null') ? '\0' : '\n';
  const toTerminal = isTerminal(STDOUT);
  return ({ path: absolute, stats }) => {
    const path = toTerminal ? out.shown(pathOf(absolute)) : pathOf(absolute);
    if (end === '\n' && path.includes('\n')) {
      const name = pathText(path as BytePath).replaceAll('\n', '\\n');
      return io.fail(
        new MulchError('BAD_LIST', 'not listed, because the name holds a newline; use -0'),
        name,
      );
    }
    out.print((style ? formatRecord(stats!, path, style) : path) + end);
  };
}

export function filetree(args: Arguments<FiletreeOption>, io: CommandIo): void {
  const style = recordStyle(args);
  const both = args.has('both') || args.has('files') === args.has('directories');
  const groups = selectEntries(
    (args.operands.length > 0 ? args.operands : ['./']).map(toBytePath),
    {
      ...pruningOptions(args),
      only: both ? undefined : args.has('files') ? 'files' : 'directories',
      subdirectories: args.has('subdirectories'),
      ignoreCase: args.has('ignore-case'),
      follow: args.has('follow'),
      attrib: args.value('attrib'),
      setAttrib: args.value('set-attrib'),
      withStats: style !== undefined || args.has('json'),
      onError: (error) => io.fail(error),
    },
  );
  reportGarbled(args.operands, io);
  const print = printer(args, style, io);
  let found = 0;
  for (const group of groups) {
    for (const entry of group) print(entry);
    found += group.length;
    io.out.flushIfDue();
    io.progress.addFiles(group.length);
  }
  if (found === 0 && args.has('require-match')) io.nothingMatched();
}

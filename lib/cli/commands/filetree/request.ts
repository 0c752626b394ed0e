import type { RecordStyle } from '../../../tree/record.js';
import type { TreeOptions } from '../../../tree/select.js';
import type { Arguments } from '../../flags/parse.js';
import { pruningOptions } from '../../flags/values.js';
import type { FiletreeOption } from './flags.js';

export interface FiletreeRequest {
  readonly filespecs: readonly string[];
  readonly tree: TreeOptions;
  readonly format: 'path' | 'json' | RecordStyle;
  readonly relative: boolean;
  readonly pathEnd: string;
  readonly requireMatch: boolean;
}

function formatOf(args: Arguments<FiletreeOption>): FiletreeRequest['format'] {
  if (args.has('json')) return 'json';
  const time = args.has('long-time') ? 'long' : args.has('terse-time') ? 'terse' : 'default';
  if (args.has('only-path') || (args.has('null') && time === 'default')) return 'path';
  return { time, wideSize: args.has('wide-size') };
}

export function readFiletree(args: Arguments<FiletreeOption>): FiletreeRequest {
  const both = args.has('both') || args.has('files') === args.has('directories');
  return {
    filespecs: args.operands.length > 0 ? args.operands : ['./'],
    tree: {
      ...pruningOptions(args),
      only: both ? undefined : args.has('files') ? 'files' : 'directories',
      subdirectories: args.has('subdirectories'),
      ignoreCase: args.has('ignore-case'),
      follow: args.has('follow'),
      attrib: args.value('attrib'),
      setAttrib: args.value('set-attrib'),
    },
    format: formatOf(args),
    relative: args.has('relative'),
    pathEnd: args.has('null') ? '\0' : '\n',
    requireMatch: args.has('require-match'),
  };
}

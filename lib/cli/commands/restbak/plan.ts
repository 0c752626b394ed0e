import { usageError } from '../../../base/errors.js';
import type { Arguments } from '../../flags/parse.js';
import type { RestbakOption } from './flags.js';

export interface RestbakPlan {
  readonly action: 'list' | 'undo' | 'clean';
  /** With any of these, files are restored by name, and not by run. */
  readonly filespecs: readonly string[];
  readonly subdirectories: boolean;
  readonly runId: number | undefined;
  readonly force: boolean;
  readonly dryRun: boolean;
  readonly json: boolean;
  readonly verbose: boolean;
  readonly quiet: boolean;
}

export function planRestbak(args: Arguments<RestbakOption>): RestbakPlan {
  const filespecs = args.operands;
  const byRun = args.firstOf('list', 'run', 'clean');
  if (byRun && filespecs.length > 0)
    throw usageError(`${byRun} works on whole runs, and takes no FILESPEC`);
  if (args.has('list') && args.has('clean')) throw usageError('give --list or --clean, not both');
  if (args.has('subdirectories') && filespecs.length === 0)
    throw usageError("-S needs a FILESPEC, such as '*'");
  return {
    action: args.has('list') ? 'list' : args.has('clean') ? 'clean' : 'undo',
    filespecs,
    subdirectories: args.has('subdirectories'),
    runId: args.number('run'),
    force: args.has('force'),
    dryRun: args.has('dry-run'),
    json: args.has('json'),
    verbose: args.has('verbose'),
    quiet: args.has('quiet'),
  };
}

import { usageError } from '../../../base/errors.js';
import { toBytePath } from '../../../base/paths.js';
import type { EditOptions } from '../../../edit/edit-options.js';
import type { RxmulchFiles } from '../../../run/rxmulch.js';
import type { Arguments } from '../../flags/parse.js';
import { requireUtf8, safetyOptions, stdinTwice } from '../../flags/values.js';
import type { RxmulchOption } from './flags.js';

export interface RxmulchRequest extends RxmulchFiles {
  /** A switch or a control file. Only a look at the disk can tell which. */
  readonly instruction: string;
  readonly force: boolean;
  readonly editing: EditOptions;
}

export function readRxmulch(args: Arguments<RxmulchOption>): RxmulchRequest {
  const files = args.operands;
  const instruction = files.pop();
  if (instruction === undefined || files.length > 2)
    throw usageError(
      'the form is rxmulch [INFILE] [OUTFILE] {CONTROLFILE | /SWITCH}; see rxmulch --help',
    );
  const [infile, outfile] = files;
  if ((infile ?? '-') === '-' && /^--?$/.test(instruction)) throw stdinTwice();
  return {
    instruction,
    infile: infile === undefined ? undefined : toBytePath(infile),
    outfile:
      outfile === undefined
        ? undefined
        : toBytePath(requireUtf8(outfile, 'redirect stdout instead')),
    force: args.has('force'),
    editing: safetyOptions(args),
  };
}

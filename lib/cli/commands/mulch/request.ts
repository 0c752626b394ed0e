// What a `mulch` call asks for, and which calls are refused.
import { usageError } from '../../../base/errors.js';
import { toBytePath, type BytePath } from '../../../base/paths.js';
import { autoNeedsFiles } from '../../../engine/engine.js';
import type { EngineOptions } from '../../../engine/passes.js';
import type { Arguments } from '../../flags/parse.js';
import {
  inPlaceOptions,
  inputRequest,
  matchOptions,
  reportingOptions,
  requireUtf8,
  stdinTwice,
} from '../../flags/values.js';
import { STDIN_OPERAND, type InputRequest } from '../../input/inputs.js';
import type { CountJobOptions } from '../../jobs/count.js';
import type { Folders } from '../../jobs/folder.js';
import type { InPlaceOptions } from '../../jobs/in-place.js';
import type { Reporting } from '../../jobs/report.js';
import type { RuleText } from '../../guesses/rules.js';
import type { MulchOption } from './flags.js';
import { readRules, type RuleRequest } from './rules.js';

/** What becomes of input that is data. The files of a list are always edited in place. */
export type Destination =
  | { readonly kind: 'stdout' | 'in-place' | 'preview-stdin' }
  | { readonly kind: 'file'; readonly path: BytePath }
  | { readonly kind: 'folder'; readonly folders: Folders }
  /** The call is right only if stdin turns out to be a listing. */
  | { readonly kind: 'refused'; readonly reason: string };

export interface ChangeRequest {
  readonly editing: InPlaceOptions;
  readonly destination: Destination;
  /** An empty pipe is then a listing of no files, and not empty data. */
  readonly expectsListing: boolean;
}

export interface MulchRequest {
  readonly rules: RuleRequest;
  readonly match: EngineOptions;
  readonly input: InputRequest;
  readonly reporting: Reporting;
  readonly counting: CountJobOptions;
  readonly ruleTexts: readonly RuleText[];
  /** Missing if the call only counts. */
  readonly change?: ChangeRequest;
}

type MulchArguments = Arguments<MulchOption>;

// These mean nothing unless files are edited in place.
const ASKING_OR_RENAMING = ['confirm', 'confirm-each', 'rename', 'rename-only', 'move'] as const;
const KEEPING = ['backup', 'keep-times', 'keep-inode'] as const;

function readsStdin(input: InputRequest): boolean {
  if (input.kind === 'project') return false;
  if (input.kind === 'operands') return input.paths.includes(STDIN_OPERAND);
  return input.kind === 'stdin' || (input.from ?? STDIN_OPERAND) === STDIN_OPERAND;
}

function outputPath(args: MulchArguments, input: InputRequest): BytePath | undefined {
  const output = args.value('output');
  if (output === undefined) return undefined;
  if (input.kind === 'list')
    throw usageError('the files of a list are edited in place, so -o cannot be used');
  const inPlaceOnly =
    input.kind === 'project'
      ? args.firstOf('in-place', 'confirm', 'confirm-each', ...KEEPING)
      : args.firstOf('in-place', ...ASKING_OR_RENAMING, ...KEEPING);
  if (inPlaceOnly)
    throw usageError(
      `${inPlaceOnly} is for editing in place, and -o writes another file; give one of them`,
    );
  if (output === '') throw usageError('the name after -o is empty');
  return output === '-' ? undefined : toBytePath(requireUtf8(output, 'redirect stdout instead'));
}

function destinationOf(
  args: MulchArguments,
  input: InputRequest,
  output: BytePath | undefined,
  reporting: Reporting,
): Destination {
  const refuse = (reason: string): Destination => {
    if (input.kind === 'stdin') return { kind: 'refused', reason };
    throw usageError(reason);
  };
  if (input.kind === 'project' && args.has('output')) {
    const [folder, other] = input.paths;
    if (!output || !folder || other)
      throw usageError('-r with -o writes one folder to another, so it needs the name of each');
    return { kind: 'folder', folders: { input: folder, output, options: input.options } };
  }
  if (input.kind === 'list' || input.kind === 'project') return { kind: 'in-place' };
  const looking = args.firstOf('dry-run', 'check');
  if (readsStdin(input)) {
    if (args.value('eol') === 'auto') return refuse(autoNeedsFiles().reason);
    const needsFiles = args.firstOf('in-place', ...ASKING_OR_RENAMING);
    if (needsFiles)
      return refuse(`${needsFiles} needs files, and stdin is text; if it names files, add --files`);
    if (looking && input.kind === 'operands' && input.paths.length > 1)
      return refuse(`${looking} takes either files or stdin, not both`);
    if (looking) return { kind: 'preview-stdin' };
  }
  if (looking || args.has('in-place')) return { kind: 'in-place' };
  const inPlaceOnly = args.firstOf(...ASKING_OR_RENAMING, ...KEEPING);
  if (inPlaceOnly) return refuse(`${inPlaceOnly} is for editing in place; add -i`);
  if (output) return { kind: 'file', path: output };
  if (!reporting.format) return { kind: 'stdout' };
  return refuse(
    'stdout carries the result, so it cannot take a report too; add -i, -o FILE, -n or -c',
  );
}

/** `-r` only looks unless it is told otherwise. */
function projectEditing(args: MulchArguments): InPlaceOptions {
  const options = inPlaceOptions(args);
  const onlyLooks = !args.firstOf('in-place', 'confirm', 'confirm-each', 'output');
  return {
    ...options,
    dryRun: options.dryRun || onlyLooks,
    onlyLooks: onlyLooks && !options.dryRun,
    meansPackages: true,
  };
}

function readChange(
  args: MulchArguments,
  input: InputRequest,
  reporting: Reporting,
): ChangeRequest {
  const output = outputPath(args, input);
  return {
    editing: input.kind === 'project' ? projectEditing(args) : inPlaceOptions(args),
    destination: destinationOf(args, input, output, reporting),
    expectsListing:
      !output &&
      (args.firstOf('in-place', ...ASKING_OR_RENAMING, ...KEEPING) ?? reporting.format) !==
        undefined,
  };
}

export function readMulch(args: MulchArguments): MulchRequest {
  const writes =
    !args.has('count') && (!args.has('find') || args.has('output') || args.has('in-place'));
  const rival = args.has('check') && args.firstOf('in-place', 'output', 'count', 'find');
  if (rival)
    throw usageError(
      `--check only lists what would change, so it cannot be combined with ${rival}; for a count, add --total`,
    );
  const asked = reportingOptions(args);
  // A -F that also writes still prints its count.
  const reporting: Reporting = args.has('find')
    ? { ...asked, format: asked.format ?? 'counts' }
    : asked;
  const rules = readRules(args, writes);
  const writing = args.firstOf('output', 'in-place', ...ASKING_OR_RENAMING, ...KEEPING);
  if (!writes && writing)
    throw usageError(`this call only counts, so ${writing} has nothing to write`);
  const input = inputRequest(args, rules.files, args.firstOf('output', 'low', 'high'));
  const sources = rules.columns.flat();
  if (readsStdin(input) && sources.some((source) => 'name' in source && source.name === '-'))
    throw stdinTwice();
  const change = writes ? readChange(args, input, reporting) : undefined;
  const ruleTexts = args.inOrder('change', 'find').map(([, text]) => ({ text }));
  return {
    rules,
    match: { ...matchOptions(args), ...(args.has('secret-files') && { secretFiles: true }) },
    input,
    reporting,
    change,
    ruleTexts,
    counting: {
      threads: args.number('threads'),
      binary: args.has('binary'),
      follow: args.has('follow'),
    },
  };
}

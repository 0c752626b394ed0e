// Carries out the plan of an RxMulch call for the library. `rxMulch` in the REXX entry is its only caller.
import { defined } from '../base/assert.js';
import { attempt, toMulchError } from '../base/errors.js';
import { inWords, type Message } from '../base/findings.js';
import { emitWarning } from '../base/host.js';
import { LIMITS, overLimit } from '../base/limits.js';
import { native, pathText, spellingOf, toBytePath, type BytePath } from '../base/paths.js';
import { Yielder } from '../base/scheduling.js';
import { disk } from '../disk/calls.js';
import { statsOf } from '../disk/metadata.js';
import { backupPlace, type EditOptions } from '../edit/edit-options.js';
import { directOutput, openOutput, refuseSameFile, type OutputFile } from '../edit/output-file.js';
import { Engine } from '../engine/engine.js';
import { parseControlFile } from '../rules/control-file.js';
import type { Rule } from '../rules/rule.js';
import { AS_BYTES, planRxmulch, STANDARD_STREAM, type RxmulchFiles } from '../run/rxmulch.js';
import { discard, pump, type Sink } from '../stream/pump.js';
import { readWhole, StreamSource, withFile } from '../stream/source.js';
import { editChecked } from './edit-in-place.js';

/** The options of the command `rxmulch`. Only `sync` and `force` apply to an output file. */
export interface RxMulchOptions extends EditOptions {
  /** Overwrite an output file that exists. */
  readonly force?: boolean;
}

const [STDIN, STDOUT] = [0, 1];

function warn(warning: Message, path?: string): void {
  const message = inWords(warning);
  emitWarning(path === undefined ? message : `${path}: ${message}`);
}

const nameOf = (input: BytePath): string => (input === STANDARD_STREAM ? 'stdin' : pathText(input));

async function withInput<T>(path: BytePath, use: (source: StreamSource) => Promise<T>): Promise<T> {
  // The rest of the program must be able to run while a pipe is idle.
  const read = (source: StreamSource): Promise<T> => {
    source.interruptible = true;
    return use(source);
  };
  try {
    return await (path === STANDARD_STREAM ? read(new StreamSource(STDIN)) : withFile(path, read));
  } catch (error) {
    throw toMulchError(error, nameOf(path));
  }
}

function readControlFile(name: string, reverse: boolean): Promise<Rule[]> {
  return withInput(toBytePath(name), async (source) => {
    const content = await readWhole(source, LIMITS.controlFileBytes);
    if (!content) throw overLimit('the control file', LIMITS.controlFileBytes);
    return parseControlFile(content, { name, reverse, onWarning: warn });
  });
}

async function transform(infile: BytePath, engine: Engine, sink: Sink): Promise<number> {
  await withInput(infile, (source) => pump(source, engine, sink, new Yielder()));
  for (const warning of engine.warnings()) warn(warning, nameOf(infile));
  return engine.count;
}

async function transformInto(
  infile: BytePath,
  engine: Engine,
  name: string,
  open: () => OutputFile,
): Promise<number> {
  let output: OutputFile | undefined;
  try {
    output = open();
    if (output.directStats?.isFile()) {
      const input = attempt(() =>
        infile === STANDARD_STREAM ? statsOf(STDIN) : disk.stat(native(infile), { bigint: true }),
      );
      refuseSameFile(input, output.directStats, nameOf(infile));
    }
    const count = await transform(infile, engine, (piece) => {
      try {
        defined(output).write(piece);
      } catch (error) {
        throw toMulchError(error, name);
      }
    });
    await output.finish();
    return count;
  } catch (error) {
    throw toMulchError(error, name);
  } finally {
    output?.abandon();
  }
}

async function edit(path: BytePath, rules: Rule[], options: EditOptions): Promise<number> {
  const target = Buffer.from(spellingOf(path), 'latin1');
  const [result] = await editChecked(target, rules, {
    ...options,
    ...AS_BYTES,
    binary: true,
    prefersBeside: true,
  });
  const { count, error, warnings } = defined(result);
  for (const warning of warnings) warn(warning, pathText(path));
  if (error) throw error;
  return count;
}

/**
 * Returns the number of matches.
 * @internal
 */
export async function rxMulchFiles(
  instruction: string,
  files: RxmulchFiles,
  { force = false, ...editing }: RxMulchOptions,
): Promise<number> {
  if (typeof editing.backup === 'string') backupPlace(editing.backup, 'the option backup');
  const { infile = STANDARD_STREAM } = files;
  const caller = { onWarning: warn, readControlFile, mayOverwrite: (): boolean => force };
  const plan = await planRxmulch(instruction, files, caller);
  if (plan.job === 'in-place') return edit(plan.path, plan.rules, editing);
  const engine = new Engine(plan.rules, { ...AS_BYTES, countOnly: plan.job === 'count' });
  if (plan.job === 'count') return transform(infile, engine, discard);
  if (plan.job === 'to-stdout')
    return transformInto(infile, engine, 'stdout', () => directOutput(STDOUT));
  const name = pathText(plan.path);
  return transformInto(infile, engine, name, () =>
    openOutput(plan.path, editing.sync !== false, (message) => warn(message, name)),
  );
}

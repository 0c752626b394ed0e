// RxMulch as a function, for a text or for files.
import { optionsForWhole } from '../api/replace.js';
import { rxMulchFiles, type RxMulchOptions } from '../api/rxmulch.js';
import { TextAsBytes } from '../api/replacers/text-as-bytes.js';
import { MulchError, usageError, wrongType } from '../base/errors.js';
import { toBytePath, type BytePath } from '../base/paths.js';
import { toBytes } from '../base/utf8.js';
import { CoreEngine, transformWhole } from '../engine/engine.js';
import { parseSwitch } from '../rules/switch.js';
import { pathOf, refuseExtra } from './arguments.js';

type Switched<Letter extends string> =
  `${'' | '/'}${'' | '-'}${Letter | Uppercase<Letter>}${string}`;

/** An empty name, like a missing one, stands for an operand that is left out. */
type FileName = string | URL | null | undefined;

const OPTIONS = ['force', 'backup', 'sync', 'keepTimes', 'keepInode'];

/**
 * With a text and a switch, `/C`, `/L` and `/H` give the changed text, and `/F` gives the count.
 * The slash is optional, and a `-` after it reverses.
 */
export function rxMulch(text: string | Uint8Array, instruction: Switched<'f'>): number;
export function rxMulch(text: string, instruction: Switched<'c' | 'l' | 'h'>): string;
export function rxMulch(text: Uint8Array, instruction: Switched<'c' | 'l' | 'h'>): Buffer;
export function rxMulch(text: string | Uint8Array, instruction: string): string | Buffer | number;
/**
 * With two files, it does what the command `rxmulch` does, and gives the count. `instruction` is a
 * switch with its slash, or a control file. Without `outfile`, `infile` is edited in place.
 */
export function rxMulch(
  infile: FileName,
  outfile: FileName,
  instruction: string | URL,
  options?: RxMulchOptions | null,
): Promise<number>;
export function rxMulch(
  first: FileName | Uint8Array,
  second: FileName,
  instruction?: string | URL,
  options?: RxMulchOptions | null,
  ...extra: never[]
): string | Buffer | number | Promise<number> {
  refuseExtra('rxMulch', instruction === undefined ? [options, ...extra] : extra);
  return instruction === undefined
    ? onText(first as string | Uint8Array, second as string)
    : onFiles(first as FileName, second, instruction, options ?? {});
}

function operandOf(name: FileName): BytePath | undefined {
  return name === undefined || name === null || name === '' ? undefined : toBytePath(pathOf(name));
}

function checkOptions(options: RxMulchOptions): void {
  if (typeof options !== 'object') throw wrongType('options, such as { force: true }', options);
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!OPTIONS.includes(name))
      throw usageError(`rxMulch has no option ${name}; its options are ${OPTIONS.join(', ')}`);
    if (name !== 'backup' && typeof value !== 'boolean')
      throw wrongType(`true or false for the option ${name}`, value);
  }
}

async function onFiles(
  infile: FileName,
  outfile: FileName,
  given: string | URL,
  options: RxMulchOptions,
): Promise<number> {
  checkOptions(options);
  const instruction = pathOf(given);
  const files = { infile: operandOf(infile), outfile: operandOf(outfile) };
  // This is the form for a text with one argument too many. No file is likely to have such a name.
  if (typeof outfile === 'string' && /^\/-?[cf]([^\w/])[^/]*\1$/i.test(outfile))
    throw usageError(`too many arguments for rxMulch; the switch ${outfile} must come last`);
  return rxMulchFiles(instruction, files, options);
}

function onText(text: string | Uint8Array, instruction: string): string | Buffer | number {
  const parsed = parseSwitch(String(instruction).replace(/^\/?/, '/'), () => undefined);
  if (!parsed)
    throw new MulchError(
      'BAD_RULE',
      `'${instruction}' is no switch; try /C.old.new., /F.old, /L1 or /H1`,
    );
  const asBytes = typeof text === 'string' ? new TextAsBytes(text) : undefined;
  const input = asBytes?.bytes ?? toBytes(text);
  const engine = new CoreEngine(parsed.rules, optionsForWhole(input, { encoding: 'bytes' }));
  const output = transformWhole(engine, input);
  if (parsed.counts) return engine.count;
  return asBytes ? asBytes.read(output) : output;
}

import { optionsForWhole } from '../api/replace.js';
import { TextAsBytes } from '../api/text-as-bytes.js';
import { MulchError } from '../base/errors.js';
import { toBytes } from '../base/utf8.js';
import { CoreEngine, transformWhole } from '../engine/engine.js';
import { parseSwitch } from '../rules/switch.js';
import { refuseExtra } from './arguments.js';

type Switched<Letter extends string> =
  `${'' | '/'}${'' | '-'}${Letter | Uppercase<Letter>}${string}`;

/**
 * RxMulch as a function. `/C`, `/L` and `/H` give the changed text, `/F` the count.
 * The slash is optional, and a `-` after it reverses.
 */
export function rxMulch(text: string | Uint8Array, instruction: Switched<'f'>): number;
export function rxMulch(text: string, instruction: Switched<'c' | 'l' | 'h'>): string;
export function rxMulch(text: Uint8Array, instruction: Switched<'c' | 'l' | 'h'>): Buffer;
export function rxMulch(text: string | Uint8Array, instruction: string): string | Buffer | number;
export function rxMulch(
  text: string | Uint8Array,
  instruction: string,
  ...extra: never[]
): string | Buffer | number {
  refuseExtra('rxMulch', extra);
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

// The low and high sets: built-in rules that spell bytes out.
import { defined } from '../base/assert.js';
import { MulchError } from '../base/errors.js';
import type { Rule } from './rule.js';

const SPACE = 32;
const CONTROL_NAMES = (
  'NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI ' +
  'DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP'
).split(' ');

type Notation = (byte: number) => string;

const decimal: Notation = (byte) => `d${String(byte).padStart(3, '0')}`;
const hexadecimal: Notation = (byte) => `x${byte.toString(16).toUpperCase().padStart(2, '0')}`;
const caret: Notation = (byte) => (byte === SPACE ? '^' : `^${String.fromCharCode(byte + 64)}`);
const named: Notation = (byte) => defined(CONTROL_NAMES[byte]);
const everyWay: Notation = (byte) =>
  `${decimal(byte)} ${hexadecimal(byte)} ${caret(byte).padEnd(2)} ${named(byte)}`;

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

function ruleSet(name: string, bytes: number[], notations: Notation[], level: number): Rule[] {
  const notation = notations[level - 1];
  if (notation === undefined) {
    throw new MulchError('BAD_OPTION', `the ${name} sets are numbered 1 to ${notations.length}`);
  }
  return bytes.map((byte) => ({
    search: Buffer.of(byte),
    replacement: Buffer.from(`<@${notation(byte)}>`),
    rawAt: { search: [0], replacement: [] },
  }));
}

/** The rules that spell out bytes 0 to 32, in notation 1 to 5. */
export function lowRules(level = 1): Rule[] {
  // The blank goes first, because notation 5 writes blanks of its own.
  const bytes = [SPACE, ...range(1, 31), 0];
  return ruleSet('low', bytes, [decimal, hexadecimal, caret, named, everyWay], level);
}

/** The rules that spell out bytes 128 to 255, in notation 1 or 2. */
export function highRules(level = 1): Rule[] {
  return ruleSet('high', range(128, 255), [decimal, hexadecimal], level);
}

export function visibleRules(low: number | undefined, high: number | undefined): Rule[] {
  return [
    ...(low === undefined ? [] : lowRules(low)),
    ...(high === undefined ? [] : highRules(high)),
  ];
}

// Tells a terminal from a pipe, and makes text safe to show on one.
import { attempt } from '../../base/errors.js';
import * as load from '../../base/lazy.js';
import { IS_WINDOWS } from '../../base/platform.js';
import { encodeLossless } from '../../base/utf8.js';
import { disk } from '../../disk/calls.js';

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

const terminals: (boolean | undefined)[] = [];

export function isTerminal(fd: number): boolean {
  // node:tty is slow to load, and a pipe or a file needs no asking.
  return (terminals[fd] ??= disk.fstat(fd).isCharacterDevice() && load.tty().isatty(fd));
}

const COLOUR_CODES = {
  bold: '1',
  dim: '2',
  red: '31',
  green: '32',
  cyan: '36',
  'on red': '7;31',
  'on green': '7;32',
};

export type Colour = keyof typeof COLOUR_CODES;

export function colourIsWanted(): boolean {
  return !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

/** For text that goes to a terminal. */
export function painted(text: string, colour: Colour): string {
  return colourIsWanted() && text !== '' ? `\x1b[${COLOUR_CODES[colour]}m${text}\x1b[0m` : text;
}

export function widthOfStderr(): number {
  return attempt(() => process.stderr.columns) || 80;
}

const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Shows control characters, and bytes that are not UTF-8, so that they cannot act on a terminal. */
export function escapeControls(text: string): string {
  const asBytes = (character: string): string =>
    encodeLossless(character).toString('hex').toUpperCase().replace(/../g, '\\x$&');
  return text.replace(
    /[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => SHORT_ESCAPES[character] ?? asBytes(character),
  );
}

/** The terminal itself, whatever stdin and stdout are. */
export const TERMINAL = IS_WINDOWS
  ? { keys: '\\\\.\\CONIN$', screen: '\\\\.\\CONOUT$' }
  : { keys: '/dev/tty', screen: '/dev/tty' };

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

/** node:tty is slow to load, and a pipe, a file or /dev/null needs no asking. */
function mayBeTerminal(fd: number): boolean {
  const stats = disk.fstat(fd);
  if (!stats.isCharacterDevice()) return false;
  return IS_WINDOWS || stats.rdev !== attempt(() => disk.stat('/dev/null').rdev);
}

export function isTerminal(fd: number): boolean {
  return (terminals[fd] ??= mayBeTerminal(fd) && load.tty().isatty(fd));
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

/** A line of a file, or a part of one. Tabs stay, a CR is shown as `\r`, and a BOM, which has no width, by name. */
export function visibleLine(text: string): string {
  return text.split('\t').map(escapeControls).join('\t').replaceAll('\ufeff', '<BOM>');
}

/** The terminal itself, whatever stdin and stdout are. */
export const TERMINAL = IS_WINDOWS
  ? { keys: '\\\\.\\CONIN$', screen: '\\\\.\\CONOUT$' }
  : { keys: '/dev/tty', screen: '/dev/tty' };

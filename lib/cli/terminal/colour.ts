// Decides whether output is coloured, from `--color` and the environment, and colours text.
import { usageError } from '../../base/errors.js';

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

/** What `--color` or the environment says. It is undefined where that depends on the terminal. */
let chosen: boolean | undefined;

function fromEnvironment(): boolean | undefined {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  // Node and many of its tools take these two values to mean no colour.
  if (FORCE_COLOR) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
  return TERM === 'dumb' ? false : undefined;
}

export function chooseColour(when = 'auto'): void {
  if (!['always', 'never', 'auto'].includes(when))
    throw usageError(`--color takes always, never or auto, not '${when}'`);
  chosen = when === 'auto' ? fromEnvironment() : when === 'always';
}

export function colourIsWanted(isForTerminal = true): boolean {
  return chosen ?? isForTerminal;
}

/** In colour if a terminal would get colour. */
export function painted(text: string, colour: Colour): string {
  return text !== '' && colourIsWanted() ? `\x1b[${COLOUR_CODES[colour]}m${text}\x1b[0m` : text;
}

// A diff as a terminal should get it: in colour, and with nothing that could act on the terminal.
import { pathText, type BytePath } from '../../base/paths.js';
import { decodeLossless } from '../../base/utf8.js';
import { escapeControls, painted, type Colour } from '../terminal/terminal.js';

const COLOURS: Readonly<Record<string, Colour>> = { '-': 'red', '+': 'green', '@': 'cyan' };

export function forTerminal(diff: Buffer): string {
  const lines = decodeLossless(diff).split('\n').slice(0, -1);
  const firstHunk = lines.findIndex((line) => line.startsWith('@@'));
  const paint = (line: string, index: number): string => {
    const safe = line.split('\t').map(escapeControls).join('\t');
    const colour = firstHunk < 0 || index < firstHunk ? 'bold' : COLOURS[line.charAt(0)];
    return `${colour ? painted(safe, colour) : safe}\n`;
  };
  return lines.map(paint).join('');
}

export function shownName(path: BytePath): string {
  return escapeControls(pathText(path));
}

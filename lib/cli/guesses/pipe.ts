// Guesses about text on a pipe that was probably meant as a list of files.
import { attempt } from '../../base/errors.js';
import { fromSpelling, native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { exists } from '../../disk/lookup.js';
import { CommandLine, flagToken } from '../command-line.js';
import type { Guess } from './guess.js';

const LONGEST_PATH = 4096;
const MOST_PATHS_TRIED = 8;
const NUL_ESCAPE = /@(?:[xh]0(?![1-9a-f])|d0(?!0?[1-9]))|\\(?:x0)?0/i;

const withStdinNamed = ({ command, tokens }: CommandLine): CommandLine =>
  new CommandLine(command, [...tokens, { text: '-' }]);

/** `ls | mulch a b` changes the names that `ls` prints, and not the files. */
export const barePaths: Guess<Buffer> = (head, call) => {
  const start = head.toString('latin1', 0, LONGEST_PATH);
  for (const line of start.split(/\r?\n|\0/).slice(0, -1)) {
    const stats = attempt(() => disk.stat(native(line as BytePath)));
    // `find` names a directory before its files.
    if (stats?.isDirectory()) continue;
    if (!stats?.isFile()) break;
    const option = start.includes('\0') ? '-0' : '--files';
    return {
      says: `stdin names files, and is taken as text; to work on the files, add ${option}; if the text is meant, give - as the FILE`,
      suggests: [call.adding(flagToken(option)), withStdinNamed(call)],
    };
  }
  return undefined;
};

/** A check of mere names would pass, and a script would never learn why. */
export const checkOfBarePaths: Guess<Buffer> = (head, call) =>
  call.has('check') ? barePaths(head, call) : undefined;

/** `filetree -0 | mulch a b` edits nothing. Paths that end in NUL are hardly ever meant as text. */
export const nulEndedPaths: Guess<Buffer> = (head, call) => {
  const paths = head
    .toString('latin1', 0, LONGEST_PATH)
    .split('\0')
    .slice(0, -1)
    .slice(0, MOST_PATHS_TRIED);
  if (paths.length === 0 || !paths.every((path) => path && exists(fromSpelling(path))))
    return undefined;
  // A call that deals with the NULs itself, or that cannot take a list, means the text.
  if (call.hasAny(['null-data', 'low', 'high', 'output'])) return undefined;
  if (call.tokens.some(({ text = '' }) => NUL_ESCAPE.test(text))) return undefined;
  return {
    says: 'stdin looks like a list of paths that end in NUL; to work on the files that it names, add -0; if the text is meant, give - as the FILE',
    suggests: [call.adding(flagToken('-0')), withStdinNamed(call)],
  };
};

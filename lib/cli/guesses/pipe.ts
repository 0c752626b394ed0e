// Guesses about text on a pipe that was probably meant as a list of files.
import { attempt } from '../../base/errors.js';
import { native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import type { Guess } from './guess.js';

const LONGEST_PATH = 4096;

/** `ls | mulch a b` changes the names that `ls` prints, and not the files. */
export const barePaths: Guess<Buffer> = (head) => {
  const start = head.toString('latin1', 0, LONGEST_PATH);
  for (const line of start.split(/\r?\n|\0/).slice(0, -1)) {
    const stats = attempt(() => disk.stat(native(line as BytePath)));
    // `find` names a directory before its files.
    if (stats?.isDirectory()) continue;
    if (!stats?.isFile()) break;
    const option = start.includes('\0') ? '-0' : '--files';
    return {
      says: `this input is taken as text; to work on the files that it names, add ${option}`,
    };
  }
  return undefined;
};

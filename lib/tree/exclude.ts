// The patterns of `-X` and `-g`. One without a slash is for names at any depth, and one with a slash for paths.
import { attempt, MulchError } from '../base/errors.js';
import { isInside, joinPath, toBytePath, type BytePath } from '../base/paths.js';
import { currentDirectory } from '../disk/lookup.js';
import { expandBraces, globTest } from './glob.js';

export type Exclusion = (
  root: BytePath,
  path: BytePath,
  name: BytePath,
  isDirectory: boolean,
) => boolean;

function compile(glob: string, ignoreCase: boolean): Exclusion {
  const pattern = glob.replace(/\/+$/, '') as BytePath;
  const onlyDirectories = pattern !== glob;
  if (!pattern.includes('/')) {
    const test = globTest(pattern, ignoreCase);
    return (_root, _path, name, isDirectory) => (isDirectory || !onlyDirectories) && test(name);
  }
  const test = globTest(pattern.replace(/^\.?\//, '') as BytePath, ignoreCase);
  const mayBeAbsolute = pattern.startsWith('/');
  const below = (top: BytePath, path: BytePath): BytePath =>
    path.slice(joinPath(top, '').length).replace(/^\.\//, '') as BytePath;
  // Beside the filespec `src/*`, the pattern `src/gen` is written from the current directory.
  const here = mayBeAbsolute ? undefined : attempt(currentDirectory);
  const isFromHere = (root: BytePath): boolean =>
    here !== undefined &&
    isInside(here, root) &&
    pattern.replace(/^\.\//, '').startsWith(`${below(here, root)}/`);
  return (root, path, _name, isDirectory) =>
    (isDirectory || !onlyDirectories) &&
    (test(below(root, path)) ||
      (mayBeAbsolute && test(path.slice(1) as BytePath)) ||
      (here !== undefined && isFromHere(root) && test(below(here, path))));
}

/** A separator at the start of a pattern stands for its top, and not for the root of a drive. */
function patternOf(glob: string): BytePath {
  return /^[\\/](?![\\/])/.test(glob)
    ? (toBytePath(`.${glob}`).slice(1) as BytePath)
    : toBytePath(glob);
}

export function compileExclusions(globs: readonly string[], ignoreCase: boolean): Exclusion[] {
  if (globs.includes(''))
    throw new MulchError('BAD_FILESPEC', 'a pattern to exclude or to keep is empty');
  return globs
    .flatMap((glob) => expandBraces(patternOf(glob)))
    .map((glob) => compile(glob, ignoreCase));
}

// Reads the small files that git keeps its settings in.
import { withoutUtf8Bom } from '../../base/bom.js';
import { attempt, ignoring, toMulchError } from '../../base/errors.js';
import { homeDirectory } from '../../base/host.js';
import {
  fromSpelling,
  joinPath,
  native,
  pathText,
  textOfBytes,
  type BytePath,
} from '../../base/paths.js';
import { disk } from '../../disk/calls.js';
import { VANISHED } from '../entries.js';
import { askGit } from './ask.js';
import { gitHome } from './home.js';

/** One latin1 character for each byte. Undefined if there is no such file. */
export function readText(path: BytePath): string | undefined {
  try {
    // Most directories have no ignore file, and an error costs ten times as much as this look.
    if (!ignoring(VANISHED, () => disk.stat(native(path), { throwIfNoEntry: false })))
      return undefined;
    const bytes = ignoring([...VANISHED, 'EISDIR'], () => disk.readFile(native(path)));
    return bytes && withoutUtf8Bom(bytes).toString('latin1');
  } catch (error) {
    throw toMulchError(error, pathText(path));
  }
}

/** git does not follow a `.gitignore` or a `.gitattributes` that is a symlink. */
export function readUnlessSymlink(path: BytePath): string | undefined {
  const stats = attempt(() => disk.lstat(native(path), { throwIfNoEntry: false }));
  return stats?.isFile() ? readText(path) : undefined;
}

/** For `~user/...`. Node cannot look up another user. */
function inOtherHome(directory: BytePath, path: string): string | undefined {
  const setting = ['-c', `mulch.path=${textOfBytes(path)}`];
  return askGit(directory, ...setting, 'config', '--type=path', '-z', 'mulch.path')?.slice(0, -1);
}

/** A path as a setting gives it: absolute, in the home directory, or relative to `directory`. */
export function resolveFrom(directory: BytePath, path: string): BytePath {
  if (path.startsWith('~/')) return joinPath(gitHome() ?? homeDirectory(), path.slice(2));
  const expanded = path.startsWith('~') ? inOtherHome(directory, path) : undefined;
  const own = fromSpelling(expanded ?? path);
  return own.startsWith('/') ? own : joinPath(directory, own);
}

// Asks git itself, for the rare things that its files do not show at once.
import * as load from '../../base/lazy.js';
import { MIB } from '../../base/limits.js';
import { pathText, type BytePath } from '../../base/paths.js';

/** Its output, with one latin1 character for each byte. Undefined if git is missing, or fails. */
export function askGit(directory: BytePath, ...args: string[]): string | undefined {
  // A repository's settings may name a program to run, or a server to fetch from.
  const harmless = ['-c', 'core.fsmonitor=false', '-c', 'protocol.allow=never'];
  const { status, stdout } = load
    .childProcess()
    .spawnSync('git', ['-C', pathText(directory), ...harmless, ...args], {
      encoding: 'latin1',
      maxBuffer: 256 * MIB,
      stdio: ['ignore', 'pipe', 'ignore'],
    });
  return status === 0 ? stdout : undefined;
}

/** The mode and the name of the object, for each path in the index that the `pathspec` takes. */
export function indexEntries(
  top: BytePath,
  pathspec: string,
): { mode: string; object: string; path: string }[] {
  const listing = askGit(top, 'ls-files', '--stage', '-z', '--', pathspec) ?? '';
  return Array.from(
    listing.matchAll(/(\d+) (\w+) \d\t([^\0]*)\0/g),
    ([, mode = '', object = '', path = '']) => ({ mode, object, path }),
  );
}

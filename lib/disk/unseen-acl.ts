// Without koffi no ACL can be read. A new file would lose the old one's, whose mask would then become the
// rights of the group, and would take the directory's default ACL. `ls` shows where there is one.
import { MulchError } from '../base/errors.js';
import * as load from '../base/lazy.js';
import { directoryOf, pathText, type BytePath } from '../base/paths.js';
import { IS_WINDOWS } from '../base/platform.js';
import { hasKoffi } from './libc.js';

/** Files come a directory at a time, and in most directories nothing has an ACL. */
let latest: { directory: BytePath; hasAcl: boolean } | undefined;

function listsAcl(flags: string, ...paths: BytePath[]): boolean {
  const { status, stdout } = load
    .childProcess()
    .spawnSync('ls', [flags, '--', ...paths.map(pathText)], {
      encoding: 'latin1',
      maxBuffer: Infinity,
    });
  // Each line starts with the mode, and a plus behind that stands for an ACL.
  return (status !== 0 && !stdout) || /^\S{10}\+/m.test(stdout);
}

/** Windows has `icacls`, which marks with an I each entry that a new file would inherit too. */
function hasOwnEntries(path: BytePath): boolean {
  const { status, stdout } = load
    .childProcess()
    .spawnSync('icacls', [pathText(path)], { encoding: 'latin1' });
  return status !== 0 || /:\((?!I\))/.test(stdout);
}

function mayHaveAcl(path: BytePath): boolean {
  const directory = directoryOf(path);
  if (latest?.directory !== directory) latest = { directory, hasAcl: listsAcl('-lanq', directory) };
  return latest.hasAcl && listsAcl('-ldnq', path, directory);
}

/** Throws if a new file in place of this one might give somebody access. */
export function refuseUnseenAcl(path: BytePath): void {
  if (!hasKoffi() && (IS_WINDOWS ? hasOwnEntries : mayHaveAcl)(path))
    throw new MulchError('IO', { kind: 'unreadable-acl' });
}

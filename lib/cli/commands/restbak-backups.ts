import fs from 'node:fs';
import { attempt } from '../../base/errors.js';
import {
  directoryOf,
  joinPath,
  nameOf,
  realPath,
  toBytePath,
  type BytePath,
} from '../../base/paths.js';
import { parseKept } from '../../edit/names.js';
import { selectEntries } from '../../tree/select.js';
import type { Console } from '../shell/console.js';

function backupOf(path: BytePath): { original: BytePath; number: number } | undefined {
  const kept = parseKept(path);
  return kept?.kind === 'bak' ? kept : undefined;
}

/** The backup of a file that was edited through a symlink lies beside the target. */
function throughLink(filespec: string): BytePath {
  const path = toBytePath(filespec);
  return attempt(() => (fs.lstatSync(filespec).isSymbolicLink() ? realPath(path) : path)) ?? path;
}

/** For each file that the filespecs match, whether it still exists or not: its newest backup. */
export function newestBackups(
  filespecs: readonly string[],
  subdirectories: boolean,
  console: Console,
): Map<BytePath, BytePath> {
  const runs = selectEntries(filespecs.map(throughLink), {
    subdirectories,
    matchAs: (name) => backupOf(name)?.original,
    onError: (error) => console.fail(error),
  });
  const newest = new Map<BytePath, BytePath>();
  for (const run of runs) {
    for (const { path } of run.filter(({ type }) => type === 'file')) {
      const backup = joinPath(realPath(directoryOf(path)), nameOf(path));
      const { original, number } = backupOf(backup)!;
      const known = newest.get(original);
      if (!known || number > backupOf(known)!.number) newest.set(original, backup);
    }
  }
  // `restbak '*'` also matches f.bak itself, which is about to be used up.
  for (const backup of [...newest.values()]) newest.delete(backup);
  return newest;
}

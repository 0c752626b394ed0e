// Where journals are kept: a folder for each directory that runs were started in, a file for each run.
// The folder is named for the directory's identity, which a move keeps; in version 1, for its path.
import { defined } from '../base/assert.js';
import { attempt, ignoring, toMulchError } from '../base/errors.js';
import {
  ancestorsOf,
  directoryOf,
  joinPath,
  native,
  pathText,
  type BytePath,
} from '../base/paths.js';
import { disk } from '../disk/calls.js';
import { newHash } from '../disk/content.js';
import {
  hasTimeOfBirth,
  identityOf,
  isOnOverlay,
  isSameDirectory,
  type DirectoryIdentity,
} from '../disk/identity.js';
import { statsAt } from '../disk/metadata.js';
import { subdirectoriesOf } from '../tree/entries.js';
import { makeStateFolder, stateFolder, usualStateFolder } from '../backup/state-folder.js';
import { parseHeader, type JournalHeader } from './format.js';
import { JournalFile } from './journal-file.js';
import { RecordedRun } from './recorded-run.js';

/** A journal that has been found, and not yet read. */
export class RunRecord {
  readonly file: JournalFile;

  constructor(
    folder: BytePath,
    readonly id: number,
    private readonly movedTo?: BytePath,
  ) {
    this.file = new JournalFile(joinPath(folder, `${id}.jsonl`));
  }

  /** Undefined also if the journal cannot be read. */
  get header(): JournalHeader | undefined {
    return attempt(() => {
      const [first = ''] = this.file.texts();
      return parseHeader(first);
    }, 'JOURNAL');
  }

  /** The same journal, for a directory that is now at `path`. */
  at(path: BytePath): RunRecord {
    return new RunRecord(directoryOf(this.file.path), this.id, path);
  }

  read(): RecordedRun {
    try {
      return new RecordedRun(this.file, this.id, this.movedTo);
    } catch (error) {
      throw toMulchError(error, pathText(this.file.path));
    }
  }
}

function namesIn(folder: BytePath): string[] {
  try {
    return ignoring(['ENOENT', 'ENOTDIR'], () => disk.readdir(native(folder), 'latin1')) ?? [];
  } catch (error) {
    throw toMulchError(error, pathText(folder));
  }
}

function recordsIn(folder: BytePath): RunRecord[] {
  const ids = namesIn(folder).flatMap((name) => /^[1-9]\d*(?=\.jsonl$)/.exec(name) ?? []);
  return ids.map((id) => new RunRecord(folder, Number(id)));
}

/** The records in some folders of `runs`. Under version 1, root shared those of a borrowed home. */
function recordsBelow(foldersIn: (runs: BytePath) => BytePath[]): RunRecord[] {
  const below = (state: BytePath): RunRecord[] =>
    foldersIn(joinPath(state, 'runs')).flatMap(recordsIn);
  const [own, usual] = [stateFolder(), usualStateFolder()];
  const isRoots = ({ file }: RunRecord): boolean => statsAt(file.path)?.uid === 0n;
  const shared = own === usual ? [] : (attempt(() => below(usual).filter(isRoots)) ?? []);
  return [...below(own), ...shared].sort((a, b) => b.id - a.id);
}

function folderFor(runs: BytePath, key: string): BytePath {
  return joinPath(runs, newHash().update(key, 'latin1').digest('hex').slice(0, 32));
}

function recordsFor(directory: BytePath): RunRecord[] {
  const { id } = identityOf(directory);
  return recordsBelow((runs) => [folderFor(runs, id), folderFor(runs, directory)]);
}

/** The names in the run's own directory under which it has worked, or which it has given. */
function namesUsedBy(run: RecordedRun): Set<string> {
  const names = new Set<string>();
  if (!run.header) return names;
  const top = joinPath(defined(run.directory), '');
  const add = (path: BytePath): unknown =>
    path.startsWith(top) && names.add(path.slice(top.length).replace(/\/.*/s, ''));
  for (const { path, backup } of run.edits()) for (const each of [path, backup]) add(each);
  for (const { path, via, to } of run.moves()) for (const each of [path, via, to]) add(each);
  return names;
}

/**
 * Without a time of birth, a directory at another path may only have inherited the inode number of one that
 * was deleted. A run then belongs to it only if it has a name that the run used, or had before a newer run.
 */
function withoutInherited(records: readonly RunRecord[], directory: BytePath): RunRecord[] {
  const isInDoubt = ({ header }: RunRecord): boolean =>
    !!header?.identity && !hasTimeOfBirth(header.identity) && header.directory !== directory;
  if (!records.some(isInDoubt)) return [...records];
  const known = new Set(attempt(() => namesIn(directory)));
  return records.filter((record) => {
    const names = [...(attempt(() => namesUsedBy(record.read()), 'JOURNAL') ?? [])];
    if (isInDoubt(record) && names.length > 0 && !names.some((name) => known.has(name)))
      return false;
    for (const name of names) known.add(name);
    return true;
  });
}

/** The runs that were started in a directory, under this name or another, newest first. */
export function runsIn(directory: BytePath): RunRecord[] {
  const records = recordsFor(directory).flatMap((record) => {
    const { identity, directory: formerPath = directory } = record.header ?? {};
    if (!identity) return record;
    return isSameDirectory(identity, formerPath, directory) ? record.at(directory) : [];
  });
  return withoutInherited(records, directory);
}

/** The runs of all directories, in no particular order. */
export function allRuns(): RunRecord[] {
  return recordsBelow((runs) => namesIn(runs).map((name) => joinPath(runs, name)));
}

/** The runs of other directories that once had this path, newest first. */
export function runsOfPredecessors(directory: BytePath): RunRecord[] {
  return allRuns().filter(
    ({ header }) =>
      header?.identity &&
      header.directory === directory &&
      !isSameDirectory(header.identity, directory, directory),
  );
}

/**
 * The runs that can be undone in a directory, newest first. A container that is started from an image
 * has each directory anew, so there a run also belongs to its path, unless its own directory is found.
 */
export function runsOf(directory: BytePath): RunRecord[] {
  const own = runsIn(directory);
  if (own.length > 0 || !isOnOverlay(directory)) return own;
  const startOf = ({ header }: RunRecord): number => Date.parse(header?.started ?? '');
  return runsOfPredecessors(directory)
    .filter((record) => !findDirectoryOf(record, directory))
    .sort((a, b) => startOf(b) - startOf(a) || b.id - a.id);
}

/** Looks for a run's directory where it was, beside that under another name, and from `near` upwards. */
export function findDirectoryOf(record: RunRecord, near: BytePath): BytePath | undefined {
  const { header } = record;
  if (!header) return undefined;
  const { directory, identity } = header;
  if (!identity || isSameDirectory(identity, directory, directory)) return directory;
  const candidates = [
    ...ancestorsOf(near),
    ...subdirectoriesOf(directoryOf(directory)),
    ...subdirectoriesOf(near),
  ];
  const found = candidates.find((path) => isSameDirectory(identity, directory, path));
  if (!found || hasTimeOfBirth(identity)) return found;
  return runsIn(found).some(({ file }) => file.path === record.file.path) ? found : undefined;
}

/** Makes the journal of a new run. `unsynced` are the directories that have gained a name for it. */
export function createJournal(
  directory: BytePath,
  { id: key }: DirectoryIdentity,
): {
  record: RunRecord;
  fd: number;
  unsynced: BytePath[];
} {
  const folder = folderFor(joinPath(stateFolder(), 'runs'), key);
  const unsynced = [folder, directoryOf(folder)];
  for (let id = (recordsFor(directory)[0]?.id ?? 0) + 1, tries = 0; ; id++, tries++) {
    unsynced.push(...makeStateFolder(folder));
    const record = new RunRecord(folder, id);
    // Another run may take the number, or an undo remove the empty folder.
    const raced = tries < 1000 ? ['EEXIST', 'ENOENT'] : [];
    const fd = ignoring(raced, () => disk.open(native(record.file.path), 'wx', 0o600));
    if (fd !== undefined) return { record, fd, unsynced };
  }
}

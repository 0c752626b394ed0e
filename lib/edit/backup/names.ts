// The names of backups: `FILE.bak`, `FILE.bak.1` and so on.
import { ignoring } from '../../base/errors.js';
import { directoryOf, joinPath, native, type BytePath } from '../../base/paths.js';
import { disk } from '../../disk/calls.js';

/** `bak` keeps what an edit replaced, `undone` what a restore replaced. */
export type BackupKind = 'bak' | 'undone';

const BACKUP_NAME = /^(.*[^/])\.(bak|undone)(?:\.([1-9]\d{0,14}))?$/s;

export function backupPath(path: BytePath, kind: BackupKind, number: number): BytePath {
  return `${path}.${kind}${number === 0 ? '' : `.${number}`}` as BytePath;
}

export function parseBackupName(
  path: string,
): { original: BytePath; kind: BackupKind; number: number } | undefined {
  const [, original, kind, number = 0] = BACKUP_NAME.exec(path) ?? [];
  if (original === undefined) return undefined;
  return { original: original as BytePath, kind: kind as BackupKind, number: Number(number) };
}

/** Finds the next free `.bak` or `.undone` name, reading each directory once. */
export class BackupNames {
  private readonly directoriesRead = new Set<BytePath>();
  private readonly highest = new Map<BytePath, number>();

  constructor(private readonly kind: BackupKind) {}

  next(path: BytePath): BytePath {
    this.read(directoryOf(path));
    return backupPath(path, this.kind, (this.highest.get(path) ?? -1) + 1);
  }

  /** Notes a name that has turned up since its directory was read; false if it is not of this kind. */
  taken(kept: BytePath): boolean {
    const parsed = parseBackupName(kept);
    if (parsed?.kind !== this.kind) return false;
    this.highest.set(
      parsed.original,
      Math.max(parsed.number, this.highest.get(parsed.original) ?? 0),
    );
    return true;
  }

  private read(directory: BytePath): void {
    if (this.directoriesRead.has(directory)) return;
    // In a directory that cannot be read, names are found to be taken one by one.
    const names = ignoring(['EACCES'], () => disk.readdir(native(directory), 'latin1')) ?? [];
    for (const name of names)
      if (name.includes(`.${this.kind}`)) this.taken(joinPath(directory, name));
    this.directoriesRead.add(directory);
  }
}

// The names of backups: `FILE.bak`, `FILE.bak.1` and so on.
import { errno, ignoring } from '../base/errors.js';
import { directoryOf, joinPath, native, type BytePath } from '../base/paths.js';
import { disk } from '../disk/calls.js';

/** `bak` keeps what an edit replaced, `undone` what a restore replaced. */
export type BackupKind = 'bak' | 'undone';

const BACKUP_NAME = /^(.*[^/])\.(bak|undone)(?:\.([1-9]\d{0,14}))?$/s;

function backupPath(path: BytePath, kind: BackupKind, number: number): BytePath {
  return `${path}.${kind}${number === 0 ? '' : `.${number}`}` as BytePath;
}

export function parseBackupName(
  path: string,
): { original: BytePath; kind: BackupKind; number: number } | undefined {
  if (!path.includes('.bak') && !path.includes('.undone')) return undefined;
  const [, original, kind, number = 0] = BACKUP_NAME.exec(path) ?? [];
  if (original === undefined) return undefined;
  return { original: original as BytePath, kind: kind as BackupKind, number: Number(number) };
}

/** Finds the next free `.bak` or `.undone` name, reading each directory once. */
export class BackupNames {
  private readonly directoriesRead = new Set<BytePath>();
  private readonly highest = new Map<BytePath, number>();

  constructor(
    private readonly kind: BackupKind,
    private readonly list = (directory: BytePath): string[] =>
      disk.readdir(native(directory), 'latin1'),
  ) {}

  next(path: BytePath): BytePath {
    this.read(directoryOf(path));
    return backupPath(path, this.kind, (this.highest.get(path) ?? -1) + 1);
  }

  /** Calls `create` with one name after another, until it does not fail with EEXIST. Returns that name. */
  claim(path: BytePath, create: (name: BytePath) => void, first = this.next(path)): BytePath {
    for (let name = first; ; name = this.next(path)) {
      try {
        create(name);
        return name;
      } catch (error) {
        if (errno(error) !== 'EEXIST' || !this.noteTaken(name)) throw error;
      }
    }
  }

  /** Returns false if the name is not of this kind. */
  noteTaken(name: BytePath): boolean {
    const parsed = parseBackupName(name);
    if (parsed?.kind !== this.kind) return false;
    const { original, number } = parsed;
    this.highest.set(original, Math.max(number, this.highest.get(original) ?? 0));
    return true;
  }

  private read(directory: BytePath): void {
    if (this.directoriesRead.has(directory)) return;
    // In a directory that cannot be read, names are found to be taken one by one.
    const names = ignoring(['EACCES'], () => this.list(directory)) ?? [];
    for (const name of names)
      if (name.includes(`.${this.kind}`)) this.noteTaken(joinPath(directory, name));
    this.directoriesRead.add(directory);
  }
}

// The names that this toolkit gives its own files, and those that it keeps away from.
import type { BytePath } from '../../base/paths.js';

/** `bak` keeps what an edit replaced, `undone` what a restore replaced. */
export type BackupKind = 'bak' | 'undone';

/** The folders of version control, which a pattern never leads into. */
export const VERSION_CONTROL = ['.git', '.hg', '.svn'];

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

/** Short, and free of the file's own name, which may already be as long as a name can be. */
export function temporaryName(token: string, number: number): string {
  return `.mulch-${token}-${number}.tmp`;
}

export function isTemporaryOf(token: string, name: string): boolean {
  return name.startsWith(`.mulch-${token}-`) && isTemporaryName(name);
}

export function isTemporaryName(name: string): boolean {
  return /^\.mulch-[0-9a-z]+-\d+\.tmp$/.test(name);
}

/** Tells one run's temporary files from another's. O_EXCL, not this, is what makes them safe. */
export function newToken(): string {
  return Math.floor(Math.random() * 36 ** 10)
    .toString(36)
    .padStart(10, '0');
}

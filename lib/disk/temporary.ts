// Temporary files: their names, and the list from which a signal removes them.
import { attempt, ignoring, tries } from '../base/errors.js';
import { joinPath, native, type BytePath } from '../base/paths.js';
import { makePrivate, type Access } from './access.js';
import { disk } from './calls.js';
import { contentOf, hasHoles, writeAroundHoles } from './content.js';
import { writeAllSync } from './descriptor.js';
import { statsOf } from './metadata.js';

/** Something on disk that must not outlive the work that made it. */
export interface Unfinished {
  discard(): void;
}

export const unfinished = new Set<Unfinished>();
let made = 0;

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

/** For an entry of the user's, between two renames. Unlike a temporary file, it is never deleted. */
export function waitingName(token: string, number: number): string {
  return `.mulch-${token}-${number}.moved`;
}

export function isWaitingName(name: string): boolean {
  return /^\.mulch-[0-9a-z]+-\d+\.moved$/.test(name);
}

/** Tells one run's temporary files from another's. O_EXCL, not this, is what makes them safe. */
export function newToken(): string {
  return Math.floor(Math.random() * 36 ** 10)
    .toString(36)
    .padStart(10, '0');
}

/** For a process that is about to die by a signal. */
export function discardUnfinished(): void {
  for (const file of unfinished) file.discard();
}

/** A new file that either takes a real name or is removed. */
export class TemporaryFile {
  readonly path: BytePath;
  readonly fd: number;
  size = 0;
  /** Blocks of zeros are then not written. `complete` must be called after the last write. */
  keepsHoles = false;
  private open = true;

  /** By default only its owner can read it, until it is complete and gets its real mode. */
  constructor(directory: BytePath, token: string, mode = 0o600) {
    let fd: number | undefined;
    // A restore uses the token of its run, which may have left files behind.
    do {
      this.path = joinPath(directory, temporaryName(token, ++made));
      fd = ignoring(['EEXIST'], () => disk.open(native(this.path), 'wx', mode));
    } while (fd === undefined);
    this.fd = fd;
    unfinished.add(this);
  }

  /** A private file that is to get `access` later. */
  static for(access: Access, directory: BytePath, token: string): TemporaryFile {
    const file = new TemporaryFile(directory, token);
    return file.fill(() => makePrivate(file.fd, access));
  }

  /** If `write` fails, the file is removed. */
  fill(write: (file: this) => void): this {
    try {
      write(this);
      return this;
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  /** Takes the whole content of another file. */
  copy(from: number): void {
    // Any failure of a clone leaves the plain way, which meets a real fault again.
    if (tries(() => disk.clone(this.fd, from))) return;
    this.keepsHoles = hasHoles(statsOf(from));
    for (const bytes of contentOf(from)) this.write(bytes);
    this.complete();
  }

  write(bytes: Buffer): void {
    if (this.keepsHoles) writeAroundHoles(this.fd, bytes, this.size);
    else writeAllSync(this.fd, bytes);
    this.size += bytes.length;
  }

  /** A hole at the end is not there until the file is given its size. */
  complete(): void {
    if (this.keepsHoles) disk.ftruncate(this.fd, this.size);
  }

  /** A network file system may report a failed write only here. */
  close(): void {
    if (!this.open) return;
    this.open = false;
    disk.close(this.fd);
  }

  renameTo(path: BytePath): void {
    this.close();
    disk.rename(native(this.path), native(path));
    this.keep();
  }

  /** Leaves the file where it is, whatever happens next. */
  keep(): void {
    unfinished.delete(this);
  }

  discard(): void {
    attempt(() => this.close());
    if (unfinished.delete(this)) attempt(() => disk.unlink(native(this.path)));
  }
}

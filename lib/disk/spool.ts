// Text that must wait before it can be printed. Beyond a size it waits in a file without a name, so that
// memory stays flat.
import { attempt, ioError } from '../base/errors.js';
import * as load from '../base/lazy.js';
import { MIB } from '../base/limits.js';
import { LF } from '../base/utf8.js';
import { disk } from './calls.js';
import { readSomeSync, writeAllSync } from './descriptor.js';
import { newToken } from './temporary.js';

const MOST_IN_MEMORY = 4 * MIB;
const PIECE_BYTES = MIB;

/** The text has one latin1 character for each byte. */
export class Spool {
  size = 0;
  private pieces: string[] = [];
  private fd: number | undefined;
  private written = 0;

  constructor(private readonly mostInMemory = MOST_IN_MEMORY) {}

  get isInMemory(): boolean {
    return this.fd === undefined;
  }

  add(text: string): void {
    this.pieces.push(text);
    this.size += text.length;
    if (this.size - this.written > this.mostInMemory) this.writeOut();
  }

  /** Gives all the text and empties the spool. A piece ends with a line, unless that is very long. */
  *take(): Generator<string> {
    try {
      const { fd } = this;
      const room = Buffer.allocUnsafe(fd === undefined ? 0 : PIECE_BYTES);
      for (let at = 0, size; fd !== undefined && at < this.written; at += size) {
        const read = room.subarray(0, readSomeSync(fd, room, at));
        size = read.lastIndexOf(LF) + 1 || read.length;
        if (size === 0) break;
        yield read.toString('latin1', 0, size);
      }
      if (this.pieces.length > 0) yield this.pieces.join('');
    } finally {
      this.discard();
    }
  }

  moveTo(other: Spool): void {
    for (const piece of this.isInMemory ? this.pieces : this.take()) other.add(piece);
    this.discard();
  }

  discard(): void {
    const { fd } = this;
    if (fd !== undefined) attempt(() => disk.close(fd));
    this.fd = undefined;
    this.pieces = [];
    this.size = this.written = 0;
  }

  private writeOut(): void {
    const folder = load.os().tmpdir();
    try {
      if (this.fd === undefined) {
        const path = `${folder}/.mulch-${newToken()}.tmp`;
        this.fd = disk.open(path, 'wx+', 0o600);
        disk.unlink(path);
      }
      for (let text; (text = this.pieces.splice(0, 1024).join('')); this.written += text.length)
        writeAllSync(this.fd, Buffer.from(text, 'latin1'), this.written);
    } catch (cause) {
      this.discard();
      throw ioError(
        (reason) =>
          `its changes are too many to hold in memory, and cannot wait in ${folder} (${reason})`,
        cause,
      );
    }
  }
}

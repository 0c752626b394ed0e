// Reads small files one after another into one buffer. This is the code that runs for each file of a tree.
// V8 compiles each function that is called so often on each thread, and with forty of them that took longer
// than the search. So the usual file is dealt with here, and only the others meet the complete tests.
import { CHUNK_BYTES } from '../../base/limits.js';
import type { BytePath } from '../../base/paths.js';
import { CR, LF, NUL } from '../../base/utf8.js';
import { disk } from '../../disk/calls.js';
import { mayStartSignature } from '../../edit/select/binary.js';

/** A file that has been seen to be a regular one: to open a device can do harm. */
export interface FileDetails {
  readonly path: BytePath;
  readonly named: boolean;
  readonly size?: number;
}

/** A bare path stands for a file that is not named, and whose size is not known. */
export type FileToSearch = BytePath | FileDetails;

export function detailsOf(file: FileToSearch): FileDetails {
  return typeof file === 'string' ? { path: file, named: false } : file;
}

const IS_USUAL_START = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(!mayStartSignature(byte)),
);

export class FileBuffer {
  /** Where the file that was read last lies. The caller moves `start` on to keep it. */
  start = 0;
  end = 0;
  /**
   * That file is whole, has an LF, has no NUL and no CR at its end, and its first byte can begin neither a BOM nor a
   * signature. So it is text, it reads the same in any place, and its start is worth no warning.
   */
  isUsual = false;

  /** Behind each `start`, `bytes` must have room for a chunk and one byte more. */
  constructor(readonly bytes: Buffer) {}

  get content(): Buffer {
    return this.bytes.subarray(this.start, this.end);
  }

  /** Whether the file may go on beyond what was read. */
  get isPartial(): boolean {
    return this.end - this.start === CHUNK_BYTES;
  }

  get hasCr(): boolean {
    const { bytes, end } = this;
    bytes[end] = CR;
    return bytes.indexOf(CR, this.start) < end;
  }

  /**
   * Reads up to one chunk. In /proc, through FUSE or over a network, a read may stop short anywhere.
   * So the end is certain only when a read gives nothing, or when the known size has come.
   */
  read(fd: number, size?: number, position = 0): void {
    const { bytes, start } = this;
    let length = 0;
    for (let more = -1; more !== 0 && length < CHUNK_BYTES; length += more) {
      if (more > 0 && length === size) break;
      more = disk.read(fd, bytes, start + length, CHUNK_BYTES - length, position + length);
    }
    const end = (this.end = start + length);
    bytes[end] = NUL;
    this.isUsual =
      length > 0 &&
      length < CHUNK_BYTES &&
      IS_USUAL_START[bytes[start] ?? NUL] === 1 &&
      bytes[end - 1] !== CR &&
      bytes.indexOf(NUL, start) === end &&
      (bytes[end - 1] === LF || this.content.includes(LF));
  }
}

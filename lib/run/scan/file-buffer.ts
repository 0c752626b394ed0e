// Reads the starts of files one after another into one buffer. This is the code that runs for each file of a
// tree, so it makes no object for one: the buffer itself stands for the file that was read last.
import { CHUNK_BYTES } from '../../base/limits.js';
import type { BytePath } from '../../base/paths.js';
import { CR, LF, NUL } from '../../base/utf8.js';
import { disk } from '../../disk/calls.js';
import { fileSource, readerOf, type Source } from '../../stream/source.js';
import { mayStartSignature } from '../examine/binary.js';
import type { Input } from '../examine/input.js';

const IS_USUAL_START = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(!mayStartSignature(byte)),
);

export class FileBuffer implements Input {
  path = '' as BytePath;
  named = false;
  isUndeclared = false;
  /** Where the file lies. The caller moves `start` on to keep it. */
  start = 0;
  end = 0;
  /**
   * The file is whole, has an LF, has no NUL and no CR at its end, and its first byte can begin neither a BOM
   * nor a signature. So it is text, it reads the same in any place, and its start is worth no warning.
   */
  isUsual = false;
  private fd = -1;

  /** Behind each `start`, `bytes` must have room for a chunk and one byte more. */
  constructor(readonly bytes: Buffer) {}

  get head(): Buffer {
    return this.bytes.subarray(this.start, this.end);
  }

  /** A source is good only while the file is open. */
  get content(): Buffer | Source {
    return this.isPartial ? fileSource(readerOf(this.fd)) : this.head;
  }

  /** Whether the file may go on beyond what was read. */
  get isPartial(): boolean {
    return this.end - this.start === CHUNK_BYTES;
  }

  /**
   * Reads up to one chunk. In /proc, through FUSE or over a network, a read may stop short anywhere.
   * So the end is certain only when a read gives nothing, or when the known size has come.
   */
  read(fd: number, size?: number, position = 0): void {
    const { bytes, start } = this;
    this.fd = fd;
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
      (bytes[end - 1] === LF || this.head.includes(LF));
  }
}

// The bytes that a regular expression is at work on: those held from earlier chunks, and the new ones.
import { copyBytes } from '../../base/copy-bytes.js';
import { KIB, LIMITS, MIB } from '../../base/limits.js';
import { EMPTY, LF, NUL } from '../../base/utf8.js';
import type { Workspace } from '../kernels/workspace.js';

/** What a pattern is applied to. Unlike a line, a record that ends in LF includes the CR before that. */
export type Layout = 'lines' | 'lf-records' | 'nul-records' | 'whole';

export function knowsCrlf(layout: Layout): boolean {
  return layout === 'lines' || layout === 'whole';
}

export function terminatorOf(layout: Layout): number {
  return layout === 'nul-records' ? NUL : LF;
}

/** The character before the first held byte is kept too, for `\b` and its like. */
const CONTEXT_BYTES = 4;
// To move so few bytes costs less than to read the next chunk into memory that is not in the cache.
const FEW_BYTES = 4 * KIB;

/**
 * It lies in the workspace, where the kernels can reach it. The workspace cannot grow, so while
 * more is held than fits there, the window moves to a buffer of its own.
 */
export class TextWindow {
  bytes = EMPTY;
  /** The first byte that has not gone out. */
  from = 0;
  to = 0;
  /** Where the input's first byte lies, or would lie. */
  origin = 0;
  private readonly home: number;
  private readonly homeSize: number;
  private capacityEnd = 0;

  constructor(
    private readonly space: Workspace,
    private readonly chunkBytes: number,
    private readonly layout: Layout,
  ) {
    this.homeSize = 2 * chunkBytes;
    this.home = space.reserve(64 + this.homeSize) + 64;
  }

  get isInWorkspace(): boolean {
    return this.bytes === this.space.bytes;
  }

  reset(): void {
    this.bytes = this.space.bytes;
    this.from = this.to = this.origin = this.home;
    this.capacityEnd = this.home + this.homeSize;
    this.markStart();
  }

  /** Lets the input start at `from`, as if a record had ended just before. */
  markStart(): void {
    this.origin = this.from;
    this.bytes[this.from - 1] = terminatorOf(this.layout);
  }

  /** There is always room for one chunk. */
  room(): Buffer {
    return this.bytes.subarray(this.to, this.to + this.chunkBytes);
  }

  append(chunk: Buffer): void {
    if (chunk.buffer !== this.bytes.buffer || chunk.byteOffset !== this.to)
      copyBytes(chunk, this.bytes, this.to);
    this.to += chunk.length;
  }

  /** Lets go of all before `from`, and makes room. Returns how far the bytes that stay have moved. */
  keepFrom(from: number): number {
    const held = this.to - from;
    const hasRoom = this.to + this.chunkBytes <= this.capacityEnd;
    const isMostlyUsedUp = !this.isInWorkspace && from > held + this.chunkBytes;
    this.from = from;
    if (hasRoom && held > FEW_BYTES && !isMostlyUsedUp) return 0;
    const goesHome = held <= this.homeSize - this.chunkBytes;
    const bytes = goesHome ? this.space.bytes : this.bufferFor(held);
    const start = goesHome ? this.home : CONTEXT_BYTES;
    if (bytes === this.bytes)
      bytes.copyWithin(start - CONTEXT_BYTES, from - CONTEXT_BYTES, this.to);
    else this.bytes.copy(bytes, start - CONTEXT_BYTES, from - CONTEXT_BYTES, this.to);
    this.bytes = bytes;
    this.capacityEnd = goesHome ? this.home + this.homeSize : bytes.length;
    this.from = start;
    this.to = start + held;
    this.origin += start - from;
    return start - from;
  }

  /** Memory that is never written takes no room, so one large buffer is cheaper than a row of growing ones. */
  private bufferFor(held: number): Buffer {
    const size =
      CONTEXT_BYTES +
      this.chunkBytes +
      2 * (held < MIB ? held : Math.max(held, LIMITS.recordBytes));
    return !this.isInWorkspace && this.bytes.length >= size
      ? this.bytes
      : Buffer.allocUnsafeSlow(size);
  }
}

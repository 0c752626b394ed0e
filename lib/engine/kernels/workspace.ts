// The block of memory in which the kernels work.
import { copyBytes } from '../../base/copy-bytes.js';
import { MIB, overLimit } from '../../base/limits.js';
import type { Kernels } from './kernels.js';
import { loadSimd } from './load-simd.js';
import { plainKernels } from './plain.js';

// Kernels work in whole vectors, and so run past the end of what they were given.
const OVERRUN = 128;
// Addresses must stay positive as 32-bit numbers.
const LARGEST = 2000 * MIB;

/**
 * The memory that an engine's stages share with the kernels. Stages first lay out their regions;
 * `open` then allocates it once, so it never grows and no view of it goes stale.
 */
export class Workspace {
  bytes!: Buffer;
  ints!: Int32Array;
  kernels!: Kernels;
  private size = OVERRUN;
  private contents: [number, NodeJS.TypedArray][] = [];

  /** Lays out a region of zeros. Pages that are never touched cost no memory. */
  reserve(length: number): number {
    const address = this.size;
    this.size += Math.ceil((length + OVERRUN) / 64) * 64;
    if (this.size > LARGEST) throw overLimit('the memory for these rules', LARGEST);
    return address;
  }

  /** Lays out a region that will hold `content`. */
  place(content: NodeJS.TypedArray): number {
    const address = this.reserve(content.byteLength);
    this.contents.push([address, content]);
    return address;
  }

  open(wantSimd: boolean): void {
    const simd = wantSimd ? loadSimd(this.size) : undefined;
    const buffer = simd?.buffer ?? new ArrayBuffer(this.size);
    this.bytes = Buffer.from(buffer);
    this.ints = new Int32Array(buffer);
    this.kernels = simd?.kernels ?? plainKernels(this.bytes, this.ints);
    for (const [address, { buffer, byteOffset, byteLength }] of this.contents) {
      this.bytes.set(new Uint8Array(buffer, byteOffset, byteLength), address);
    }
    this.contents = [];
  }

  /** Copies `input` to `address`, unless it was read straight to there. */
  load(input: Buffer, address: number): void {
    if (input.buffer !== this.bytes.buffer || input.byteOffset !== address) {
      copyBytes(input, this.bytes, address);
    }
  }
}

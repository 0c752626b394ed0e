// Counts and skips line ends in bytes that lie outside any stage's workspace.
import { KIB } from '../../base/limits.js';
import { CR, LF } from '../../base/utf8.js';
import type { Kernels } from './kernels.js';
import { Workspace } from './workspace.js';

const BLOCK_BYTES = 16 * KIB;
// For less, a loop is done before the copy into the kernel's memory would be.
const FEWEST_FOR_KERNEL = 128;

let scratch: { space: Workspace; address: number } | undefined;

/** Copies a block into the kernels' memory. The byte before it there is a NUL. */
function load(block: Buffer): { kernels: Kernels; from: number; to: number } {
  if (!scratch) {
    const space = new Workspace();
    scratch = { space, address: space.reserve(BLOCK_BYTES) };
    space.open(true);
  }
  const { space, address } = scratch;
  space.load(block, address);
  return { kernels: space.kernels, from: address, to: address + block.length };
}

function countInBlock(block: Buffer, byte: number): number {
  const { kernels, from, to } = load(block);
  return kernels.countByte(from, to, byte);
}

export function countCrlfs(text: Buffer): number {
  let count = 0;
  for (let at = text.includes(CR) ? 0 : Infinity; at < text.length; at += BLOCK_BYTES - 1) {
    // The blocks overlap by a byte, so each pair lies wholly within exactly one.
    const { kernels, from, to } = load(text.subarray(at, at + BLOCK_BYTES));
    count += kernels.countPairs(from, to);
  }
  return count;
}

export function countByte(text: Buffer, byte: number, from = 0, to = text.length): number {
  let count = 0;
  for (; to - from >= FEWEST_FOR_KERNEL; from += BLOCK_BYTES)
    count += countInBlock(text.subarray(from, Math.min(to, from + BLOCK_BYTES)), byte);
  for (; from < to; from++) if (text[from] === byte) count++;
  return count;
}

export function countLineEnds(text: Buffer, from = 0, to = text.length): number {
  return countByte(text, LF, from, to);
}

/** The position after so many further line ends, or the end of the text if it has fewer. */
export function skipLines(text: Buffer, at: number, lines: number): number {
  // No line is shorter than a byte, and few are shorter than this, so such a leap seldom goes too far.
  for (let perLine = 16; lines > 16 && at < text.length;) {
    const end = Math.min(text.length, at + lines * perLine);
    const passed = countLineEnds(text, at, end);
    if (passed < lines) [at, lines] = [end, lines - passed];
    else if ((perLine >>= 1) === 0) break;
  }
  for (; lines > 0 && at < text.length; lines--) at = text.indexOf(LF, at) + 1 || text.length;
  return at;
}

// Copies bytes between a thread's own memory and the memory that threads share.
import { toBytes } from './utf8.js';

const isShared = (bytes: Uint8Array): boolean => bytes.buffer instanceof SharedArrayBuffer;

/**
 * Like `target.set(source, at)`. To or from shared memory, that copies a word at a time, or only a byte at a
 * time if the two places are not aligned alike, which takes 20 times as long. `fill` leaves it to the C library.
 */
export function copyBytes(source: Uint8Array, target: Uint8Array, at: number): void {
  if (isShared(source) === isShared(target)) target.set(source, at);
  else toBytes(target).fill(source, at, at + source.length);
}

// The C library puts a large block 16 bytes past the start of a page. Some AMD processors copy five times
// slower to an address that is less than 32 bytes further into its page than the source is, and so a read
// from the file cache to the very start of such a block would be that slow.
const SKIPPED_BYTES = 48;

/** Memory into which files are read again and again. */
export function newReadBuffer(size: number): Buffer {
  return Buffer.allocUnsafeSlow(SKIPPED_BYTES + size).subarray(SKIPPED_BYTES);
}

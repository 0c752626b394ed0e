// Recognises compressed data by its first bytes. No search finds the text in it.
import { MulchError } from '../../base/errors.js';

// Each name is also the command that reads the format.
const SIGNATURES = Object.entries({
  gzip: '\x1f\x8b\x08',
  xz: '\xfd7zXZ\0',
  bzip2: 'BZh',
  zstd: '\x28\xb5\x2f\xfd',
});
const FIRST_BYTES = new Set(SIGNATURES.map(([, signature]) => signature.charCodeAt(0)));

export function compressionOf(head: Buffer): string | undefined {
  if (head.length === 0 || !FIRST_BYTES.has(head[0] ?? -1)) return undefined;
  const start = head.toString('latin1', 0, 10);
  const [format] = SIGNATURES.find(([, signature]) => start.startsWith(signature)) ?? [];
  // Three letters could as well begin a text.
  return format === 'bzip2' && !/^BZh[1-9]1AY&SY/.test(start) ? undefined : format;
}

export class CompressedInput extends MulchError {
  constructor(
    readonly format: string,
    reader = 'mulch',
  ) {
    super('ENCODING', { kind: 'compressed', format, reader });
  }
}

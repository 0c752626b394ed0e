// Reads a list of file names, however its entries are ended and encoded.
import { wideEncodingOf } from '../base/bom.js';
import { MulchError } from '../base/errors.js';
import { KIB, LIMITS } from '../base/limits.js';
import { EMPTY, NUL } from '../base/utf8.js';
import { TextReader } from '../engine/encodings/bom-sniffer.js';
import { BY_BOM } from '../engine/encodings/choice.js';
import { splitRecords } from './records.js';
import { chunksOf, type StreamSource } from './source.js';

const DECIDING_BYTES = 64 * KIB;

/** The list as bytes without a BOM; Windows tools save UTF-16. */
async function* plainChunks(source: StreamSource): AsyncGenerator<Buffer> {
  const reader = new TextReader(BY_BOM);
  for await (const chunk of chunksOf(source)) yield* reader.read(chunk, false);
  yield* reader.read(EMPTY, true);
}

function entriesOf(line: string, exists: (entry: string) => boolean): string[] {
  if (line.includes('\0')) {
    throw new MulchError(
      'BAD_LIST',
      'a line of the list holds a NUL; if NULs end its entries, use -0',
    );
  }
  // A name can really hold a CR, as macOS's `Icon\r` does.
  const entries = !line.includes('\r') || exists(line) ? [line] : line.split('\r');
  return entries.filter((entry) => !/^[ \t]+$/.test(entry) || exists(entry));
}

/** The entries of a file list, as they arrive, one latin1 character for each byte. */
export async function* readFileList(
  source: StreamSource,
  nulDelimited: boolean,
  exists: (entry: string) => boolean,
): AsyncGenerator<string[]> {
  const limit = { name: 'an entry of the list', bytes: LIMITS.listEntryBytes };
  const decides = (head: Buffer): boolean =>
    head.length >= DECIDING_BYTES || (head.length >= 4 && head.includes(NUL));
  const head = nulDelimited ? EMPTY : await source.peek(decides);
  const byNul =
    nulDelimited || (!wideEncodingOf(head) && head.subarray(0, DECIDING_BYTES).includes(NUL));
  const chunks = byNul ? chunksOf(source) : plainChunks(source);
  for await (const { records } of splitRecords(chunks, byNul ? '\0' : '\n', limit)) {
    yield (byNul ? records : records.flatMap((line) => entriesOf(line, exists))).filter(
      (entry) => entry !== '',
    );
  }
}

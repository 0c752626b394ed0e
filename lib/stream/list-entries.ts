import { wideEncodingOf, withoutUtf8Bom } from '../base/bom.js';
import { MulchError } from '../base/errors.js';
import { KIB, LIMITS } from '../base/limits.js';
import { EMPTY, NUL } from '../base/utf8.js';
import { WIDE_CHARSETS } from '../engine/encodings/charset.js';
import { Decoder } from '../engine/encodings/transcode.js';
import { splitRecords } from './records.js';
import { chunksOf, type StreamSource } from './source.js';

const DECIDING_BYTES = 64 * KIB;

/** The list as bytes without a BOM; Windows tools save UTF-16. */
async function* plainChunks(source: StreamSource, head: Buffer): AsyncGenerator<Buffer> {
  const encoding = wideEncodingOf(head);
  const decoder = encoding && new Decoder(WIDE_CHARSETS[encoding]);
  let first = true;
  for await (const chunk of chunksOf(source)) {
    for (const piece of decoder?.process(chunk, false) ?? [chunk]) {
      yield first ? withoutUtf8Bom(piece) : piece;
      first = false;
    }
  }
  yield* decoder?.process(EMPTY, true) ?? [];
}

function entriesOf(line: string, exists: (entry: string) => boolean): string[] {
  if (line.includes('\0')) {
    throw new MulchError(
      'BAD_LIST',
      'a line of the list holds a NUL; if NULs end its entries, use -0',
    );
  }
  // A name can really hold a CR, as macOS's `Icon\r` does.
  return !line.includes('\r') || exists(line) ? [line] : line.split('\r');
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
  const chunks = byNul ? chunksOf(source) : plainChunks(source, head);
  for await (const { records } of splitRecords(chunks, byNul ? '\0' : '\n', limit)) {
    yield (byNul ? records : records.flatMap((line) => entriesOf(line, exists))).filter(
      (entry) => entry !== '',
    );
  }
}

// The one place where a stream's byte-order mark (BOM) is awaited and read.
import {
  mayBecomeWideBom,
  startsWith,
  UTF8_BOM,
  wideEncodingOf,
  withoutUtf8Bom,
} from '../../base/bom.js';
import { EMPTY } from '../../base/utf8.js';
import { slices, type Pieces } from '../stage.js';
import { WIDE_CHARSETS, type Charset } from './charset.js';
import type { EncodingChoice } from './choice.js';
import { Decoder } from './transcode.js';

/** The start of an input, and the charset that it is in; none for an input that is taken as bytes. */
export interface Sniffed {
  readonly head: Buffer;
  readonly charset: Charset | undefined;
}

/** Holds back the first bytes of an input until they show its encoding. */
export class BomSniffer {
  private held = EMPTY;

  /** With `awaitsUtf8Bom`, a UTF-8 mark is never cut short either. */
  constructor(
    private readonly encoding: EncodingChoice,
    private readonly awaitsUtf8Bom = false,
  ) {}

  reset(): void {
    this.held = EMPTY;
  }

  /** Undefined while the bytes so far are too few. */
  add(chunk: Buffer, last: boolean): Sniffed | undefined {
    const { named, honoursBom } = this.encoding;
    const head = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    const mayGrow =
      !last &&
      ((honoursBom && mayBecomeWideBom(head)) ||
        (this.awaitsUtf8Bom && startsWith(UTF8_BOM, head)));
    if (mayGrow) {
      this.held = Buffer.from(head);
      return undefined;
    }
    this.held = EMPTY;
    const marked = honoursBom ? wideEncodingOf(head) : undefined;
    return { head, charset: marked ? WIDE_CHARSETS[marked] : named };
  }
}

/** Gives the text of one input as UTF-8, or as its own bytes, and without its mark. */
export class TextReader {
  /** The first bytes, once they have shown the encoding. They are valid until the next chunk. */
  start: Sniffed | undefined;
  private readonly sniffer: BomSniffer;
  private decoder: Decoder | undefined;

  constructor(encoding: EncodingChoice) {
    this.sniffer = new BomSniffer(encoding, true);
  }

  *read(chunk: Buffer, last: boolean): Pieces {
    let isFirstPiece = !this.start;
    if (!this.start) {
      this.start = this.sniffer.add(chunk, last);
      if (!this.start) return;
      chunk = this.start.head;
      this.decoder = this.start.charset && new Decoder(this.start.charset);
    }
    for (const piece of this.decoder?.process(chunk, last) ?? [chunk]) {
      yield* slices(isFirstPiece ? withoutUtf8Bom(piece) : piece);
      isFirstPiece = false;
    }
  }
}

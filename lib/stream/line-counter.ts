import {
  guessUtf16,
  startsWith,
  UTF8_BOM,
  wideEncodingOf,
  type WideEncoding,
} from '../base/bom.js';
import type { Finding } from '../base/findings.js';
import { CHUNK_BYTES } from '../base/limits.js';
import { CR, CTRL_Z, EMPTY, LF, NUL } from '../base/utf8.js';
import { CompressedInput, compressionOf } from '../engine/input-checks/compression.js';
import { TextReader } from '../engine/encodings/bom-sniffer.js';
import { BY_BOM, chooseEncoding, type EncodingChoice } from '../engine/encodings/choice.js';
import { Workspace } from '../engine/kernels/workspace.js';
import type { Processor } from './pump.js';

/** The counts of an input. */
export interface LineCounts {
  /** Ended by LF, CRLF or the end of the input; by CR in an input that has no LF. */
  readonly lines: number;
  readonly crlf: number;
  /** LFs that follow no CR. */
  readonly lf: number;
  /** CRs that no LF follows. */
  readonly cr: number;
  /** Ended by NUL or the end of the input. */
  readonly records: number;
  readonly words: number;
  readonly bytes: number;
  readonly eol: 'lf' | 'crlf' | 'cr' | 'mixed' | 'none';
}

/** All that `lines` can print. */
interface Measures extends LineCounts {
  /** The encoding that a byte-order mark at the start announces. */
  readonly bom: WideEncoding | 'utf-8' | 'none';
  /** Whether the last line has its end. An input without a line lacks none. */
  readonly final: 'yes' | 'no';
}

export type Measure = keyof Measures;

const BLANK = 0x20;

/** Counts in one input after another. Only the measures it was made for come out right. */
export class LineCounter implements Processor {
  /** Signs that the input is not the text that it was counted as. */
  warnings: Finding[] = [];
  private readonly space = new Workspace();
  /** The two bytes before it are the last ones of the chunk before. */
  private readonly window = this.space.reserve(64 + CHUNK_BYTES) + 64;
  private readonly encoding: EncodingChoice;
  private readonly needs: Record<'lfs' | 'crs' | 'crsIfNoLf' | 'pairs' | 'nuls' | 'words', boolean>;
  private readonly countsText: boolean;
  private tally = { bytes: 0, text: 0, lfs: 0, crs: 0, pairs: 0, nuls: 0, words: 0 };
  private reader: TextReader;
  private bom: Measures['bom'] = 'none';

  constructor(
    measures: readonly Measure[],
    {
      encoding,
      simd = true,
      takesAll,
    }: { encoding?: string; simd?: boolean; takesAll?: boolean } = {},
  ) {
    const wants = (...any: Measure[]): boolean => any.some((measure) => measures.includes(measure));
    this.needs = {
      lfs: wants('lines', 'lf', 'eol', 'final'),
      crs: wants('cr', 'eol'),
      crsIfNoLf: wants('lines'),
      pairs: wants('crlf', 'lf', 'cr', 'eol'),
      nuls: wants('records'),
      words: wants('words'),
    };
    this.countsText = !takesAll && wants('lines', 'crlf', 'lf', 'cr', 'words', 'eol', 'final');
    this.encoding = encoding === undefined ? BY_BOM : chooseEncoding(encoding);
    this.reader = new TextReader(this.encoding);
    this.space.open(simd);
    this.reset();
  }

  reset(): void {
    this.reader = new TextReader(this.encoding);
    this.forgetCounts();
  }

  /** Room for a chunk and one byte more, from which `countPlain` takes its input without a copy. */
  get room(): Buffer {
    return this.space.bytes.subarray(this.window, this.window + CHUNK_BYTES + 1);
  }

  /** The short way for a whole input that fits `room`, has no BOM, needs no decoding and is worth no warning. */
  countPlain(input: Buffer): void {
    this.forgetCounts();
    this.space.load(input, this.window);
    this.tally.bytes = input.length;
    this.count(input.length);
  }

  countWhole(input: Buffer): void {
    this.reset();
    this.push(input);
    this.end();
  }

  inputBuffer(): Buffer | undefined {
    const { start } = this.reader;
    if (!start || start.charset) return undefined;
    return this.space.bytes.subarray(this.window, this.window + CHUNK_BYTES);
  }

  push(chunk: Buffer): [] {
    this.tally.bytes += chunk.length;
    this.take(chunk, false);
    return [];
  }

  end(): [] {
    this.take(EMPTY, true);
    return [];
  }

  get counts(): Measures {
    const { bytes, text, lfs, crs, pairs, nuls, words } = this.tally;
    const beforeLast = this.space.bytes[this.window - 2];
    const last = this.space.bytes[this.window - 1];
    const lineEnd = lfs > 0 ? LF : CR;
    const endsWithLine =
      last === CTRL_Z ? text === 1 || beforeLast === lineEnd : text === 0 || last === lineEnd;
    const lf = lfs - pairs;
    const cr = crs - pairs;
    const kinds = Number(lf > 0) + Number(pairs > 0) + Number(cr > 0);
    return {
      lines: (lfs || crs) + Number(!endsWithLine),
      crlf: pairs,
      lf,
      cr,
      records: nuls + Number(text > 0 && last !== NUL),
      words,
      bytes,
      eol: kinds > 1 ? 'mixed' : lf > 0 ? 'lf' : pairs > 0 ? 'crlf' : cr > 0 ? 'cr' : 'none',
      bom: this.bom,
      final: endsWithLine ? 'yes' : 'no',
    };
  }

  private forgetCounts(): void {
    const { bytes } = this.space;
    this.tally = { bytes: 0, text: 0, lfs: 0, crs: 0, pairs: 0, nuls: 0, words: 0 };
    this.bom = 'none';
    if (this.warnings.length > 0) this.warnings = [];
    bytes[this.window - 2] = bytes[this.window - 1] = BLANK;
  }

  private take(chunk: Buffer, last: boolean): void {
    const hadStarted = this.reader.start !== undefined;
    for (const text of this.reader.read(chunk, last)) {
      this.space.load(text, this.window);
      this.count(text.length);
    }
    const { start } = this.reader;
    if (hadStarted || !start) return;
    const { head, charset } = start;
    this.bom = wideEncodingOf(head) ?? (startsWith(head, UTF8_BOM) ? 'utf-8' : 'none');
    if (charset || this.encoding !== BY_BOM || !this.countsText) return;
    const [format, guess] = [compressionOf(head), guessUtf16(head)];
    if (format) throw new CompressedInput(format, 'lines');
    if (guess) this.warnings.push({ kind: 'wide-text-without-bom', guess, hasNoMatch: false });
  }

  private count(length: number): void {
    const { needs, tally, window } = this;
    const { bytes, kernels } = this.space;
    const end = window + length;
    tally.text += length;
    if (needs.lfs) tally.lfs += kernels.countByte(window, end, LF);
    const countsCrs = needs.crs || (needs.crsIfNoLf && tally.lfs === 0);
    if (countsCrs) tally.crs += kernels.countByte(window, end, CR);
    // Most texts have no CR, and so need no third pass.
    if (needs.pairs && (tally.crs > 0 || !needs.crs))
      tally.pairs += kernels.countPairs(window, end);
    if (needs.nuls) tally.nuls += kernels.countByte(window, end, NUL);
    if (needs.words) tally.words += kernels.countWords(window, end);
    bytes.copyWithin(window - 2, end - 2, end);
  }
}

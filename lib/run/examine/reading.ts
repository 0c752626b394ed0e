// Decides whether a file is skipped for what it holds or what is declared about it, and else how it is read.
// Every job asks here, on any thread, so a new reason to skip a file belongs in `reasonToSkip`.
import { wideEncodingOf } from '../../base/bom.js';
import { attempt, MulchError, toMulchError } from '../../base/errors.js';
import { CHUNK_BYTES } from '../../base/limits.js';
import type { BytePath } from '../../base/paths.js';
import { CR } from '../../base/utf8.js';
import { Directories } from '../../edit/select/directories.js';
import type { SkipReason } from '../../edit/target.js';
import { usualLineEnd } from '../../engine/built-in/line-ends.js';
import { autoNeedsFiles } from '../../engine/engine.js';
import type { MatchOptions } from '../../options/option-table.js';
import type { LineEnd } from '../../engine/stage.js';
import { LineCounter } from '../../stream/line-counter.js';
import { Declarations } from '../../tree/declarations.js';
import { looksBinary } from './binary.js';
import { readerOfInput, type Input } from './input.js';

/** What the call says about the files that it takes. */
export interface Taking {
  /** No file is skipped for what it holds, as for a filter and for the count of a list. */
  readonly takesAll?: boolean;
  readonly binary?: boolean;
}

export interface Reading {
  /** The rules do not see the file at all. */
  readonly skip?: SkipReason;
  /** What its line ends are to become, if the call converts them. */
  readonly lineEnd?: LineEnd;
  /** Why they stay all the same. If nothing else changes, the file counts as skipped. */
  readonly leaves?: 'declared-binary' | 'declared-eol';
}

type Declared = ReturnType<Declarations['lineEndOf']>;

export class Reader {
  /** How a file is read of which nothing is special. Only such files may be searched together. */
  readonly plain: Reading;
  private readonly directories = new Directories();
  private readonly declarations = new Declarations((path) => this.directories.at(path).real);
  private readonly remembered = new Map<BytePath, Declared | MulchError>();
  private counter: LineCounter | undefined;

  constructor(
    private readonly taking: Taking,
    private readonly options: Pick<MatchOptions, 'eol' | 'encoding'>,
    /** A rule names bytes, so it would corrupt a file that only its BOM shows to be text. */
    private readonly ignoresBom: boolean,
  ) {
    this.plain = options.eol ? { lineEnd: 'lf' } : {};
  }

  readingOf(input: Input): Reading {
    const skip = this.reasonToSkip(input);
    if (skip) return { skip };
    return this.options.eol ? this.withLineEnd(input, this.options.eol) : this.plain;
  }

  /** Why the content shows that a replacement could corrupt the file. */
  harmTo({ isUsual, head }: Input): SkipReason | undefined {
    if (isUsual || this.taking.binary || this.taking.takesAll) return undefined;
    if (this.ignoresBom && wideEncodingOf(head)) return 'wide-text';
    return looksBinary(head, this.options.encoding) ? 'binary' : undefined;
  }

  isDeclaredBinary({ path, named }: Input): boolean {
    if (named || !path || this.taking.binary) return false;
    return attempt(() => this.declarations.isBinary(path)) === true;
  }

  /** Looks up what is declared for a file now, because the run is about to change where that stands. */
  remember(path: BytePath): void {
    if (!this.options.eol) return;
    try {
      this.remembered.set(path, this.declarations.lineEndOf(path));
    } catch (error) {
      this.remembered.set(path, toMulchError(error));
    }
  }

  private reasonToSkip(input: Input): SkipReason | undefined {
    return input.named || input.isUsual ? undefined : this.harmTo(input);
  }

  private declaredFor(path: BytePath): Declared {
    const { remembered } = this;
    const declared = remembered.has(path)
      ? remembered.get(path)
      : this.declarations.lineEndOf(path);
    if (declared instanceof MulchError) throw declared;
    return declared;
  }

  /** A file that is named gets the kind that was asked for. */
  private withLineEnd(input: Input, asked: 'lf' | 'crlf' | 'auto'): Reading {
    const { path, named } = input;
    const declared = !path || (named && asked !== 'auto') ? undefined : this.declaredFor(path);
    if (declared === 'binary') return { leaves: 'declared-binary' };
    if (declared && asked !== 'auto' && declared !== asked) return { leaves: 'declared-eol' };
    const lineEnd = declared ?? (asked === 'auto' ? this.usualLineEndOf(input) : asked);
    return lineEnd === 'lf' ? this.plain : { lineEnd };
  }

  private usualLineEndOf(input: Input): LineEnd {
    const { path, content } = input;
    if (Buffer.isBuffer(content) && !content.includes(CR)) return 'lf';
    const readAt = path && readerOfInput(input);
    if (!readAt) throw autoNeedsFiles();
    const counter = (this.counter ??= new LineCounter(['eol'], {
      ...this.options,
      takesAll: true,
    }));
    counter.reset();
    for (let at = 0, size = -1; size !== 0; at += size) {
      const room = counter.inputBuffer() ?? Buffer.allocUnsafe(CHUNK_BYTES);
      size = readAt(room, at);
      counter.push(room.subarray(0, size));
    }
    counter.end();
    return usualLineEnd(counter.counts);
  }
}

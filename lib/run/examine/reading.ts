// Decides whether a file is text, and how it is read: by the call, then by what its project declares, and
// then by its content. Every job asks here, on any thread, so a new reason to skip a file belongs in `reasonToSkip`.
import { isAscii } from 'node:buffer';
import { guessUtf16, wideEncodingOf } from '../../base/bom.js';
import { MulchError } from '../../base/errors.js';
import type { Finding } from '../../base/findings.js';
import { KIB } from '../../base/limits.js';
import type { BytePath } from '../../base/paths.js';
import { CR } from '../../base/utf8.js';
import { Directories } from '../../edit/select/directories.js';
import type { SkipReason } from '../../edit/target.js';
import { usualLineEnd } from '../../engine/built-in/line-ends.js';
import { isWideEncoding } from '../../engine/encodings/choice.js';
import { autoNeedsFiles, type Engine } from '../../engine/engine.js';
import type { LineEnd } from '../../engine/stage.js';
import type { MatchOptions } from '../../options/option-table.js';
import { LineCounter } from '../../stream/line-counter.js';
import {
  Declarations,
  NOTHING_DECLARED,
  type Declared,
} from '../../tree/declarations/declarations.js';
import { isWide, looksBinary } from './binary.js';
import { unlessContradicted } from './declared-encoding.js';
import { chunksOfInput, readerOfInput, type Input } from './input.js';
import { Survey } from './survey.js';

/** What the call says about the files that it takes. */
export interface Taking {
  /** No file is skipped for what it holds, as for a filter and for the count of a list. */
  readonly takesAll?: boolean;
  readonly binary?: boolean;
}

export interface Reading {
  /** The rules do not see the file at all. */
  readonly skip?: SkipReason;
  /** They do, but a match is an error. */
  readonly refusal?: Finding;
  /** Set unless the call or a BOM says it. */
  readonly encoding?: string;
  /** What its line ends are to become, if the call converts them. */
  readonly lineEnd?: LineEnd;
  readonly keepsEnd?: boolean;
  readonly keepsBom?: boolean;
  /** Why one of those three stays against the call. If nothing else changes, the file counts as skipped. */
  readonly leaves?: SkipReason;
}

const KEEPS_ALL = { keepsEnd: true, keepsBom: true };
const LONGEST_LINK = 4 * KIB;

/** Such a call needs more of the declarations than any other. */
export function mendsLineEnds({ eol, finalNewline, stripBom }: MatchOptions): boolean {
  return Boolean(eol || finalNewline || stripBom);
}

export class Reader {
  /** How a file is read of which nothing is special. Only such files may be searched together. */
  readonly plain: Reading;
  private readonly directories = new Directories();
  private readonly declarations: Declarations;
  private readonly remembered = new Map<BytePath, Declared>();
  private readonly counters = new Map<string | undefined, LineCounter>();
  /** The call has options such as `eol`, and perhaps nothing else. */
  private readonly mendsLineEnds: boolean;
  private readonly onlyMends: boolean;
  private isAllAscii: boolean | undefined;

  /** A job that counts lines has no `engine`. */
  constructor(
    private readonly taking: Taking,
    private readonly options: MatchOptions,
    private readonly engine: Pick<Engine, 'rules' | 'ignoresBom'> | undefined,
  ) {
    this.plain = options.eol ? { lineEnd: 'lf' } : {};
    this.mendsLineEnds = mendsLineEnds(options);
    this.onlyMends = this.mendsLineEnds && engine?.rules.length === 0 && options.env === undefined;
    this.declarations = new Declarations(
      this.mendsLineEnds,
      (path) => this.directories.at(path).real,
    );
  }

  readingOf(input: Input): Reading {
    const declared = this.declaredFor(input);
    if (declared === NOTHING_DECLARED && input.isUsual && !this.options.eol) return this.plain;
    const isOpen = this.options.encoding === undefined && !this.engine?.ignoresBom;
    const encoding =
      declared.encoding && (isOpen || this.keepsCharactersOf(declared.encoding))
        ? unlessContradicted(declared.encoding, input)
        : undefined;
    const guess = isOpen && !encoding && !declared.isBinary ? this.unmarkedUtf16(input) : undefined;
    if (guess) {
      const refusal = { kind: 'wide-text-without-bom', guess, hasNoMatch: false } as const;
      return { ...this.withLineEnds(input, NOTHING_DECLARED, guess), refusal };
    }
    const reason = this.reasonToSkip(input, declared, encoding);
    return reason ? this.excluded(input, reason) : this.withLineEnds(input, declared, encoding);
  }

  /** The test that the whole content must pass too, if anything matches in it. */
  surveyFor(input: Input, { refusal, encoding }: Reading): Survey | undefined {
    if (
      refusal ||
      this.takesAnyContent(input) ||
      isWide(input.head, encoding ?? this.options.encoding)
    )
      return undefined;
    const { eol, finalNewline } = this.options;
    if (!(eol || finalNewline) || (encoding ?? this.options.encoding)) return new Survey('loose');
    const { text } = this.declaredFor(input);
    if (text === true) return new Survey('loose');
    return new Survey(text === 'auto' && eol === 'auto' ? 'as-git' : 'for-line-ends');
  }

  /** For a file with a match: why it is skipped after all. This throws if it was named, and is to be left. */
  reasonAfter(survey: Survey, input: Input): SkipReason | undefined {
    const { path, named } = input;
    if (survey.isBinary) {
      const { skip, refusal } = this.excluded(input, 'binary');
      if (refusal) throw new MulchError('ENCODING', refusal);
      return skip;
    }
    const mayBeLink = !survey.hasLf && survey.size < LONGEST_LINK && (!named || this.mendsLineEnds);
    return mayBeLink && path && this.declarations.isLinkInGit(path) ? 'link-as-file' : undefined;
  }

  /** Looks up what is declared for a file now, because the run is about to change where that stands. */
  remember(path: BytePath): void {
    this.remembered.set(path, this.declarations.of(path));
  }

  private reasonToSkip(
    input: Input,
    declared: Declared,
    encoding: string | undefined,
  ): SkipReason | undefined {
    if (this.takesAnyContent(input)) return undefined;
    if (declared.isBinary) return 'declared-binary';
    if (input.isUsual) return undefined;
    if (this.engine?.ignoresBom && wideEncodingOf(input.head)) return 'wide-text';
    return looksBinary(input.head, encoding ?? this.options.encoding) ? 'binary' : undefined;
  }

  /** A rule that gives ASCII by number, such as `@x22`, does not mean the second byte of another character. */
  private keepsCharactersOf(encoding: string): boolean {
    const { options, engine } = this;
    this.isAllAscii ??= engine?.rules.every(
      ({ search, replacement }) => isAscii(search) && isAscii(replacement),
    );
    return options.encoding === undefined && this.isAllAscii === true && !isWideEncoding(encoding);
  }

  private takesAnyContent({ named }: Input): boolean {
    const { encoding, nullData } = this.options;
    const { binary, takesAll } = this.taking;
    return Boolean(binary || takesAll || (named && (encoding === 'bytes' || nullData)));
  }

  /** A file that is named may be meant, or may only have been caught by a `*`. So a change to it is an error. */
  private excluded({ named }: Input, reason: SkipReason): Reading {
    if (!named || this.onlyMends) return { skip: reason };
    return { ...KEEPS_ALL, refusal: { kind: 'not-text', reason } };
  }

  /** Such a file is read as UTF-16 only to see whether the rules concern it. */
  private unmarkedUtf16({ named, head }: Input): string | undefined {
    const asks = named && this.engine && !this.taking.binary && !this.options.nullData;
    return asks && !wideEncodingOf(head) ? guessUtf16(head) : undefined;
  }

  private declaredFor({ path, isUndeclared }: Input): Declared {
    if (!path || isUndeclared) return NOTHING_DECLARED;
    return (this.remembered.size > 0 && this.remembered.get(path)) || this.declarations.of(path);
  }

  private withLineEnds(input: Input, declared: Declared, encoding: string | undefined): Reading {
    const { eol, finalNewline, stripBom } = this.options;
    if (!this.mendsLineEnds) return encoding ? { encoding } : this.plain;
    const obeys = !this.taking.takesAll || !input.named;
    // A file that is named gets the kind of line end that was asked for.
    const obeysKind = eol === 'auto' || (eol && !input.named);
    if (declared.error && obeysKind) throw declared.error;
    const gitSkips = eol === 'auto' && declared.text === 'auto' && !declared.encoding;
    if (
      declared.text === false
        ? eol === 'auto' || (obeys && !this.taking.binary)
        : gitSkips && wideEncodingOf(input.head)
    )
      return { ...KEEPS_ALL, encoding, leaves: 'declared-binary' };

    const wanted = obeysKind ? declared.lineEnd : undefined;
    const keepsKind = wanted && eol !== 'auto' && wanted !== eol;
    const keepsEnd = obeys && finalNewline && declared.lacksFinalNewline;
    const keepsBom = obeys && stripBom && declared.hasBom;
    const lineEnd = keepsKind
      ? undefined
      : (wanted ?? (eol === 'auto' ? this.usualLineEndOf(input, encoding) : eol));
    const leaves = keepsKind ? 'declared-eol' : keepsEnd || keepsBom ? 'declared-so' : undefined;
    const isPlain = lineEnd === this.plain.lineEnd && !leaves && !encoding;
    return isPlain ? this.plain : { encoding, lineEnd, keepsEnd, keepsBom, leaves };
  }

  private usualLineEndOf(input: Input, encoding = this.options.encoding): LineEnd {
    const { path, content } = input;
    if (Buffer.isBuffer(content) && !content.includes(CR)) return 'lf';
    if (!path || !readerOfInput(input)) throw autoNeedsFiles();
    let counter = this.counters.get(encoding);
    if (!counter)
      this.counters.set(
        encoding,
        (counter = new LineCounter(['eol'], { encoding, takesAll: true })),
      );
    counter.reset();
    for (const chunk of chunksOfInput(input)) counter.push(chunk);
    counter.end();
    return usualLineEnd(counter.counts);
  }
}

// What a project declares about a file, in `.gitattributes` or else in `.editorconfig`. Each of those files is
// read once, when a path first needs it.
import { toMulchError, rethrowUnless, type MulchError } from '../../base/errors.js';
import { directoryOf, joinPath, nameOf, textOfBytes, type BytePath } from '../../base/paths.js';
import { realPath } from '../../disk/lookup.js';
import { EditorConfig } from './editorconfig.js';
import { GitAttributes, type Attributes } from '../git/gitattributes.js';
import { unreadableLine } from '../unreadable-line.js';

export interface Declared {
  /** Git is told neither to convert the file nor to diff it, as `binary` does. */
  readonly isBinary?: boolean;
  readonly encoding?: string;
  /** The rest is looked up only on request. Whether git converts its line ends; with `auto`, if it finds text. */
  readonly text?: boolean | 'auto';
  readonly lineEnd?: 'lf' | 'crlf' | 'cr';
  readonly lacksFinalNewline?: boolean;
  readonly hasBom?: boolean;
  /** A line that may bear on those cannot be read. */
  readonly error?: MulchError;
}

export const NOTHING_DECLARED: Declared = {};

const ATTRIBUTES = ['text', 'crlf', 'eol', 'working-tree-encoding'];

/** The entries by which a directory can declare something else than the one above it. */
export const DECLARING_ENTRIES = ['.gitattributes', '.editorconfig', '.git'];

/** Whether the file says which others are taken, or how they are read. */
export function isDeclaringFile(path: BytePath): boolean {
  return /(?:^|\/)(?:\.(?:gitignore|mulchignore|gitattributes|editorconfig)|\.git\/.*)$/.test(path);
}

/** The value of `text`, or where git takes no meaning from that, of the old attribute `crlf`. */
function textAttribute(attributes: Attributes): string | boolean | undefined {
  const text = attributes.get('text')?.value;
  const counts = typeof text === 'boolean' || text === 'auto' || text === 'input';
  return counts ? text : attributes.get('crlf')?.value;
}

/** A path may be relative. Its directory must exist, and the file itself need not. */
export class Declarations {
  private readonly git = new GitAttributes();
  private readonly editorConfig = new EditorConfig();
  /** Files come a directory at a time, and in many projects nothing is declared for any of them. */
  private latest: { given: BytePath; real: BytePath; forAll: Declared | undefined } | undefined;

  /** A caller that asks about many files has a quicker way to find `realDirectory`. */
  constructor(
    private readonly wantsLineEnds: boolean,
    private readonly realDirectory = realPath,
  ) {}

  of(path: BytePath): Declared {
    const given = directoryOf(path);
    if (this.latest?.given !== given) this.latest = { given, ...this.enter(given) };
    return this.latest.forAll ?? this.in(this.latest.real, nameOf(path));
  }

  /** Whether nothing is declared in the directory, nor in those below it that have no declaring file of their own. */
  isSilentFrom(directory: BytePath): boolean {
    const { real, forAll } = this.enter(directory);
    return forAll === NOTHING_DECLARED && !this.git.repositoryAt(real)?.isSparse;
  }

  /** Where git cannot make symlinks, it writes the target of each into a plain file. */
  isLinkInGit(path: BytePath): boolean {
    const directory = this.realDirectory(directoryOf(path));
    return (
      this.git.repositoryAt(directory)?.standsForLink(joinPath(directory, nameOf(path))) === true
    );
  }

  private enter(given: BytePath): { real: BytePath; forAll: Declared | undefined } {
    const { git, editorConfig, wantsLineEnds } = this;
    const matters = (property: string, value: string): boolean =>
      property === 'charset' ? value !== 'utf-8' : wantsLineEnds;
    try {
      const real = this.realDirectory(given);
      const isSilent =
        !git.mayAssign(real, ATTRIBUTES) &&
        !editorConfig.mayDeclare(real, matters) &&
        !(wantsLineEnds && (git.errorAt(real) ?? editorConfig.errorAt(real)));
      return { real, forAll: isSilent ? NOTHING_DECLARED : undefined };
    } catch (error) {
      rethrowUnless(error);
      return { real: given, forAll: { error: toMulchError(error) } };
    }
  }

  private in(directory: BytePath, name: BytePath): Declared {
    const attributes = this.git.of(directory, name);
    const text = textAttribute(attributes);
    const isBinary = text === false && attributes.get('diff')?.value === false;
    const charset = this.editorConfig.valueOf('charset', directory, name);
    const inGit = attributes.get('working-tree-encoding')?.value;
    const named = typeof inGit === 'string' && inGit !== '' ? inGit : charset;
    const encoding = named && !/^utf-?8/i.test(named) ? named : undefined;
    if (!this.wantsLineEnds)
      return isBinary || encoding ? { isBinary, encoding } : NOTHING_DECLARED;

    const eol = attributes.get('eol');
    const own = eol?.value === 'lf' || eol?.value === 'crlf' ? eol.value : undefined;
    // Some projects write `eol=native`, which is what git does without the attribute.
    const wrong = !own && typeof eol?.value === 'string' && eol.value !== 'native' && eol.value;
    const lineEnd = own ?? (text === 'input' ? 'lf' : undefined);
    const error =
      text === false
        ? undefined
        : wrong
          ? unreadableLine(
              eol.file,
              eol.line,
              `eol must be lf or crlf, not '${textOfBytes(wrong)}'`,
            )
          : lineEnd
            ? undefined
            : this.editorConfig.errorAt(directory);
    return {
      isBinary,
      encoding,
      // To git, a line end says that the file is text.
      text: typeof text === 'boolean' || text === 'auto' ? text : lineEnd && true,
      lineEnd: lineEnd ?? this.editorConfig.valueOf('end_of_line', directory, name),
      lacksFinalNewline:
        this.editorConfig.valueOf('insert_final_newline', directory, name) === 'false',
      hasBom: charset === 'utf-8-bom',
      error: this.git.errorAt(directory) ?? error,
    };
  }
}

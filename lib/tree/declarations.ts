// What a project declares about a file, in `.gitattributes` and `.editorconfig`: that it is not text,
// or which line end it has. Each of those files is read once, when a path first needs it.
import { directoryOf, nameOf, textOfBytes, type BytePath } from '../base/paths.js';
import { realPath } from '../disk/lookup.js';
import { EditorConfig, type DeclaredLineEnd } from './editorconfig.js';
import { GitAttributes, type Attributes } from './git/gitattributes.js';
import { unreadableLine } from './unreadable-line.js';

export type { DeclaredLineEnd };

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
  private latest:
    { readonly given: BytePath; readonly real: BytePath; readonly isSilent: boolean } | undefined;

  /** A caller that asks about many files has a quicker way to find `realDirectory`. */
  constructor(private readonly realDirectory = realPath) {}

  /**
   * Whether git is told neither to convert the file nor to diff it, as `binary` does. `-text` alone only keeps
   * line ends as they are. Like git, this passes over a line that cannot be read.
   */
  isBinary(path: BytePath): boolean {
    const attributes = this.git.of(this.realDirectory(directoryOf(path)), nameOf(path));
    return textAttribute(attributes) === false && attributes.get('diff')?.value === false;
  }

  /**
   * What `.gitattributes` declares, or else `.editorconfig`; `binary` if git is told that the file is not
   * text. If a line that may bear on the file cannot be read, this throws an error with its place.
   */
  lineEndOf(path: BytePath): DeclaredLineEnd | 'binary' | undefined {
    const given = directoryOf(path);
    if (this.latest?.given !== given) {
      const real = this.realDirectory(given);
      this.latest = { given, real, isSilent: this.isSilentIn(real) };
    }
    return this.latest.isSilent ? undefined : this.lineEndIn(this.latest.real, nameOf(path));
  }

  private isSilentIn(directory: BytePath): boolean {
    const { git, editorConfig } = this;
    return (
      !git.errorAt(directory) &&
      !git.mayAssign(directory, ['text', 'crlf', 'eol']) &&
      !editorConfig.appliesIn(directory)
    );
  }

  private lineEndIn(directory: BytePath, name: BytePath): DeclaredLineEnd | 'binary' | undefined {
    const error = this.git.errorAt(directory);
    if (error) throw error;
    const attributes = this.git.of(directory, name);
    const [text, eol] = [textAttribute(attributes), attributes.get('eol')];
    if (text === false) return 'binary';
    if (eol?.value === 'lf' || eol?.value === 'crlf') return eol.value;
    // Some projects write `eol=native`, which is what git does without the attribute.
    if (typeof eol?.value === 'string' && eol.value !== 'native')
      throw unreadableLine(
        eol.file,
        eol.line,
        `eol must be lf or crlf, not '${textOfBytes(eol.value)}'`,
      );
    return text === 'input' ? 'lf' : this.editorConfig.lineEndOf(directory, name);
  }
}

// Finds the properties that `.editorconfig` files give a file, as the specification of EditorConfig has it.
import type { MulchError } from '../../base/errors.js';
import { joinPath, nameOf, textOfBytes, type BytePath } from '../../base/paths.js';
import { sectionTest } from './editorconfig-glob.js';
import { readText } from '../git/files.js';
import { perDirectory } from '../per-directory.js';
import { unreadableLine } from '../unreadable-line.js';

/** Any other value, such as `unset` or one that is misspelled, leaves its property undeclared. */
const VALUES = {
  end_of_line: ['lf', 'crlf', 'cr'],
  charset: ['latin1', 'utf-8', 'utf-8-bom', 'utf-16be', 'utf-16le'],
  insert_final_newline: ['true', 'false'],
} as const;

type Property = keyof typeof VALUES;
type ValueOf<Name extends Property> = (typeof VALUES)[Name][number];

/** One line that sets a property. */
interface Setting {
  readonly property: string;
  readonly value: string;
  readonly appliesTo: (path: string) => boolean;
}

interface EditorConfigScope {
  /** The nearest comes first. Its settings go from the last to the first. */
  readonly files: readonly { readonly settings: readonly Setting[]; readonly below: string }[];
  readonly error: MulchError | undefined;
}

function parse(
  file: BytePath,
  text: string,
): { isRoot: boolean; settings: Setting[]; error?: MulchError } {
  const settings: Setting[] = [];
  let isRoot = false;
  let appliesTo: Setting['appliesTo'] | undefined;
  let error: MulchError | undefined;
  for (const [index, bytes] of text.split(/\r\n?|\n/).entries()) {
    const line = Buffer.from(bytes, 'latin1').toString().trim();
    if (/^([#;]|$)/.test(line)) continue;
    const glob = /^\[(.*)\]\s*(?:[#;].*)?$/.exec(line)?.[1];
    // The specification has no remarks after a value, but editors take them as such.
    const [, property, value] =
      /^([^=[]+)=([^#;]*)/.exec(line)?.map((part) => part.trim().toLowerCase()) ?? [];
    try {
      if (glob !== undefined) appliesTo = sectionTest(glob);
      else if (property === undefined || value === undefined)
        error ??= unreadableLine(file, index + 1, 'expected [PATTERN], NAME = VALUE or a comment');
      else if (!appliesTo) isRoot = property === 'root' ? value === 'true' : isRoot;
      else if (Object.hasOwn(VALUES, property)) settings.push({ property, value, appliesTo });
    } catch (cause) {
      if (!(cause instanceof SyntaxError)) throw cause;
      appliesTo = (): boolean => false;
      error ??= unreadableLine(file, index + 1, 'its pattern is not valid');
    }
  }
  return { isRoot, settings: settings.reverse(), error };
}

/** It keeps what it has read. Each directory is given by its real path. */
export class EditorConfig {
  private readonly scopeAt = perDirectory<EditorConfigScope>((directory, outer) => {
    const file = joinPath(directory, '.editorconfig');
    const text = readText(file);
    const own = text ? parse(file, text) : undefined;
    const above = own?.isRoot ? undefined : outer();
    const step = `${textOfBytes(nameOf(directory))}/`;
    const files = (above?.files ?? []).map(({ settings, below }) => ({
      settings,
      below: below + step,
    }));
    if (own?.settings.length) files.unshift({ settings: own.settings, below: '/' });
    return { files, error: own?.error ?? above?.error };
  });

  /** False if no line that applies in the directory has a setting for which `matters` holds. */
  mayDeclare(directory: BytePath, matters: (property: string, value: string) => boolean): boolean {
    return this.scopeAt(directory).files.some(({ settings }) =>
      settings.some(({ property, value }) => matters(property, value)),
    );
  }

  /** About a line that cannot be read, in a file that applies in the directory. */
  errorAt(directory: BytePath): MulchError | undefined {
    return this.scopeAt(directory).error;
  }

  valueOf<Name extends Property>(
    wanted: Name,
    directory: BytePath,
    name: BytePath,
  ): ValueOf<Name> | undefined {
    const known: readonly ValueOf<Name>[] = VALUES[wanted];
    for (const { settings, below } of this.scopeAt(directory).files) {
      const path = below + textOfBytes(name);
      const found = settings.find(
        ({ property, appliesTo }) => property === wanted && appliesTo(path),
      );
      if (found) return known.find((value) => value === found.value);
    }
    return undefined;
  }
}

// Finds the `end_of_line` that `.editorconfig` files give a file. EditorConfig's own package reads their
// sections and patterns, and is loaded only when such a file is found.
import type { ProcessedFileConfig } from 'editorconfig';
import { defined } from '../base/assert.js';
import { reasonOf, type MulchError } from '../base/errors.js';
import * as load from '../base/lazy.js';
import { joinPath, nameOf, textOfBytes, type BytePath } from '../base/paths.js';
import { readText } from './git/files.js';
import { perDirectory } from './per-directory.js';
import { unreadableLine } from './unreadable-line.js';

export type DeclaredLineEnd = 'lf' | 'crlf' | 'cr';

interface Section {
  readonly pattern: Pick<RegExp, 'test'>;
  /** Undefined for `unset`. */
  readonly value: DeclaredLineEnd | MulchError | undefined;
}

interface EditorConfigScope {
  /** The nearest comes first. Its sections that set `end_of_line` go from the last to the first. */
  readonly files: readonly { readonly sections: readonly Section[]; readonly below: string }[];
  readonly error: MulchError | undefined;
}

// The package makes a file's directory a part of its patterns, where some characters would be wildcards.
const STAND_IN = '/top';

function patternOf(header: string): Section['pattern'] {
  const cache = new Map<string, ProcessedFileConfig>();
  const name = `${STAND_IN}/.editorconfig`;
  load
    .editorconfig()
    .parseFromFilesSync(name, [{ name, contents: Buffer.from(header) }], { cache });
  const glob = defined(cache.get(name)).config[1]?.[2];
  // One expression is many times as fast as the package's test, but with `**` its answers differ.
  const expression = !header.includes('**') && glob?.makeRe();
  return expression || { test: (path) => glob?.match(path) === true };
}

function valueOf(value: string, fault: (reason: string) => MulchError): Section['value'] {
  if (value === 'lf' || value === 'crlf' || value === 'cr') return value;
  if (value === 'unset' || value === '') return undefined;
  return fault(`end_of_line must be lf, crlf, cr or unset, not '${value}'`);
}

/** The package stops at a line that it cannot read, and does not say so. So it gets one line at a time. */
function parse(
  file: BytePath,
  text: string,
): { isRoot: boolean; sections: Section[]; error?: MulchError } {
  const sections: Section[] = [];
  let isRoot = false;
  let header: string | undefined;
  for (const [index, bytes] of text.split(/\r\n?|\n/).entries()) {
    const line = Buffer.from(bytes, 'latin1').toString().trim();
    if (/^([#;]|$)/.test(line)) continue;
    const fault = (reason: string): MulchError => unreadableLine(file, index + 1, reason);
    const [preamble, section] = load.editorconfig().parseString(line);
    const [key, value] =
      Object.entries(preamble?.[1] ?? {})[0]?.map((part) => part.toLowerCase()) ?? [];
    if (section) header = line;
    else if (value === undefined)
      return { isRoot, sections, error: fault('expected [PATTERN], NAME = VALUE or a comment') };
    else if (header === undefined) isRoot = key === 'root' ? value === 'true' : isRoot;
    else if (key === 'end_of_line') {
      try {
        sections.unshift({ pattern: patternOf(header), value: valueOf(value, fault) });
      } catch (cause) {
        return { isRoot, sections, error: fault(`its section is not usable: ${reasonOf(cause)}`) };
      }
    }
  }
  return { isRoot, sections };
}

/** It keeps what it has read. */
export class EditorConfig {
  private readonly scopeAt = perDirectory<EditorConfigScope>((directory, outer) => {
    const file = joinPath(directory, '.editorconfig');
    const text = readText(file);
    const own = text ? parse(file, text) : undefined;
    const above = own?.isRoot ? undefined : outer();
    const step = `${textOfBytes(nameOf(directory))}/`;
    const files = (above?.files ?? []).map(({ sections, below }) => ({
      sections,
      below: below + step,
    }));
    if (own?.sections.length) files.unshift({ sections: own.sections, below: `${STAND_IN}/` });
    return { files, error: own?.error ?? above?.error };
  });

  /** Whether anything may be declared for a file in the directory, or be wrong there. */
  appliesIn(directory: BytePath): boolean {
    const { files, error } = this.scopeAt(directory);
    return files.length > 0 || error !== undefined;
  }

  /** `directory` is a real path. This throws if a line that may bear on the file cannot be read. */
  lineEndOf(directory: BytePath, name: BytePath): DeclaredLineEnd | undefined {
    const { files, error } = this.scopeAt(directory);
    if (error) throw error;
    for (const { sections, below } of files) {
      const path = below + textOfBytes(name);
      const section = sections.find(({ pattern }) => pattern.test(path));
      if (section?.value instanceof Error) throw section.value;
      if (section) return section.value;
    }
    return undefined;
  }
}

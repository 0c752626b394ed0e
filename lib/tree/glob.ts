// Wildcards and braces, as tests of a name or a path. minimatch does the matching, and is loaded only
// for a pattern that needs it.
import { isUtf8 } from 'node:buffer';
import { MulchError, reasonOf } from '../base/errors.js';
import * as load from '../base/lazy.js';
import { LIMITS, overLimit } from '../base/limits.js';
import { textOfBytes, toByteText, type BytePath } from '../base/paths.js';
import { IS_WINDOWS } from '../base/platform.js';
import { isAsciiText, otherForms } from '../base/utf8.js';

export type NameTest = (name: BytePath) => boolean;

// minimatch cuts an expansion short, without a word, at 4 million characters.
const MOST_EXPANDED_CHARACTERS = 3_000_000;

export function hasWildcard(part: string): boolean {
  return /[*?[{\\]/.test(part);
}

function explained<T>(build: () => T): T {
  try {
    return build();
  } catch (cause) {
    throw new MulchError('BAD_FILESPEC', `not a usable pattern: ${reasonOf(cause)}`, { cause });
  }
}

export function expandBraces(pattern: BytePath): BytePath[] {
  if (!pattern.includes('{')) return [pattern];
  const braceExpandMax = LIMITS.braceAlternatives + 1;
  const expanded = explained(() => load.minimatch().braceExpand(pattern, { braceExpandMax }));
  if (
    expanded.length > LIMITS.braceAlternatives ||
    expanded.join('').length > MOST_EXPANDED_CHARACTERS
  ) {
    throw overLimit('the number of alternatives in braces', LIMITS.braceAlternatives);
  }
  return expanded as BytePath[];
}

/** A name in Unicode's other normal forms. A Mac may store `é` as two characters, where the keyboard types one. */
export function otherFormsOf(name: BytePath): BytePath[] {
  const isText = !isAsciiText(name) && isUtf8(Buffer.from(name, 'latin1'));
  return isText ? otherForms(textOfBytes(name)).map((form) => toByteText(form)) : [];
}

/** A test for a name or a path, in any normal form. One that is spelled just like the pattern passes too. */
export function globTest(pattern: BytePath, isAskedToIgnoreCase: boolean): NameTest {
  const ignoreCase = isAskedToIgnoreCase || IS_WINDOWS;
  // The commonest patterns, such as `*.html` and `.git`, go several times as fast without minimatch.
  const [, star, text] = (!ignoreCase && /^(\*?)([\w.-]*)$/.exec(pattern)) || [];
  if (text !== undefined)
    return (name) => (star ? name.endsWith(text) && !name.includes('/') : name === text);
  const options = {
    dot: true,
    nocase: ignoreCase,
    nobrace: true,
    noext: true,
    nonegate: true,
    nocomment: true,
  };
  const composed = (path: BytePath): string => textOfBytes(path).normalize();
  const glob = explained(() => new (load.minimatch().Minimatch)(composed(pattern), options));
  return (name) => name === pattern || glob.match(composed(name));
}

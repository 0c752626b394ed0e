// Writes the lines that name a file in a unified diff, in the form that `git apply` and `patch -p1` accept.
import type { BytePath } from '../../base/paths.js';

// Nearly all names need neither quotes nor any other change.
const PLAIN_NAME = /^(?!.\/\/)[\w./+-]*$/;

/** As git writes it: quoted if it must be, and with a tab that shows where a name with blanks ends. */
function headerName(given: string, marksBlanks = true): string {
  if (PLAIN_NAME.test(given)) return given;
  // On Windows, a path on another drive stays absolute.
  const name = given.replace(/^(.\/)\//, '$1');
  const octal = (byte: string): string => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  const escaped = name.replace(/["\\]/g, '\\$&').replace(/[^ -~\x80-\xff]/g, octal);
  if (escaped !== name || name.endsWith(' ')) return `"${escaped}"`;
  return marksBlanks && name.includes(' ') ? `${name}\t` : name;
}

/** The lines by which git says that a file is renamed. Once one file has such a header, each needs one. */
export function gitHeader(path: BytePath, newPath: BytePath): string {
  const name = (text: string): string => headerName(text, false);
  const rename = path === newPath ? '' : `rename from ${name(path)}\nrename to ${name(newPath)}\n`;
  return `diff --git ${name(`a/${path}`)} ${name(`b/${newPath}`)}\n${rename}`;
}

/** The lines above the hunks of a file. `newPath` is given in a run that renames. */
export function fileHeader(path: BytePath, newPath?: BytePath): string {
  const names = `--- ${headerName(`a/${path}`)}\n+++ ${headerName(`b/${newPath ?? path}`)}\n`;
  return newPath ? gitHeader(path, newPath) + names : names;
}

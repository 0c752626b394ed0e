// Reads the text of one attributes file, as gitattributes(5) describes it.
import type { MulchError } from '../../base/errors.js';
import { textOfBytes, type BytePath } from '../../base/paths.js';
import { unreadableLine } from '../unreadable-line.js';
import type { GitPattern } from './automaton.js';
import { readPattern } from './wildmatch.js';

export interface Assignment {
  readonly name: string;
  /** True for `name`, false for `-name`, and undefined for `!name`. */
  readonly value: string | boolean | undefined;
  readonly file: BytePath;
  readonly line: number;
}

export interface AttributeRule extends GitPattern {
  /** From the last to the first, which is the order in which they count. */
  readonly assignments: readonly Assignment[];
}

export interface AttributesFile {
  readonly rules: AttributeRule[];
  readonly macros: Map<string, readonly Assignment[]>;
  /** About the first line that git would complain of, and pass over. */
  error: MulchError | undefined;
}

// As in git.
const MOST_LINE_BYTES = 2047;
const MACRO = '[attr]';
const NAME = /^[\w.][\w.-]*$/;
// A pattern in the quotes of C, or else the first word; and then the rest of the line.
const LINE = /^[ \t\r]*(?:"((?:[^"\\]|\\[abfnrtv"\\]|\\[0-3][0-7]{2})*)"|([^ \t\r]+))([^]*)/;
const CONTROL_LETTERS = 'abtnvfr';
const BELL = 7;

function unquoted(text: string): string {
  return text.replace(/\\(\d{3}|.)/g, (_, escape: string) => {
    if (escape.length === 3) return String.fromCharCode(parseInt(escape, 8));
    const control = CONTROL_LETTERS.indexOf(escape);
    return control < 0 ? escape : String.fromCharCode(BELL + control);
  });
}

function assignmentOf(word: string, file: BytePath, line: number): Assignment {
  const [, sign, name = '', given] = /^([-!]?)([^=]*)(?:=([^]*))?/.exec(word) ?? [];
  const value = sign === '!' ? undefined : sign === '-' ? false : (given ?? true);
  return { name, value, file, line };
}

export function parseAttributes(
  file: BytePath,
  text: string,
  { ignoresCase, allowsMacros }: { ignoresCase: boolean; allowsMacros: boolean },
): AttributesFile {
  const parsed: AttributesFile = { rules: [], macros: new Map(), error: undefined };

  /** Returns what is wrong with the line, if anything is. */
  const take = (written: string, line: number): string | undefined => {
    const [, quoted, word, rest] = LINE.exec(written) ?? [];
    if (rest === undefined || word?.startsWith('#')) return undefined;
    if (written.includes('\0')) return 'the line holds a NUL; git cannot read UTF-16 here';
    if (written.length > MOST_LINE_BYTES) return 'the line is too long for git';
    const pattern = word ?? unquoted(quoted ?? '');
    const macro = pattern.startsWith(MACRO) ? pattern.slice(MACRO.length) : '';
    const words = rest.match(/[^ \t\r]+/g) ?? [];
    const assignments = words.map((word) => assignmentOf(word, file, line));
    const names = [...(macro ? [macro] : []), ...assignments.map(({ name }) => name)];
    const invalid = names.find((name) => !NAME.test(name));
    if (invalid !== undefined) return `'${textOfBytes(invalid)}' is not a valid attribute name`;
    if (macro && !allowsMacros) return 'git allows a macro only at the top of the repository';
    if (pattern.startsWith('!'))
      return 'git allows no negative pattern here; write \\! for a name that starts with !';
    assignments.reverse();
    if (macro) return void parsed.macros.set(macro, assignments);
    // A pattern for directories says nothing about the files in them.
    const glob = /(^|\/)$/.test(pattern) ? undefined : readPattern(pattern, ignoresCase);
    if (glob) parsed.rules.push({ tokens: glob.tokens, name: glob.name, line, assignments });
    return undefined;
  };

  for (const [index, written] of text.split(/\r?\n/).entries()) {
    const fault = take(written, index + 1);
    if (fault) parsed.error ??= unreadableLine(file, index + 1, fault);
  }
  return parsed;
}

// The sentences about an input that is not what the rules expect.
import type { ContentFacts, ReadingName } from '../base/findings.js';
import { clauses, type Sentences, type Terms } from './terms.js';

/** Each is the rest of a sentence that starts with `FILE:LINE has it`. */
function readings(option: Terms['option']): Record<ReadingName, string> {
  return {
    'without-other-rules': 'where another rule takes or changes it first',
    'all-lines': `outside the chosen lines; a pattern that chooses lines is written with no slashes or line numbers, and ${option('lines')} takes numbers`,
    'within-words': `as part of a longer word; leave out ${option('word')}`,
    'within-exceptions': `only within a text that ${option('notIn')} names`,
    'with-escapes': 'with a line end or a tab for each \\r, \\n and \\t, which are plain text here',
    'any-line-end': `with different line ends; add ${option('anyEol')}`,
    'across-lines': `across lines; add ${option('multiline')}`,
    'other-normal-form': 'in a different Unicode form',
    'any-case': 'in a different letter case',
    'as-pattern': `if the search is read as a regular expression; add ${option('regex')}`,
    'as-plain-string': `if the search is read as a plain string; leave out ${option('regex')}`,
    'as-basic-pattern': `if the search is read in the basic syntax of sed; use ${option('regex')}, and no backslash before ( ) { } + ? |`,
    'any-space': 'with different white space',
    'any-space-and-case': 'with different white space and in a different letter case',
    'any-case-in-all-lines': 'in a different letter case, and outside the chosen lines',
  };
}

export const ABOUT_INPUTS: Sentences<ContentFacts> = {
  compressed: ({ format, reader }, { option, advice }) =>
    `this input is compressed with ${format}, so its text cannot be read; ${advice.decompress(format, reader)}; if its bytes are meant, add ${option('encoding', 'bytes')}`,
  'doubled-crs': (_, { option }) =>
    `this input has CRLF line ends, and the rules double their CRs; to convert line ends, use ${option('eol', 'crlf')}; if the bytes are meant, add ${option('encoding', 'bytes')}`,
  'other-normal-form': ({ typed, found }, { option }) =>
    `this input has ${typed} in another normal form of Unicode, which a pattern does not match; search for a plain string, or write (?:${typed}|${found}) for both forms; if just the one is meant, add ${option('encoding', 'utf-8')}`,
  'rule-in-code-page': () =>
    'a rule holds text in a code page, but this input is UTF-8; save the control file as UTF-8',
  'input-not-utf8': (_, { option }) =>
    `a rule holds non-ASCII text, but this input is not UTF-8; name its encoding, as in ${option('encoding', 'windows-1252')}`,
  'high-bytes-in-pattern': (_, { option }) =>
    `\\x80 to \\xFF in a pattern are characters, and this input is not UTF-8; add ${option('encoding', 'latin1')} to match its bytes`,
  'bytes-in-wide-text': ({ encoding, rule }, { option }) =>
    `this input is ${encoding}, but rule ${rule + 1} names bytes, which makes all rules match bytes; run that rule in a call of its own, or add ${option('encoding', 'bytes')} if that is meant`,
  'wide-text-without-bom': ({ guess, hasNoMatch }, { option }) =>
    `${hasNoMatch ? 'nothing matched, and ' : ''}this looks like UTF-16 without a BOM; try ${option('encoding', guess)}`,
  'stretch-without-end': (_, { option }) =>
    `${option('before')} matches no line, so the search went on to the end of the input; if that is meant, leave it out`,
  'held-line': ({ isForStretch }, { option }) =>
    `a line, which ${(isForStretch ? ['after', 'before'] : ['onlyLines', 'skipLines']).map((name) => option(name)).join(' and ')} hold whole,`,
  'not-text': ({ reason }, { option }) =>
    reason === 'wide-text'
      ? `left as it is, because it is UTF-16 or UTF-32 and a rule names bytes; if its bytes are meant, add ${option('encoding', 'bytes')}`
      : `left as it is, because ${reason === 'declared-binary' ? '.gitattributes marks it as binary' : 'it is a binary file'}, which a replacement can corrupt; if that is meant, add ${option('binary')}`,
  'no-value': ({ name, message, hasUnreadFile }, { option }) =>
    clauses(
      `${name} has no value${message ? `: ${message}` : ''}`,
      hasUnreadFile
        ? `to read it from the file that ${name}_FILE names, add ${option('secretFiles')}`
        : !message && `set ${name}, or write ${name}:- and a default`,
    ),
  'faulty-placeholder': ({ name }) =>
    `the placeholder for ${name} is not closed, is too long, or has an operator other than - = + ?; to keep one that starts with $, write $$`,
  'value-not-utf8': ({ name }, { option }) =>
    `the variable ${name} is not UTF-8 (or holds U+FFFD), so it cannot be received whole; put its value in a file, name that in ${name}_FILE, and add ${option('secretFiles')}`,
  'not-copied': ({ isLink }, { option }) =>
    isLink
      ? `not copied, because it is a symlink; see ${option('follow')}`
      : 'not copied, because it is not a regular file',
  'is-a-directory': (_, { advice }) =>
    `is a directory; for the files in it, ${advice.enterDirectory}`,
  'would-match': ({ reading, canIgnoreCase }, { option }) =>
    clauses(readings(option)[reading], canIgnoreCase && `add ${option('ignoreCase')}`),
};

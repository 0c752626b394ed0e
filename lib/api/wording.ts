// The parts below the library give advice in the words of the commands. This puts an error in those of the library.
import { MulchError, toMulchError } from '../base/errors.js';

const SHORT_FLAGS: Readonly<Record<string, string>> = {
  I: 'ignoreCase',
  w: 'word',
  U: 'multiline',
  z: 'nullData',
};

const PHRASES: readonly (readonly [RegExp, string])[] = [
  [/restbak -C (\S+|'.*?') --run (\d+)/g, "undo({ directory: '$1', run: $2 })"],
  [/restbak -C (\S+|'.*?')/g, "undo({ directory: '$1' })"],
  [/restbak --run (\d+) --force/g, 'undo({ run: $1, force: true })'],
  [/restbak --run (\d+)/g, 'undo({ run: $1 })'],
  [/restbak --list/g, 'listRuns()'],
  [/restbak --clean/g, 'clean()'],
  [/(?<!command )\brestbak (FILESPEC|-S)/g, 'the command restbak $1'],
  [/(?<!command |\/)\brestbak\b(?! --run)/g, 'undo()'],
  [/use mulch -r, filetree -S or replall -S/, 'pass filetree(directory, { subdirectories: true })'],
  [/; for a NUL-delimited file list, use -0/, ''],
  [
    /to count a plain string, use -c .*|give OLD and NEW as plain strings \(-c OLD counts\)/,
    'give { search, replacement } for plain strings',
  ],
  [/ with -X (\S+)/, ' with the exclude of filetree()'],
  [/--no-backup/g, 'backup: false'],
  [/--(backup|encoding) ([\w-]+)/g, "$1: '$2'"],
];

const FLAG = /(?<=^|[ (])(?:--([a-z]+(?:-[a-z]+)?)|-([IwUz]))(?=$|[ ,;)])/g;
const KNOWN =
  /^(force|binary|header|simultaneous|regex|lines|after|before|styles|move|expect(-each)?|rename(-only)?|keep-inode|any-eol|case-styles|preserve-case|max-count|(only|skip)-lines)$/;

function inLibraryWords(message: string): string {
  return PHRASES.reduce((text, [phrase, own]) => text.replace(phrase, own), message).replace(
    FLAG,
    (flag, long: string | undefined, short: string) =>
      long === undefined
        ? (SHORT_FLAGS[short] ?? flag)
        : KNOWN.test(long)
          ? long.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())
          : flag,
  );
}

/** Errors that quote the caller's own text or code stay as they are. @internal */
export function reworded(cause: unknown): MulchError {
  const error = toMulchError(cause);
  const reason = inLibraryWords(error.reason);
  if (reason === error.reason || ['CALLBACK', 'UNEXPECTED'].includes(error.code)) return error;
  return new MulchError(error.code, reason, { path: error.path, cause: error.cause });
}

/** For a `catch`. What a caller's own iterator or function has thrown passes unchanged. @internal */
export function rethrowReworded(error: unknown): never {
  throw error instanceof MulchError ? reworded(error) : error;
}

/** @internal */
export function rewording<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    return rethrowReworded(error);
  }
}

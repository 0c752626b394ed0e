// The commands' words for what a message advises.
import type { Wording } from '../base/findings.js';
import { shellQuote } from '../base/wording.js';
import { wordingIn } from '../messages/wording.js';

/** These are better known by their letters. */
const SHORT_FLAGS: Readonly<Record<string, string>> = {
  regex: '-E',
  ignoreCase: '-I',
  word: '-w',
  multiline: '-U',
  nullData: '-z',
};

export const COMMAND_WORDING: Wording = wordingIn({
  option(name, value) {
    const long = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    const flag = SHORT_FLAGS[name] ?? `--${value === false ? 'no-' : ''}${long}`;
    return typeof value === 'string' ? `${flag} ${value}` : flag;
  },
  quote: shellQuote,
  undo: ({ directory, run, force } = {}) =>
    [
      'restbak',
      directory && `-C ${shellQuote(directory)}`,
      run && `--run ${run}`,
      force && '--force',
    ]
      .filter(Boolean)
      .join(' '),
  advice: {
    listRuns: 'restbak --list',
    clean: 'restbak --clean',
    restoreByName: 'restbak FILESPEC restores files by name',
    restoreTree: (directory) => `restbak -S ${shellQuote(directory)}`,
    withoutJournal: 'to undo this run, name its files: restbak FILESPEC',
    despiteDamagedJournal: 'restbak FILESPEC and restbak --run ID work',
    enterDirectory: 'use mulch -r, filetree -S or replall -S',
    exclude: (name) => `-X ${shellQuote(name)}`,
    decompress: (format, reader) => `use a pipe: ${format} -dc FILE | ${reader} ...`,
    writeInto: (path) =>
      `leave the output file out and end the call with > ${shellQuote(path)}; if it is also the input, use mulch -i --keep-inode instead`,
    giveRule: 'give a rule with --pair or -C',
    givePlainStrings: 'give OLD and NEW as plain strings (-c OLD counts)',
    givePair: 'mulch --pair OLD NEW',
    countPlainString: (text) => `to count a plain string, use -c ${shellQuote(text)}`,
    keepLeadingSlash:
      'Git Bash rewrites a rule that starts with / as a Windows path, so set MSYS_NO_PATHCONV=1 there, or use another delimiter',
    listWithNuls: 'for a NUL-delimited file list, use -0',
    knownSwitches: 'see rxmulch --help',
  },
});

// The library's words for what a message advises. Each entry point of the package imports this file.
import { useWording } from '../base/findings.js';
import { shellQuote } from '../base/wording.js';
import { wordingIn } from '../messages/wording.js';

const PLAIN_STRINGS = 'give { search, replacement } for plain strings';

useWording(
  wordingIn({
    option: (name, value) =>
      value === undefined ? name : `${name}: ${typeof value === 'string' ? `'${value}'` : value}`,
    quote: (text) => JSON.stringify(text),
    undo({ directory, run, force } = {}) {
      const options = [
        directory && `directory: ${JSON.stringify(directory)}`,
        run && `run: ${run}`,
        force && 'force: true',
      ].filter(Boolean);
      return options.length > 0 ? `undo({ ${options.join(', ')} })` : 'undo()';
    },
    advice: {
      listRuns: 'listRuns()',
      clean: 'clean()',
      restoreByName: undefined,
      restoreTree: (directory) => `the command restbak -S ${shellQuote(directory)}`,
      withoutJournal: 'undo() cannot take this run back',
      despiteDamagedJournal: 'undo({ run }) works',
      enterDirectory: 'pass filetree(directory, { subdirectories: true })',
      exclude: () => 'the exclude of filetree()',
      decompress: () => 'decompress it first',
      writeInto: () => 'use editInPlace with keepInode, or a stream',
      giveRule: 'give a rule',
      givePlainStrings: PLAIN_STRINGS,
      givePair: '{ search, replacement }',
      countPlainString: () => PLAIN_STRINGS,
      keepLeadingSlash: undefined,
      listWithNuls: undefined,
      knownSwitches: 'try /C.old.new., /F.old, /L1 or /H1',
    },
  }),
);

// Messages advise in the words of whoever called: a command's flags, or the library's options and functions.
// A process is one or the other, so the choice is made once, and no part below has to pass it on.
import { shellQuote } from './wording.js';

let isCommand = false;

/** The library's words hold, unless a command says this. */
export function speakAsCommand(isOne: boolean): void {
  isCommand = isOne;
}

export function byCaller(forCommand: string, forLibrary: string): string {
  return isCommand ? forCommand : forLibrary;
}

const OPTIONS: Readonly<Record<string, string>> = {
  '-E': 'regex',
  '-I': 'ignoreCase',
  '-w': 'word',
  '-U': 'multiline',
  '-z': 'nullData',
  '--no-backup': 'backup: false',
  restbak: 'undo()',
};

function asOptions(text: string): string {
  return text
    .replace(/--(backup|encoding|eol(?= (?:lf|crlf|auto)\b)) ([\w-]+)/g, "$1: '$2'")
    .replace(
      /--[a-z-]+|\B-[EIwUz]\b|restbak/g,
      (flag) =>
        OPTIONS[flag] ??
        flag.slice(2).replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
    );
}

/** A tag for a message whose flags are options of the same name. Inserted values, such as paths, stay as they are. */
export function worded(texts: TemplateStringsArray, ...values: (string | number)[]): string {
  let message = '';
  for (const [at, text] of texts.entries()) {
    const value = String(values[at] ?? '');
    // The value of a flag is quoted with it.
    const isValueOfFlag = /--(?:backup|encoding) $/.test(text);
    if (isCommand) message += text + value;
    else message += isValueOfFlag ? asOptions(text + value) : asOptions(text) + value;
  }
  return message;
}

/** The call that undoes a run. */
export function undoCall({
  directory,
  run,
  force,
}: {
  directory?: string;
  run?: number;
  force?: boolean;
}): string {
  const parts = [
    directory && byCaller(`-C ${shellQuote(directory)}`, `directory: ${JSON.stringify(directory)}`),
    run && byCaller(`--run ${run}`, `run: ${run}`),
    force && byCaller('--force', 'force: true'),
  ].filter(Boolean);
  return byCaller(`restbak ${parts.join(' ')}`, `undo({ ${parts.join(', ')} })`);
}

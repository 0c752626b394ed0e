// A call as the checks see it, and the ways to write down the one that was probably meant.
import { attempt } from '../../base/errors.js';
import { shellQuote } from '../../base/wording.js';
import { disk } from '../../disk/calls.js';
import { unusedDelimiter } from '../../rules/parse.js';
import type { TreeOptions } from '../../tree/select.js';

/** Each command fills in what it has. */
export interface Call {
  readonly command: string;
  readonly argv: readonly string[];
  /** Rules as they were typed, with the place of those from a control file. */
  readonly ruleTexts?: readonly { readonly text: string; readonly place?: string }[];
  /** OLD and NEW, if they were operands. */
  readonly strings?: { readonly old: string; readonly new: string };
  /** The operands of `replall` that were joined into its replacement. */
  readonly replacementWords?: readonly string[];
  readonly separator?: string;
  readonly files?: readonly string[];
  readonly filespecs?: readonly string[];
  readonly tree?: TreeOptions;
  readonly isRegex?: boolean;
  /** The name after `-o`, in a dry run. */
  readonly unusedOutput?: string;
}

const MOST_FILES_SHOWN = 8;

export function isFile(path: string): boolean {
  return attempt(() => disk.stat(path, { throwIfNoEntry: false }))?.isFile() === true;
}

/** The pattern that a shell most likely made these names from. */
export function patternFor(paths: readonly string[]): string | undefined {
  const partsOf = (path: string): string[] =>
    /^(.*\/)?[^/]*?(\.[^./]+)?$/s.exec(path)?.slice(1) ?? [];
  const [directory, extension] = partsOf(paths[0] ?? '');
  if (paths.some((path) => partsOf(path)[0] !== directory)) return undefined;
  return `${directory ?? ''}*${paths.every((path) => partsOf(path)[1] === extension) ? (extension ?? '') : ''}`;
}

/** Files as words for a shell. Too many to read become their pattern, where that gives just them. */
export function fileWords(paths: readonly string[]): string[] {
  const pattern = paths.length > MOST_FILES_SHOWN ? patternFor(paths) : undefined;
  if (!pattern) return paths.map(shellQuote);
  const [directory, suffix] = [
    pattern.slice(0, pattern.lastIndexOf('*')),
    pattern.slice(pattern.lastIndexOf('*') + 1),
  ];
  const matches = attempt(() =>
    disk.readdir(directory || '.').filter((name) => name.endsWith(suffix) && !name.startsWith('.')),
  );
  return matches?.length === paths.length
    ? [`${directory && shellQuote(directory)}*${suffix && shellQuote(suffix)}`]
    : paths.map(shellQuote);
}

/** The call's flags: all its words but these operands, each of which is dropped once. */
export function flagsOf({ argv }: Call, operands: readonly string[]): string[] {
  const left = [...operands];
  const flags = [];
  for (const word of argv.toReversed()) {
    if (word === left.at(-1)) left.pop();
    else if (word !== '--') flags.push(word);
  }
  return flags.reverse();
}

/** `operands` are quoted already. */
export function written(
  command: string,
  flags: readonly string[],
  operands: readonly string[],
): string {
  const dashes = operands.some((word) => /^'?-./.test(word)) ? ['--'] : [];
  return [command, ...flags.map(shellQuote), ...dashes, ...operands].join(' ');
}

/** The call with one change to its words. */
export function rewritten({ command, argv }: Call, change: (words: string[]) => string[]): string {
  return [command, ...change([...argv]).map(shellQuote)].join(' ');
}

/** OLD and NEW as a rule for `-C`. */
export function asRule(old: string, replacement: string): string {
  const delimiter = unusedDelimiter(old + replacement);
  const escaped = (text: string): string =>
    text.replaceAll('@', '@@').replaceAll(delimiter, `@x${delimiter.charCodeAt(0).toString(16)}`);
  return ['', escaped(old), escaped(replacement), ''].join(delimiter);
}

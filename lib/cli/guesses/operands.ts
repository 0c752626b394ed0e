// Calls that work, and are probably not what was meant. Each keeps its result, and gets a warning
// before the work starts. A check gives its advice, or undefined; it must not cry wolf, and there
// must be a way to write the same call that it lets pass.
import { attempt } from '../../base/errors.js';
import { toBytePath } from '../../base/paths.js';
import { isAsciiText, otherForms } from '../../base/utf8.js';
import { shellQuote } from '../../base/wording.js';
import { disk } from '../../disk/calls.js';
import { exists } from '../../disk/lookup.js';
import { looksLikeAddress, readEscapes } from '../../rules/escapes.js';
import { unusedDelimiter } from '../../rules/parse.js';
import { parseSed } from '../../rules/sed.js';
import { selectsAny } from '../../tree/select.js';
import { MORE, type CommandIo } from '../output/command-io.js';
import {
  asRule,
  fileWords,
  flagsOf,
  isFile,
  patternFor,
  rewritten,
  written,
  type Call,
} from './shell-patterns.js';

type Check = (call: Call) => string | undefined;

// An escape letter and what follows it, where that could be the start of an English word or a package's name.
const RUNS_INTO_WORD =
  /^(?:l[aeiouy][a-z]|lts\b|t[aeiouyhrw][a-z]|ts[a-z-]|c[aeiouyhlrsdk][a-z]|e[a-z]{2}|z[aeiou][a-z]|h[aef][a-z]{2}|x[ae][g-z][a-z])[a-z]*/i;
const ESCAPE = /@(?:[xh][0-9a-f]{1,2}|d\d{1,3}|.)/gis;
const ESCAPE_NAMES: Readonly<Record<string, string>> = {
  c: 'a carriage return',
  l: 'a line end',
  t: 'a tab',
  e: 'ESC',
  z: 'Ctrl-Z',
};

function isCasedAsWord(word: string): boolean {
  return word === word.toUpperCase() || word.slice(1) === word.slice(1).toLowerCase();
}

const escapeRunsIntoWord: Check = (call) => {
  for (const { text, place } of call.ruleTexts ?? []) {
    if (!text.includes('@')) continue;
    const delimiter = text.charAt(0);
    // What follows the third delimiter is a remark.
    const rule = delimiter === '@' ? '' : text.split(delimiter).slice(0, 3).join(delimiter);
    let escapeEnd = -1;
    for (const { 0: escape, index } of rule.matchAll(ESCAPE)) {
      // After another escape, as in `@c@lnext`, it is plain that the writer knows them.
      const word =
        index === escapeEnd
          ? undefined
          : RUNS_INTO_WORD.exec(rule.slice(index + 1).split(delimiter)[0] ?? '')?.[0];
      escapeEnd = index + escape.length;
      if (!word || !isCasedAsWord(word) || looksLikeAddress(rule, index)) continue;
      const hex = `@x${readEscapes(escape).bytes.toString('hex').toUpperCase()}`;
      const meant = `${text.slice(0, index)}@${text.slice(index)}`;
      const advice = place
        ? meant
        : rewritten(call, (words) => words.map((other) => other.replace(text, () => meant)));
      const name = ESCAPE_NAMES[escape.slice(1).toLowerCase()] ?? `the byte ${hex.slice(2)}`;
      return `${place ? `${place}: ` : ''}in @${word}, ${escape} is read as ${name}; for an @, write @@; if the byte is meant, write ${hex}${MORE}${advice}`;
    }
  }
  return undefined;
};

const tableAsControlFile: Check = (call) => {
  const [first] = call.ruleTexts?.filter(({ place }) => place) ?? [];
  const file = first?.place?.replace(/:\d+$/, '');
  if (!first || !file) return undefined;
  const isQuotedPair = /^"[^"]*"[,;\t](?:"[^"]+"|[^"]+)$/.test(first.text);
  const isBarePair = /^[\p{L}\p{N}][^,;\t]*[,;\t][^,;\t]*$/u.test(first.text);
  // A letter may be a delimiter, so that alone shows no table where the line is a whole rule.
  const isWholeRule =
    !/\.[ct]sv$/i.test(file) &&
    first.text.split(first.text.charAt(0)).length === 4 &&
    first.text.endsWith(first.text.charAt(0));
  if (!isQuotedPair && !(isBarePair && !isWholeRule)) return undefined;
  const asPairs = (words: string[]): string[] =>
    words.flatMap((word, index) => {
      if (word === `-f${file}` || word === `--control-file=${file}`) return ['--pairs', file];
      if (words[index + 1] !== file) return word;
      return word === '-f' || word === '--control-file'
        ? '--pairs'
        : [word.replace(/f$/, ''), '--pairs'];
    });
  const meant =
    call.command === 'mulch' ? rewritten(call, asPairs) : `mulch --pairs ${shellQuote(file)}`;
  return `${first.place}: this looks like a row of a table, and is read as a rule whose delimiter is ${first.text.charAt(0)}; for a table, use --pairs; if the rule is meant, give it another delimiter${MORE}${meant}`;
};

/** The advice for an OLD that is a whole command of sed's, or a whole rule. */
function callForCommand(call: Call, text: string, files: readonly string[]): string | undefined {
  const flags = flagsOf(call, [text, ...files]);
  const sed = parseSed(text, call.isRegex === true);
  if (sed) {
    const meant = written(
      call.command,
      [...flags, ...sed.flags],
      [shellQuote(sed.old), shellQuote(sed.new), ...fileWords(files)],
    );
    return `${shellQuote(text)} is a command for sed; mulch takes OLD and NEW${sed.isGlobal ? '' : ', and changes every match in a line'}${MORE}${meant}`;
  }
  const isRule = /^([^\w\s\\])(?:(?!\1).)+\1(?:(?!\1).)*\1$/s.test(text);
  return isRule
    ? `${shellQuote(text)} looks like a rule, which needs -C${MORE}${written(call.command, [...flags, '-C', text], fileWords(files))}`
    : undefined;
}

function asMeant({ old, new: replacement }: NonNullable<Call['strings']>): string {
  return `if ${shellQuote(replacement)} is meant as NEW, write -C ${shellQuote(asRule(old, replacement))}`;
}

/** A shell's pattern gives names of one directory, in order and each once, and all that it has of their kind. */
function isFirstOfFiles(first: string, files: readonly string[], old: string): boolean {
  const pattern =
    files.length > 0 && !files.includes(first) ? patternFor([first, ...files]) : undefined;
  const [next = ''] = files;
  if (!pattern || (first > next && first.localeCompare(next) > 0)) return false;
  if (!pattern.endsWith('*')) return !old.endsWith(pattern.slice(pattern.lastIndexOf('*') + 1));
  return (
    attempt(
      () =>
        disk.readdir(pattern.slice(0, -1) || '.').filter((name) => !name.startsWith('.')).length,
    ) ===
    files.length + 1
  );
}

const fileTakenAsNew: Check = (call) => {
  const { strings, files = [] } = call;
  if (!strings || call.command !== 'mulch' || !isFile(strings.new)) return undefined;
  const all = [strings.new, ...files];
  // With more files, a path such as /usr/lib/ can well be OLD. Only sed's form is sure then.
  const command =
    files.length === 0 ||
    /^s|^\/[^/]*[^\w/][^/]*\/d$/.test(strings.old) ||
    isFirstOfFiles(strings.new, files, strings.old)
      ? callForCommand(call, strings.old, all)
      : undefined;
  if (command)
    return `the file ${shellQuote(strings.new)} is taken as NEW (${asMeant(strings)}); ${command}`;
  if (!isFirstOfFiles(strings.new, files, strings.old)) return undefined;
  const meant = written('mulch', flagsOf(call, [strings.old, ...all]), [
    shellQuote(strings.old),
    'NEW',
    ...fileWords(all),
  ]);
  return `NEW is ${shellQuote(strings.new)}, which looks like the first of the files, so NEW may be missing; ${asMeant(strings)}${MORE}${meant}`;
};

const strayWordInReplacement: Check = (call) => {
  const { replacementWords: words = [], separator, strings, filespecs = [] } = call;
  const last = words.at(-1);
  if (!strings || last === undefined || (words.length === 1 && last !== separator))
    return undefined;
  const firstFile =
    words.findLastIndex((word, index) => index === 0 || !(isFile(word) || /^\*\.\w+$/.test(word))) +
    1;
  const stray = last === separator ? [last] : words.slice(firstFile);
  // A lone separator may well be the replacement, as in: replall f / '\' / /
  if (stray.length === 0 || stray.length === words.length) return undefined;
  const kept = words.slice(0, -stray.length).join(' ');
  const meant = rewritten(call, (argv) => {
    const start = argv.lastIndexOf(last) - words.length + 1;
    const end = argv.indexOf(separator ?? '', argv.indexOf(filespecs.at(-1) ?? '') + 1);
    return argv
      .toSpliced(start, words.length, kept)
      .toSpliced(end, 0, ...(last === separator ? [] : stray));
  });
  const cause =
    last === separator ? `it needs no closing ${separator}` : 'all files stand before the strings';
  return `the replacement is read as ${shellQuote(strings.new)}, because ${cause}; if that is meant, quote it as one word${MORE}${meant}`;
};

const expandedPattern: Check = (call) => {
  const { filespecs = [], tree } = call;
  if (!tree?.subdirectories || filespecs.length === 0 || !filespecs.every(isFile)) return undefined;
  const pattern = patternFor(filespecs);
  const [first = ''] = filespecs;
  const meant =
    pattern &&
    rewritten(call, (words) => words.toSpliced(words.indexOf(first), filespecs.length, pattern));
  const exact = shellQuote(first.replace(/[^/]*$/, '**/$&'));
  return `-S looks only for these very names; if the shell expanded a pattern, quote it, as in '*.html'; if the names are meant, write them as ${exact}${meant ? MORE + meant : ''}`;
};

const quotedPatternAsFile: Check = (call) => {
  const { strings, files = [] } = call;
  const pattern = files.find((file) => /[*?]/.test(file) && !exists(toBytePath(file)));
  if (pattern === undefined) return undefined;
  const cause = `${call.command} takes the names of files, and the shell does not expand ${shellQuote(pattern)} in quotes`;
  const flags = flagsOf(call, [...(strings ? [strings.old, strings.new] : []), ...files]);
  if (!strings)
    return `${cause}${MORE}${written(
      call.command,
      flags,
      files.map((file) => file.replace(/[^*?]+/g, shellQuote)),
    )}`;
  const editing = flags.flatMap((flag) =>
    flag === '--in-place' || flag === '-i' ? [] : flag.replace(/^(-[a-zA-Z]*?)i/, '$1'),
  );
  const separator = unusedDelimiter(strings.old + strings.new);
  const meant = written(
    'replall',
    editing,
    [...files, separator, strings.old, separator, strings.new].map(shellQuote),
  );
  return `${cause}; leave the quotes out, or edit in place with replall${MORE}${meant}`;
};

const outputInDryRun: Check = (call) => {
  const { unusedOutput: name } = call;
  if (name === undefined) return undefined;
  const withoutDryRun = (words: string[]): string[] =>
    words.flatMap((word) =>
      word === '-n' || word === '--dry-run'
        ? []
        : word.replace(/^(-[a-zA-Z]*?)n(?=[a-zA-Z]*$)/, '$1'),
    );
  return `-n writes nothing, so -o is ignored; to keep the diff, write > ${shellQuote(name)} in its place; to write the result, leave -n out${MORE}${rewritten(call, withoutDryRun)}`;
};

const nameInOtherForm: Check = (call) => {
  const selects = (filespec: string): boolean =>
    call.tree ? selectsAny(filespec, call.tree) : exists(toBytePath(filespec));
  const names = [...(call.filespecs ?? []), ...(call.files ?? [])];
  for (const name of names.filter((name) => !isAsciiText(name) && !exists(toBytePath(name)))) {
    const other = otherForms(name).find(({ text }) => !names.includes(text) && selects(text));
    if (other)
      return `a name here has ${shellQuote(name)} in ${other.description}, which does not match${MORE}${rewritten(call, (words) => words.flatMap((word) => (word !== name ? word : selects(name) ? [name, other.text] : other.text)))}`;
  }
  return undefined;
};

const CHECKS: readonly Check[] = [
  escapeRunsIntoWord,
  tableAsControlFile,
  fileTakenAsNew,
  strayWordInReplacement,
  expandedPattern,
  quotedPatternAsFile,
  outputInDryRun,
  nameInOtherForm,
];

export function warnOfSlips(facts: Omit<Call, 'command' | 'argv'>, io: CommandIo): void {
  const call = { ...facts, command: io.command, argv: io.argv };
  for (const check of CHECKS) {
    const advice = check(call);
    if (advice) io.warn(advice);
  }
}

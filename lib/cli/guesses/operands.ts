// Guesses about operands that are in the wrong place, or that the shell has not treated as the user
// expected.
import { toBytePath } from '../../base/paths.js';
import { IS_WINDOWS } from '../../base/platform.js';
import { isAsciiText, otherForms } from '../../base/utf8.js';
import { shellQuote } from '../../base/wording.js';
import { exists } from '../../disk/lookup.js';
import { unusedDelimiter } from '../../rules/parse.js';
import { parseSed } from '../../rules/sed.js';
import { selectsAny, type TreeOptions } from '../../tree/select.js';
import { asRule, flagToken, type CommandLine } from '../command-line.js';
import type { Advice, Guess } from './guess.js';
import { hasConsequences } from './rule-flags.js';
import {
  expansionOf,
  fileOperands,
  isFile,
  isFirstOfFiles,
  patternFor,
  startHolds,
  unquoted,
} from './shell-patterns.js';

/** What a command has made of its operands. Each fills in what it has. */
export interface Operands {
  /** OLD and NEW, if they were operands. */
  readonly strings?: { readonly old: string; readonly new: string };
  /** The operands of `replall` that were joined into its replacement. */
  readonly replacementWords?: readonly string[];
  readonly separator?: string;
  readonly files?: readonly string[];
  readonly filespecs?: readonly string[];
  readonly tree?: TreeOptions;
}

/** For an OLD that is a whole command of sed's, or a whole rule. */
function oldAsCommand(
  old: string,
  files: readonly string[],
  call: CommandLine,
): Advice | undefined {
  const sed = parseSed(old, call.has('regex') || call.has('multiline'));
  if (sed)
    return {
      says: `${shellQuote(old)} is a command for sed; mulch takes OLD and NEW${sed.isGlobal ? '' : ', and changes every match in a line'}`,
      suggests: [
        call.followedBy(
          ...sed.flags.map((flag) => flagToken(flag)),
          sed.old,
          sed.new,
          ...fileOperands(files),
        ),
      ],
    };
  if (!/^([^\w\s\\])(?:(?!\1).)+\1(?:(?!\1).)*\1$/s.test(old)) return undefined;
  return {
    says: `${shellQuote(old)} looks like a rule, which needs -C`,
    suggests: [call.followedBy(flagToken('-C', old), ...fileOperands(files))],
  };
}

/** The flag that stands right after an operand, where it may have been meant as the next one, and the call without it. */
function flagAfterOperand(
  call: CommandLine,
  index: number,
): { text: string; rest: CommandLine } | undefined {
  const operand = call.tokens.filter(({ flag }) => !flag).at(index);
  const [first, ...after] = operand ? call.tokens.slice(call.tokens.indexOf(operand) + 1) : [];
  if (!first?.flag) return undefined;
  const end = after.findIndex(({ isClustered }) => !isClustered);
  const word = [first, ...after.slice(0, end < 0 ? undefined : end)];
  if (word.some(({ text }) => text !== undefined)) return undefined;
  return {
    text: word
      .map(({ spelling = '', isClustered }) => spelling.slice(isClustered ? 1 : 0))
      .join(''),
    rest: call.changing((token) => (word.includes(token) ? [] : token)),
  };
}

/** In `replall f / OLD / --quiet`, the last word is an option, so OLD is deleted. */
export const missingReplacement: Guess<Operands> = ({ replacementWords, strings }, call) => {
  if (replacementWords?.length !== 0 || !strings || call.isLiteral(-1)) return undefined;
  const swallowed = flagAfterOperand(call, -1);
  return {
    says: `the replacement is missing; if it starts with a dash, put -- before the operands; to delete ${shellQuote(strings.old)}, write ''`,
    suggests: [
      swallowed?.rest.followedBy(...call.operands, swallowed.text),
      IS_WINDOWS ? call.literally() : call.followedBy(...call.operands, ''),
    ],
    onlyWarns: !hasConsequences(call),
  };
};

export const sedCommandAlone: Guess<string> = (old, call) => {
  const sed = parseSed(old, call.has('regex'));
  if (!sed) return undefined;
  const meant = call
    .changing((token) => (token.flag ? flagToken(`--${token.flag}`, token.text) : token))
    .followedBy(...sed.flags.map((flag) => flagToken(flag)), sed.old, sed.new);
  return { says: `that is a command for sed, and mulch takes OLD and NEW: ${meant.toString()}` };
};

export const countOrRule: Guess<string> = (old) => ({
  says: `to count, use -c ${shellQuote(old)}; if that is a rule, use -C ${shellQuote(old)}`,
});

/** Whether the NEW of a call with `-r`, which names something that exists, was probably meant as a PATH. */
function isPathOfTree(
  strings: NonNullable<Operands['strings']>,
  files: readonly string[],
  call: CommandLine,
): boolean {
  // One path may well be replaced by another.
  if (call.hasAny(['rename', 'rename-only', 'move']) || files.includes(strings.new)) return false;
  if (strings.old.includes('/') && strings.new.includes('/')) return false;
  if (isFile(strings.new)) return startHolds(strings.new, strings.old);
  // Where a PATH follows, only a shell that drops arguments makes a slip likely.
  return files.length === 0 || IS_WINDOWS;
}

/** What may have been meant where NEW names a file, apart from that very name. */
function otherReadingOfNew({ strings, files }: Operands, call: CommandLine): Advice | undefined {
  // Under -r, NEW may as well be the only PATH, and a directory.
  const isRecursive = call.has('recursive');
  if (!strings || !files || !(isRecursive ? exists(toBytePath(strings.new)) : isFile(strings.new)))
    return undefined;
  const all = [strings.new, ...files];
  const isFirst = isFirstOfFiles(strings.new, files, strings.old);
  // With more files, a path such as /usr/lib/ can well be OLD. Only sed's form is sure then.
  const mayBeCommand =
    files.length === 0 || isFirst || /^s|^\/[^/]*[^\w/][^/]*\/d$/.test(strings.old);
  const command = mayBeCommand && isFile(strings.new) && oldAsCommand(strings.old, all, call);
  if (command)
    return {
      ...command,
      says: `the file ${shellQuote(strings.new)} stands where NEW does; ${command.says}`,
    };
  const swallowed = flagAfterOperand(call, 0);
  if (swallowed && (files.length > 0 || isRecursive) && !files.includes(strings.new))
    return {
      says: `the ${isFile(strings.new) ? 'file' : 'directory'} ${shellQuote(strings.new)} stands where NEW does, because ${swallowed.text} is an option; to use that as NEW, put -- before it`,
      suggests: [swallowed.rest.followedBy(strings.old, swallowed.text, ...fileOperands(all))],
    };
  const isLikeTheOthers =
    files.length > 0 && !files.includes(strings.new) && startHolds(strings.new, strings.old);
  const isMisplaced = isFile(strings.new) && (isFirst || isLikeTheOthers);
  if (!isMisplaced && !(isRecursive && isPathOfTree(strings, files, call))) return undefined;
  // PowerShell before 7.3 drops an empty argument.
  const deletion = IS_WINDOWS ? [flagToken('-C', asRule(strings.old, ''))] : [strings.old, ''];
  return {
    says: `${shellQuote(strings.new)} looks like ${isMisplaced ? 'the first of the files' : 'a PATH to search'}, so NEW may be missing; to delete OLD, NEW must be empty`,
    suggests: [[strings.old, 'NEW'], deletion].map((rule) =>
      call.followedBy(...rule, ...fileOperands(all)),
    ),
  };
}

/** `mulch -i old *.txt` would write the first file's name into all the others. */
export const fileTakenAsNew: Guess<Operands> = (operands, call) => {
  const { strings, files = [] } = operands;
  const advice = !call.isLiteral(1) && otherReadingOfNew(operands, call);
  if (!strings || !advice) return undefined;
  return {
    says: `${advice.says}; if ${shellQuote(strings.new)} is meant as NEW, put -- before OLD`,
    suggests: [
      ...(advice.suggests ?? []),
      call.followedBy(strings.old, strings.new, ...fileOperands(files)).literally(),
    ],
    onlyWarns: !hasConsequences(call),
  };
};

/** `replall` joins all its last operands, also a closing separator or a file that stands there. */
export const strayWordInReplacement: Guess<Operands> = (operands, call) => {
  const { replacementWords: words = [], separator, strings, filespecs = [] } = operands;
  if (!strings || separator === undefined || words.length < 2) return undefined;
  if (call.isLiteral(-words.length)) return undefined;
  const isClosed = words.at(-1) === separator;
  const isWord = (word: string, index: number): boolean =>
    index === 0 || !(isFile(word) || /^\*\.\w+$/.test(word));
  const files = isClosed ? [] : words.slice(words.findLastIndex(isWord) + 1);
  if (!isClosed && files.length === 0) return undefined;
  const stray = isClosed ? separator : files.join(' ');
  const meant = strings.new.slice(0, -stray.length - 1);
  const cause = isClosed
    ? `it needs no closing ${separator}`
    : 'all files must come before the strings';
  return {
    says: `the replacement would be ${shellQuote(strings.new)}, because ${cause}; if that is meant, quote it as one word`,
    suggests: [
      call.followedBy(...filespecs, ...files, separator, strings.old, separator, meant),
      call.followedBy(...filespecs, separator, strings.old, separator, strings.new),
    ],
    onlyWarns: !hasConsequences(call),
  };
};

/** In `filetree -S *.html`, the shell leaves only the names that it finds here. */
export const expandedPattern: Guess<Operands> = ({ filespecs = [], tree }, call) => {
  const [first] = filespecs;
  if (!tree?.subdirectories || first === undefined || !filespecs.every(isFile)) return undefined;
  const below = (filespec: string): string => filespec.replace(/[^/]*$/, '*/$&');
  if (call.isLiteral(0) || filespecs.every((name) => selectsAny(below(name), tree)))
    return undefined;
  const pattern = patternFor(filespecs);
  const isAllHere = pattern && expansionOf(pattern)?.length === filespecs.length;
  if (!isAllHere || !selectsAny(below(pattern), tree)) return undefined;
  return {
    says: `-S looks only for exactly these names, and ${shellQuote(pattern)} would select more; if the shell expanded a pattern, quote it; if the names are meant, put -- before them`,
    suggests: [
      call.followedBy(pattern, ...call.operands.slice(filespecs.length)),
      call.literally(),
    ],
    // One name is as likely to be typed as to come from a pattern.
    onlyWarns: filespecs.length === 1 || !hasConsequences(call),
  };
};

export const quotedPatternAsFile: Guess<Operands> = ({ strings, files = [] }, call) => {
  const patterns = files.filter((file) => /[*?]/.test(file) && !exists(toBytePath(file)));
  const [pattern] = patterns;
  if (pattern === undefined || IS_WINDOWS) return undefined;
  const says = `${call.command} takes the names of files, and the shell does not expand ${shellQuote(pattern)} in quotes`;
  if (call.has('recursive'))
    return {
      says: `${says}; -g takes a pattern`,
      suggests: [
        call.changing((token) =>
          !token.flag && patterns.includes(token.text ?? '') ? flagToken('-g', token.text) : token,
        ),
      ],
    };
  if (!strings) return { says, suggests: [call.followedBy(...files.map(unquoted))] };
  const separator = unusedDelimiter(strings.old + strings.new);
  return {
    says: `${says}; leave the quotes out, or edit in place with replall`,
    suggests: [
      call.has('in-place')
        ? call
            .as('replall')
            .without('in-place')
            .followedBy(...files, separator, strings.old, separator, strings.new)
        : undefined,
      call.followedBy(strings.old, strings.new, ...files.map(unquoted)),
    ],
  };
};

/** A Mac may store `é` as two characters, where the keyboard types one. */
export const nameInOtherForm: Guess<Operands> = ({ files = [] }, call) => {
  const isThere = (name: string): boolean => exists(toBytePath(name));
  const meant = new Map<string | undefined, string | undefined>(
    files
      .filter((name) => !isAsciiText(name) && !isThere(name))
      .map((name) => [name, otherForms(name).find(isThere)]),
  );
  const [typed] = [...meant].find(([, other]) => other) ?? [];
  if (typed === undefined) return undefined;
  return {
    says: `there is no ${shellQuote(typed)}, but a name that looks the same in another normal form of Unicode`,
    suggests: [
      call.changing((token) =>
        token.flag ? token : { ...token, text: meant.get(token.text) ?? token.text },
      ),
    ],
  };
};

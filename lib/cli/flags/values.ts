// The plain values that the shared flags stand for: the parts from which commands build their requests.
import { usageError, type MulchError } from '../../base/errors.js';
import { toBytePath } from '../../base/paths.js';
import { backupPlace, type EditOptions } from '../../edit/edit-options.js';
import { OPTION_ENTRIES, type ValueType } from '../../options/option-table.js';
import { resolveOptions } from '../../options/options.js';
import type { EngineOptions } from '../../engine/passes.js';
import { reversed, textRule } from '../../rules/rule.js';
import type { InputRequest } from '../input/inputs.js';
import type { RuleSource } from '../input/rule-files.js';
import type { InPlaceOptions } from '../jobs/in-place.js';
import type { Reporting } from '../jobs/report.js';
import { MATCH_FLAGS, type MatchFlag } from './matching.js';
import type { Arguments } from './parse.js';
import type { EDITING, PRUNING, SAFETY } from './shared.js';

/** Node has already replaced the bytes of an argument that is not UTF-8, so acting on it would do harm. */
export function requireUtf8(text: string, advice: string): string {
  if (!text.includes('\ufffd')) return text;
  throw usageError(
    `an argument is not UTF-8 (or holds U+FFFD), and cannot be received whole; ${advice}`,
  );
}

type ValueReader = (args: Arguments, flag: string) => unknown;

const READERS: Readonly<Record<ValueType, ValueReader>> = {
  switch: (args, flag) => args.has(flag),
  number: (args, flag) => args.number(flag),
  range: (args, flag) => args.value(flag),
  text: (args, flag) => args.value(flag),
  pattern: (args, flag) => requireUtf8(args.value(flag) ?? '', 'write such bytes as \\udcNN'),
  list: (args, flag) => args.values(flag),
};

export function matchOptions(
  args: Arguments<MatchFlag | 'pairs' | 'pair' | 'move' | 'binary'>,
): EngineOptions {
  const given = OPTION_ENTRIES.filter(([name]) => args.has(MATCH_FLAGS[name].flag));
  return resolveOptions({
    ...Object.fromEntries(
      given.map(([name, { type }]) => [name, READERS[type](args, MATCH_FLAGS[name].flag)]),
    ),
    wholeDottedNames: args.has('move'),
    binary: args.has('binary'),
    ...(args.firstOf('pairs', 'pair') && { simultaneous: true }),
  });
}

export function pairSources(args: Arguments<string>): RuleSource[] {
  const header = args.has('header');
  if (header && !args.has('pairs'))
    throw usageError('--header skips the first row of a table, so it needs --pairs FILE');
  const [regex, pairs] = [args.firstOf('regex', 'multiline'), args.firstOf('pairs', 'pair')];
  if (regex && pairs)
    throw usageError(
      `${pairs} reads plain strings, so it cannot be combined with ${regex}; put patterns in a control file`,
    );
  const advice = 'put such bytes in a table for --pairs, or in a file for --with-file';
  return args.tokens.flatMap(({ flag, text = '', second = '' }): RuleSource | [] => {
    if (flag !== 'pair') return flag === 'pairs' ? { kind: 'pairs', name: text, header } : [];
    const rules = [textRule(requireUtf8(text, advice), requireUtf8(second, advice))];
    return { kind: 'given', rules: args.has('reverse') ? reversed(rules) : rules };
  });
}

export function pruningOptions(args: Arguments<keyof typeof PRUNING>): {
  exclude: string[];
  gitignore: boolean;
  maxDepth?: number;
} {
  return {
    exclude: args.values('exclude'),
    gitignore: args.has('gitignore'),
    maxDepth: args.number('max-depth'),
  };
}

export function safetyOptions(args: Arguments<keyof typeof SAFETY>): EditOptions {
  const place = args.value('backup');
  if (place !== undefined && args.has('no-backup'))
    throw usageError(
      '--backup says where the backup goes, and --no-backup that there is none; give one of them',
    );
  const backup = place === undefined ? undefined : backupPlace(place, '--backup');
  return {
    backup: args.has('no-backup') ? false : backup,
    sync: !args.has('no-sync'),
    keepTimes: args.has('keep-times'),
    keepInode: args.has('keep-inode'),
  };
}

export function inPlaceOptions(
  args: Arguments<keyof typeof EDITING | 'encoding' | 'check' | 'threads'>,
): InPlaceOptions {
  const [dryRun, asking] = [
    args.firstOf('dry-run', 'check'),
    args.firstOf('confirm', 'confirm-each'),
  ];
  if (dryRun && asking)
    throw usageError(`${dryRun} writes nothing, so ${asking} has nothing to ask; give one of them`);
  if (args.has('confirm') && args.has('confirm-each'))
    throw usageError(
      '--confirm asks for each file, and --confirm-each for each match; give one of them',
    );
  if (args.has('rename') && args.has('rename-only'))
    throw usageError(
      '--rename changes contents and names, and --rename-only just names; give one of them',
    );
  return {
    ...safetyOptions(args),
    dryRun: dryRun !== undefined,
    listsPlaces: args.has('check') && !args.has('dry-run'),
    confirm: args.has('confirm') ? 'files' : asking ? 'matches' : undefined,
    rename: args.has('rename-only') ? 'only' : args.has('rename') || args.has('move'),
    move: args.has('move'),
    threads: args.number('threads'),
    follow: args.has('follow'),
    binary: args.has('binary'),
  };
}

export function reportingOptions(args: Arguments<string>): Reporting {
  const [format, other] = (['list', 'total', 'json'] as const).filter((name) => args.has(name));
  if (other) throw usageError(`--${format} and --${other} both print to stdout; give one of them`);
  return {
    format,
    pathEnd: args.has('null') ? '\0' : '\n',
    requireMatch: args.has('require-match'),
    check: args.has('check'),
    verbose: args.has('verbose'),
    quiet: args.has('quiet'),
  };
}

export function stdinTwice(): MulchError {
  return usageError('stdin cannot carry both the rules and the input; name a FILE');
}

function projectRequest(args: Arguments, operands: readonly string[]): InputRequest {
  const rival = args.firstOf('files', 'files-from');
  if (rival) throw usageError(`-r finds its files itself, so it cannot be combined with ${rival}`);
  if (operands.includes(''))
    throw usageError('a PATH is empty; for the current directory, write . or nothing');
  const options = {
    only: args.firstOf('rename', 'rename-only', 'move') ? undefined : ('files' as const),
    gitignore: !args.has('no-ignore'),
    globs: args.values('glob'),
    exclude: args.values('exclude'),
    follow: args.has('follow'),
  };
  return { kind: 'project', paths: operands.map(toBytePath), options };
}

/** `unclearWith` names a flag with which a listing on a pipe could be meant as a list or as text. */
export function inputRequest(
  args: Arguments,
  operands: readonly string[],
  unclearWith?: string,
): InputRequest {
  if (args.has('recursive')) return projectRequest(args, operands);
  const choosing = args.firstOf('glob', 'exclude', 'no-ignore');
  if (choosing)
    throw usageError(
      `${choosing} chooses among the files of -r; for a list, filetree chooses them`,
    );
  const from = args.value('files-from');
  const nulDelimited = args.has('null');
  if (!args.has('files') && from === undefined && !(nulDelimited && operands.length === 0)) {
    return operands.length > 0
      ? { kind: 'operands', paths: operands.map(toBytePath) }
      : { kind: 'stdin', unclearWith };
  }
  if (operands.length > 0)
    throw usageError(`a list of files and a FILE operand (${operands[0]}) cannot be combined`);
  if (args.has('files') && from !== undefined)
    throw usageError('give --files or --files-from, not both');
  return { kind: 'list', from: from === undefined ? undefined : toBytePath(from), nulDelimited };
}

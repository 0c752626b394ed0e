import { toBytePath } from '../../../base/paths.js';
import { shellQuote } from '../../../base/wording.js';
import { leadsSomewhere } from '../../../disk/lookup.js';
import { readRule } from '../../../rules/parse.js';
import { plainRule, reversed, swapSides, type Rule } from '../../../rules/rule.js';
import { visibleRules } from '../../../rules/visible.js';
import { requireUtf8, type Arguments } from '../../flags/parse.js';
import { namesList } from '../../input/inputs.js';
import { readControlFile, readReplacementFile } from '../../input/rule-files.js';
import { usageError, type CommandIo } from '../../output/command-io.js';
import { isTerminal, STDIN } from '../../terminal/terminal.js';
import type { MulchOption } from './flags.js';

/** The rules that a `mulch` command line gives. */
export interface RulePlan {
  /** Sets of rules that each run by themselves. Only several `-F` make more than one. */
  readonly columns: Rule[][];
  readonly counts: boolean;
  readonly changes: boolean;
  /** The operands that are left. */
  readonly files: string[];
}

const USE_ESCAPES = 'write such bytes as @xNN in a rule (-C), or put the rule in a control file';

async function changeRules(args: Arguments<MulchOption>, io: CommandIo): Promise<Rule[]> {
  const reverse = args.has('reverse');
  let sets = visibleRules(args.number('low'), args.number('high'));
  const groups: Rule[][] = [];
  for (const [option, text] of args.inOrder('change', 'control-file', 'low', 'high')) {
    if (option === 'change') {
      groups.push([readRule(requireUtf8(text, USE_ESCAPES), { reverse }).rule!]);
    } else if (option === 'control-file') {
      groups.push(await readControlFile(text, reverse, io));
    } else {
      // Low and high run together, where the first of them stands.
      groups.push(reverse ? sets.map(swapSides) : sets);
      sets = [];
    }
  }
  return reverse ? groups.flat().reverse() : groups.flat();
}

function findRules(args: Arguments<MulchOption>, io: CommandIo): Omit<RulePlan, 'files'> {
  const changes = !args.has('count') && (args.has('output') || args.has('in-place'));
  const columns = args.values('find').map((text) => {
    const { rule, delimiters } = readRule(requireUtf8(text, USE_ESCAPES), {
      counting: true,
      reverse: args.has('reverse'),
    });
    if (changes && delimiters < 3)
      throw usageError(
        'with -o or -i, a rule for -F needs its replacement and all three delimiters',
      );
    if (delimiters === 2 && rule!.replacement.length > 0 && !args.has('reverse')) {
      io.warn(
        `${shellQuote(text)} counts only the text before its second delimiter; if that is not meant, use another delimiter`,
      );
    }
    return [rule!];
  });
  if (changes && columns.length > 1)
    throw usageError('several -F count independently, so they cannot write one result; use -C');
  return { columns, counts: true, changes };
}

async function plainStrings(
  args: Arguments<MulchOption>,
): Promise<{ rules: Rule[]; files: string[] }> {
  const withFile = args.value('with-file');
  const needsNew = withFile === undefined && !args.has('count');
  const [old, ...files] = args.operands;
  const replacement = needsNew ? files.shift() : '';
  if (old === undefined) throw usageError('no rule given; try mulch OLD NEW FILE, or mulch --help');
  if (replacement === undefined) {
    throw usageError(
      `NEW is missing; to count, use -c ${shellQuote(old)}; if that is a rule, use -C ${shellQuote(old)}`,
    );
  }
  if (withFile !== undefined && args.has('regex')) {
    throw usageError(
      "--with-file inserts the file's bytes as they are, so it cannot serve --regex, where $ is special",
    );
  }
  if (
    needsNew &&
    files.length === 0 &&
    !namesList(args, files) &&
    leadsSomewhere(toBytePath(replacement)) &&
    isTerminal(STDIN)
  ) {
    const taken = `${shellQuote(old)} and ${shellQuote(replacement)} were taken as OLD and NEW`;
    throw usageError(`no input: ${taken}; name a FILE after them, or give a rule as -C /OLD/NEW/`);
  }
  const content = withFile === undefined ? undefined : await readReplacementFile(withFile);
  const rules = [
    plainRule(requireUtf8(old, USE_ESCAPES), content ?? requireUtf8(replacement, USE_ESCAPES)),
  ];
  return { rules: args.has('reverse') ? reversed(rules) : rules, files };
}

function refuseClashes(args: Arguments<MulchOption>, hasChangeRules: boolean): void {
  if (args.has('find') && hasChangeRules) {
    throw usageError(
      '-F counts, and cannot be mixed with -C, -f, -L or -H; to count what those would change, use -c',
    );
  }
  if (args.has('with-file') && (hasChangeRules || args.has('find'))) {
    throw usageError('--with-file takes the plain string OLD, and no rule option');
  }
  if (args.has('regex') && args.has('reverse'))
    throw usageError('a regular expression cannot be reversed');
  if (args.has('regex') && (args.has('low') || args.has('high'))) {
    throw usageError('-L and -H are sets of plain bytes, and cannot be used with --regex');
  }
}

export async function planRules(args: Arguments<MulchOption>, io: CommandIo): Promise<RulePlan> {
  const hasChangeRules = args.inOrder('change', 'control-file', 'low', 'high').length > 0;
  refuseClashes(args, hasChangeRules);
  if (args.has('find')) return { ...findRules(args, io), files: args.operands };
  const { rules, files } = hasChangeRules
    ? { rules: await changeRules(args, io), files: args.operands }
    : await plainStrings(args);
  return { columns: [rules], counts: args.has('count'), changes: !args.has('count'), files };
}

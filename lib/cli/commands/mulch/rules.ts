// Finds the rules in a `mulch` command line. Files that hold rules are only named here, not read.
import { usageError } from '../../../base/errors.js';
import { refuseIfOwnRulesAreNeeded } from '../../../options/options.js';
import { readStrictRule } from '../../../rules/parse.js';
import { reversed, swapSides, textRule, type Rule } from '../../../rules/rule.js';
import { visibleRules } from '../../../rules/visible.js';
import type { Arguments } from '../../flags/parse.js';
import { matchOptions, pairSources, requireUtf8 } from '../../flags/values.js';
import type { RuleSource } from '../../input/rule-files.js';
import { AT_MISSING_NEW, firstGuess } from '../../guesses/table.js';
import type { MulchOption } from './flags.js';

/** The rules that a `mulch` command line gives. */
export interface RuleRequest {
  /** Sets of rules that each run by themselves. Only several `-F` make more than one. */
  readonly columns: readonly (readonly RuleSource[])[];
  readonly reverse: boolean;
  /** OLD and NEW, if the rule was given in that form. */
  readonly strings?: { readonly old: string; readonly new: string };
  /** The operands that are left. */
  readonly files: readonly string[];
}

type RuleArguments = Arguments<MulchOption>;

const CHANGE_FLAGS = ['change', 'control-file', 'low', 'high'] as const;
const ADDING_FLAGS = ['env', 'eol', 'final-newline', 'strip-bom'] as const;
const USE_ESCAPES = 'write such bytes as @xNN in a rule (-C), or put the rule in a control file';

const given = (...rules: Rule[]): RuleSource => ({ kind: 'given', rules });

function changeRules(args: RuleArguments): RuleSource[] {
  const reverse = args.has('reverse');
  let sets = visibleRules(args.number('low'), args.number('high'));
  return args.inOrder(...CHANGE_FLAGS).map(([flag, text]): RuleSource => {
    if (flag === 'control-file') return { kind: 'control-file', name: text };
    if (flag === 'change')
      return given(readStrictRule(requireUtf8(text, USE_ESCAPES), { reverse }).rule);
    // Low and high run together, where the first of them stands.
    const rules = reverse ? sets.map(swapSides) : sets;
    sets = [];
    return given(...rules);
  });
}

function findRules(args: RuleArguments, writes: boolean): RuleRequest['columns'] {
  const reverse = args.has('reverse');
  const adding = args.firstOf(...ADDING_FLAGS);
  if (adding)
    throw usageError(
      `-F counts the matches of one rule, so it cannot be combined with ${adding}; to count what that would change, use -c`,
    );
  const columns = args.values('find').map((text) => {
    const { rule, delimiters } = readStrictRule(requireUtf8(text, USE_ESCAPES), {
      counting: true,
      reverse,
    });
    if (writes && delimiters < 3)
      throw usageError(
        'with -o or -i, a rule for -F needs its replacement and all three delimiters',
      );
    return [given(rule)];
  });
  if (writes && columns.length > 1)
    throw usageError('several -F count independently, so they cannot write one result; use -C');
  return columns;
}

function plainStrings(args: RuleArguments): Pick<RuleRequest, 'columns' | 'strings' | 'files'> {
  const withFile = args.value('with-file');
  const [old, ...files] = args.operands;
  if (old === undefined) throw usageError('no rule given; try mulch OLD NEW FILE, or mulch --help');
  const search = requireUtf8(old, USE_ESCAPES);
  if (withFile !== undefined)
    return { columns: [[{ kind: 'with-file', search, name: withFile }]], files };
  const replacement = args.has('count') ? '' : files.shift();
  if (replacement === undefined)
    throw usageError(`NEW is missing; ${firstGuess(AT_MISSING_NEW, old, args)}`);
  const rules = [textRule(search, requireUtf8(replacement, USE_ESCAPES))];
  return {
    columns: [[given(...(args.has('reverse') ? reversed(rules) : rules))]],
    strings: args.has('count') ? undefined : { old, new: replacement },
    files,
  };
}

function refuseClashes(args: RuleArguments, hasChangeRules: boolean): void {
  if (args.has('find') && hasChangeRules) {
    throw usageError(
      '-F counts, and cannot be mixed with -C, -f, -L or -H; to count what those would change, use -c',
    );
  }
  if (args.has('with-file') && (hasChangeRules || args.has('find'))) {
    throw usageError('--with-file takes the plain string OLD, and no rule option');
  }
  if (!args.firstOf('regex', 'multiline')) return;
  if (args.has('reverse')) throw usageError('a regular expression cannot be reversed');
  if (args.has('low') || args.has('high'))
    throw usageError('-L and -H are sets of plain bytes, and cannot be used with --regex');
}

/** `writes` says that the call writes a result, and does not only count. */
export function readRules(args: RuleArguments, writes: boolean): RuleRequest {
  const hasChangeRules = args.firstOf(...CHANGE_FLAGS) !== undefined;
  refuseClashes(args, hasChangeRules);
  const common = { reverse: args.has('reverse'), files: args.operands };
  const pairs = pairSources(args);
  const rival = args.firstOf(...CHANGE_FLAGS, 'find', 'with-file');
  if (pairs.length > 0 && rival)
    throw usageError(
      `${args.firstOf('pairs', 'pair')} gives all the rules, for one pass, so it cannot be combined with ${rival}`,
    );
  if (pairs.length > 0) return { ...common, columns: [pairs] };
  if (args.has('find')) return { ...common, columns: findRules(args, writes) };
  const onlyAdded = !hasChangeRules && !args.has('with-file') && args.firstOf(...ADDING_FLAGS);
  if (onlyAdded) refuseIfOwnRulesAreNeeded(matchOptions(args));
  if (onlyAdded && args.has('reverse'))
    throw usageError(
      `--reverse swaps OLD and NEW, and ${onlyAdded} has none; leave it out, or give a rule with --pair or -C`,
    );
  const hasRuleOption = hasChangeRules || onlyAdded;
  return { ...common, ...(hasRuleOption ? { columns: [changeRules(args)] } : plainStrings(args)) };
}

import type { MatchOptions } from '../../../engine/options.js';
import { plainRule, type Rule } from '../../../rules/rule.js';
import type { TreeOptions } from '../../../tree/select.js';
import type { Arguments } from '../../flags/parse.js';
import {
  inPlaceOptions,
  matchOptions,
  pruningOptions,
  reportingOptions,
  requireUtf8,
} from '../../flags/values.js';
import type { InPlaceOptions } from '../../jobs/in-place.js';
import type { Reporting } from '../../output/report.js';
import type { ReplallOption } from './flags.js';
import { splitOperands } from './operands.js';

export interface ReplallPlan {
  readonly filespecs: readonly string[];
  readonly tree: TreeOptions;
  readonly rule: Rule;
  readonly match: MatchOptions;
  readonly editing: InPlaceOptions;
  readonly reporting: Reporting;
}

export function planReplall(args: Arguments<ReplallOption>): ReplallPlan {
  const { filespecs, target, replacement } = splitOperands(args.operands);
  const advice = 'use mulch -C with @xNN';
  return {
    filespecs,
    rule: plainRule(requireUtf8(target, advice), requireUtf8(replacement, advice)),
    match: matchOptions(args),
    editing: inPlaceOptions(args),
    reporting: reportingOptions(args),
    tree: {
      ...pruningOptions(args),
      only: 'files',
      subdirectories: args.has('subdirectories'),
      ignoreCase: args.has('ignore-name-case'),
      follow: args.has('follow'),
    },
  };
}

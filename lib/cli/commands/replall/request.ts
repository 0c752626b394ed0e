import type { EngineOptions } from '../../../engine/passes.js';
import { textRule } from '../../../rules/rule.js';
import type { TreeOptions } from '../../../tree/select.js';
import type { Arguments } from '../../flags/parse.js';
import {
  inPlaceOptions,
  matchOptions,
  pairSources,
  pruningOptions,
  reportingOptions,
  requireUtf8,
} from '../../flags/values.js';
import type { RuleSource } from '../../input/rule-files.js';
import type { InPlaceOptions } from '../../jobs/in-place.js';
import type { Reporting } from '../../jobs/report.js';
import type { ReplallOption } from './flags.js';
import { onlyFilespecs, splitOperands, type ReplallOperands } from './operands.js';

export interface ReplallRequest {
  readonly filespecs: readonly string[];
  /** Missing if the rules come from a table. */
  readonly strings: ReplallOperands | undefined;
  readonly tree: TreeOptions;
  readonly rules: readonly RuleSource[];
  readonly match: EngineOptions;
  readonly editing: InPlaceOptions;
  readonly reporting: Reporting;
}

export function readReplall(args: Arguments<ReplallOption>): ReplallRequest {
  const pairs = pairSources(args);
  const strings = pairs.length > 0 ? undefined : splitOperands(args.operands);
  const filespecs = strings?.filespecs ?? onlyFilespecs(args.operands);
  const advice = 'use mulch -C with @xNN';
  const editing = { ...inPlaceOptions(args), prefersBeside: true };
  return {
    filespecs,
    strings,
    rules: strings
      ? [
          {
            kind: 'given',
            rules: [
              textRule(
                requireUtf8(strings.target, advice),
                requireUtf8(strings.replacement, advice),
              ),
            ],
          },
        ]
      : pairs,
    match: matchOptions(args),
    editing: {
      ...editing,
      isFromFilespecs: true,
      meansPackages: filespecs.some((filespec) => filespec.includes('node_modules')),
    },
    reporting: reportingOptions(args),
    tree: {
      ...pruningOptions(args),
      only: editing.rename ? undefined : 'files',
      subdirectories: args.has('subdirectories'),
      ignoreCase: args.has('ignore-name-case'),
      follow: args.has('follow'),
    },
  };
}

export { countLines, type CountOptions } from './api/count-lines.js';
export {
  editInPlace,
  type Decision,
  type EditInPlaceOptions,
  type EditResult,
  type EditTarget,
  type ProposedChange,
} from './api/edit-in-place.js';
export { filetree, type FiletreeEntry, type FiletreeOptions } from './api/filetree.js';
export {
  mulch,
  mulchBuffer,
  mulchString,
  reverseRules,
  type MulchOptions,
  type RuleInput,
  type Rules,
} from './api/replace.js';
export {
  listRuns,
  undo,
  type RunInfo,
  type RunOptions,
  type UndoOptions,
  type UndoResult,
} from './api/undo.js';
export { MulchError, type MulchErrorCode } from './base/errors.js';
export type { MatchOptions } from './engine/options.js';
export { parseControlFile, type ControlFileOptions } from './rules/control-file.js';
export { parsePairs, type PairsOptions } from './rules/pairs.js';
export { parseRule } from './rules/parse.js';
export type { MatchInfo, Replacer, Rule } from './rules/rule.js';
export { highRules, lowRules } from './rules/visible.js';
export type { LineCounts } from './stream/line-counter.js';
export type { MulchStream } from './stream/transform.js';
export type { Leftover } from './edit/outcome.js';
export type { SpellingCount } from './engine/match-counts.js';

// All that the package exports. Whatever stands here has to stay.
import './api/terms.js';
export { countLines, type CountOptions } from './api/count-lines.js';
export {
  editInPlace,
  type Decision,
  type EditInPlaceOptions,
  type EditTarget,
  type ProposedChange,
} from './api/edit-in-place.js';
export { filetree, type FiletreeEntry, type FiletreeOptions } from './api/filetree.js';
export { mulchBuffer, mulchString } from './api/replace.js';
export type { EditResult } from './api/results.js';
export {
  parseControlFile,
  parsePairs,
  parseRule,
  reverseRules,
  type RuleInput,
  type Rules,
} from './api/rules.js';
export { mulch, mulchWebStream, type MulchOptions, type MulchWebStream } from './api/streams.js';
export {
  clean,
  listRuns,
  undo,
  type CleanOptions,
  type CleanResult,
  type RunInfo,
  type RunOptions,
  type UndoOptions,
  type UndoResult,
} from './api/undo.js';
export { MulchError, type MulchErrorCode, type Unmet } from './base/errors.js';
export type { ExistingName, Leftover, LongerWord } from './edit/outcome.js';
export type { SpellingCount } from './engine/match-counts.js';
export type { MatchOptions } from './options/option-table.js';
export type { ControlFileOptions } from './rules/control-file.js';
export type { PairsOptions } from './rules/pairs.js';
export type { MatchInfo, Replacer, Rule } from './rules/rule.js';
export { highRules, lowRules } from './rules/visible.js';
export type { ChangedPlace } from './run/preview/check.js';
export type { LineCounts } from './stream/line-counter.js';
export type { MulchStream } from './stream/transform.js';

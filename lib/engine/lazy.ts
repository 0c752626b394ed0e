/* eslint-disable @typescript-eslint/no-require-imports --
   A plain filter needs none of these, and would pay for them at each start; see base/lazy.ts. */
import type * as CodePage from './encodings/code-page.js';
import type * as LineSelector from './lines/line-selector.js';
import type * as Pitfalls from './regex/pitfalls.js';
import type * as RegexStage from './regex/regex-stage.js';

export const codePage = (): typeof CodePage =>
  require('./encodings/code-page.js') as typeof CodePage;
export const lineSelector = (): typeof LineSelector =>
  require('./lines/line-selector.js') as typeof LineSelector;
export const pitfalls = (): typeof Pitfalls => require('./regex/pitfalls.js') as typeof Pitfalls;
export const regexStage = (): typeof RegexStage =>
  require('./regex/regex-stage.js') as typeof RegexStage;

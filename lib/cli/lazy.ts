/* eslint-disable @typescript-eslint/no-require-imports --
   A plain filter needs none of these, and would pay for them at each start; see base/lazy.ts. */
import type * as OutputFile from '../edit/output-file.js';
import type * as Select from '../tree/select.js';
import type * as InPlace from './jobs/in-place.js';
import type * as LookAhead from './jobs/look-ahead/look-ahead.js';
import type * as DryRun from './jobs/review/dry-run.js';

export const outputFile = (): typeof OutputFile =>
  require('../edit/output-file.js') as typeof OutputFile;
export const select = (): typeof Select => require('../tree/select.js') as typeof Select;
export const inPlace = (): typeof InPlace => require('./jobs/in-place.js') as typeof InPlace;
export const lookAhead = (): typeof LookAhead =>
  require('./jobs/look-ahead/look-ahead.js') as typeof LookAhead;
export const dryRun = (): typeof DryRun => require('./jobs/review/dry-run.js') as typeof DryRun;

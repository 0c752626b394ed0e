// The form of one guess at what the user meant. table.ts lists them all.
import type { CommandLine } from '../command-line.js';

export interface Advice {
  readonly says: string;
  /** A call for each thing that may have been meant, the likeliest first. Each must work as it is printed. */
  readonly suggests?: readonly (CommandLine | string | undefined)[];
  /** The call can do no harm, or its result is promised. Otherwise it is refused. */
  readonly onlyWarns?: boolean;
}

/**
 * Gives advice where it applies. It must not apply without cause, and there must be a way to write
 * the same call that it lets pass.
 */
export type Guess<Facts> = (facts: Facts, call: CommandLine) => Advice | undefined;

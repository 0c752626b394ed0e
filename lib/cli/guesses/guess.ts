// The form of one guess at what the user meant. table.ts lists them all.
import type { CommandLine } from '../command-line.js';

export interface Advice {
  readonly says: string;
  /** The call that was probably meant. It must work as it is printed. */
  readonly suggests?: CommandLine | string;
}

/**
 * Gives advice where it applies. It must not apply without cause, and there must be a way to write
 * the same call that it lets pass.
 */
export type Guess<Facts> = (facts: Facts, call: CommandLine) => Advice | undefined;

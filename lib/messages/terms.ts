// What the commands and the library each supply to put a finding into their own words.
import type { UndoCall } from '../base/findings.js';

export interface Terms {
  /** How to set an option, which is named as in the library. */
  readonly option: (name: string, value?: string | boolean) => string;
  /** How to pass a text. */
  readonly quote: (text: string) => string;
  readonly undo: (call?: UndoCall) => string;
  /** Remedies that have nothing in common. One that is undefined does not exist for this caller. */
  readonly advice: {
    readonly listRuns: string;
    readonly clean: string;
    readonly restoreByName: string | undefined;
    readonly restoreTree: (directory: string) => string;
    readonly withoutJournal: string;
    readonly despiteDamagedJournal: string;
    readonly enterDirectory: string;
    readonly exclude: (name: string) => string;
    readonly decompress: (format: string, reader: string) => string;
    readonly writeInto: (path: string) => string;
    readonly giveRule: string;
    readonly givePlainStrings: string;
    readonly givePair: string;
    readonly countPlainString: (text: string) => string;
    readonly keepLeadingSlash: string | undefined;
    readonly listWithNuls: string | undefined;
    readonly knownSwitches: string;
  };
}

/** A sentence for each kind of finding. */
export type Sentences<Facts> = {
  readonly [Kind in keyof Facts]: (facts: Readonly<Facts[Kind]>, terms: Terms) => string;
};

export function clauses(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('; ');
}
